"""Solves one Problem: reduce it, find a start, and let SCIP find and prove the optimum."""

from dataclasses import replace

import numpy as np

from highground.errors import HighgroundError

from ..formulation.constraints import other_than
from ..formulation.formulate import Formulation, formulate
from ..formulation.problem import Problem, Solution
from ..inputs.arrays import Flags, Floats
from ..presolve.budget_bound import (
    can_charge_for_budget,
    charged_for_budget,
    values_alone,
    without_hopeless,
)
from ..presolve.reductions import (
    with_pooled_designs,
    without_dominated_pairs,
    without_useless_options,
)
from ..types import Status
from . import watch
from .assignment import assign
from .branching import groups_in_budgets, groups_of_rivals
from .fixing import Fixed, Starts, fix_by_reduced_cost, is_near, is_small
from .greedy_start import greedy
from .rate_search import RateSearch
from .scip import branch_and_bound
from .stopping import Proof, StopRule

# With more options than this still undecided, SCIP's first relaxation alone takes minutes.
_MANY_OPTIONS = 500


def search(
    problem: Problem, stop: StopRule, hint: Flags | None = None
) -> tuple[Solution, Proof] | None:
    """The best solution found and what is proved of it, or None if the problem has none."""
    problem = without_useless_options(problem)
    if not np.isin(problem.site[problem.required], problem.site[problem.usable]).all():
        return None
    if (problem.certain == problem.usable).all():
        only = assign(problem, problem.usable)
        return None if only is None else (only, Proof.optimal(only.objective))

    with watch.searching():
        found = _choose(replace(problem, breaks_ties_by_walk=False), stop, hint)
    if found is None or not problem.breaks_ties_by_walk:
        return found
    return assign(problem, found[0].opened) or found[0], found[1]


def is_feasible(problem: Problem) -> bool:
    """With no time to spend, a search stops at the first plan, or at the proof of none."""
    return search(problem, StopRule.starting_now(0)) is not None


def _choose(problem: Problem, stop: StopRule, hint: Flags | None) -> tuple[Solution, Proof] | None:
    if (fixed := fix_by_reduced_cost(problem, hint, stop)) is None:
        return None
    if problem.has_fine_costs:
        fixed = _fix_by_rates(problem, fixed, stop.part(2 / 3))
    elif fixed.problem.usable.sum() > _MANY_OPTIONS:
        fixed = _fix_by_budget(problem, fixed, stop.part(1 / 2))
    smaller, start, bound = fixed
    return finish(problem, smaller, start, bound.value, bound.multipliers.of_cells, stop)


def finish(
    problem: Problem,
    fixed: Problem,
    start: Solution | None,
    floor: float,
    multipliers: list[Floats],
    stop: StopRule,
) -> tuple[Solution, Proof] | None:
    """Let SCIP close the gap from the start to the `floor`, on a problem with the same optimum."""
    watch.report(np.inf if start is None else start.objective, floor)
    if start is not None and is_near(start, floor, stop):
        status: Status = "optimal" if is_near(start, floor, StopRule()) else "gap limit"
        return start, Proof.stopped(status, start.objective, floor)
    if start is not None and not stop.seconds_left:
        return start, Proof.stopped("time limit", start.objective, floor)

    model = _strengthened(fixed, start, multipliers)
    values = None if start is None else start_values(model, fixed, start)
    while answer := branch_and_bound(model.program, stop, values):
        opened = model.opened(answer.values)
        found = start if start and (start.opened == opened).all() else assign(problem, opened)
        if found is not None:
            best = found if start is None or found.objective < start.objective else start
            return best, Proof.stopped(answer.status, best.objective, max(answer.bound, floor))
        # SCIP lets a row be broken by a millionth, which of a budget is real money.
        model.program.blocks.append(other_than(model.y, opened))
    if start is not None:
        raise HighgroundError(
            "SCIP found no plan where there is one. This is a fault in Highground."
        )
    return None


def start_values(model: Formulation, problem: Problem, start: Solution) -> Floats | None:
    """If the start uses a pair that has since been dropped, an equal sending does without."""
    values = model.values(start)
    if values is None and (again := assign(problem, start.opened)):
        return model.values(again)
    return values


def _fix_by_budget(whole: Problem, fixed: Fixed, stop: StopRule) -> Fixed:
    """Try for a better bound and start by charging for the budget. See budget_bound.py."""
    problem, start, bound = fixed
    if not (problem.budget and bound.rate > 0 and start and can_charge_for_budget(problem)):
        return fixed
    charged = charged_for_budget(problem, bound.rate)
    found = search(charged, stop, start.opened) if stop.seconds_left else None
    if found is None:
        return fixed
    solution, proof = found
    value = proof.bound - bound.rate * problem.budget.total
    start = Starts(whole, start).consider(greedy(problem, solution.opened)) or start
    hopeful = without_hopeless(charged, values_alone(charged), value, start).usable
    problem = without_dominated_pairs(problem.among(hopeful))
    return Fixed(problem, start, replace(bound, value=max(bound.value, value)))


def _fix_by_rates(whole: Problem, fixed: Fixed, stop: StopRule) -> Fixed:
    """The same, at the best rate and part by part. See rate_search.py."""
    problem, start, bound = fixed
    if not (problem.budget and bound.rate > 0 and start and can_charge_for_budget(problem)):
        return fixed
    if is_small(problem, 5) or is_near(start, bound.value, stop):
        return fixed
    gap, starts = stop.allowed_gap(start.objective), Starts(whole, start)
    alone = values_alone(problem)
    rates, trials, value = RateSearch(problem, alone, search, stop, gap), [], bound.value
    for trial in rates.trials(bound.rate, start.opened):
        trials.append(trial)
        value = max(value, trial.bound)
        watch.report(start.objective, value)
        if trial.spent <= problem.budget.total and trial.z - value <= 1e-10 * abs(trial.z):
            break
        if gap:  # a plan that only comes near the budget may then be good enough
            plan = rates.plan()
            filled = greedy(problem, trial.opened if plan is None else plan)
            start = starts.consider(filled) or start
            if is_near(start, value, stop):
                break
    start = starts.consider(rates.plan()) or start
    price = problem.budget.price
    for trial in sorted(trials, key=lambda trial: -trial.bound):
        problem = without_hopeless(problem, alone + trial.rate * price, trial.bound, start)
    return Fixed(without_dominated_pairs(problem), start, replace(bound, value=value))


def _strengthened(
    problem: Problem, start: Solution | None, multipliers: list[Floats]
) -> Formulation:
    """Strong rows go to the pairs that an option uses alone, for free or at the multipliers."""
    strong, small = [], is_small(problem)
    for flood, price in zip(problem.floods, multipliers, strict=True):
        used = problem.intake(flood) > 0
        used[problem.priced_intake(flood, price)[0]] = True
        strong.append(used | small)
    pooled, strong = with_pooled_designs(problem, strong)
    if "nested" in problem.limits.name and is_small(pooled, 10):
        model = formulate(pooled, strong)
        model.program.needs_cuts = True  # cardinalities in every phase give too many ways to branch
        return model
    rivals = groups_of_rivals(problem) if problem.has_fine_costs and not small else []
    return formulate(pooled, strong, groups_in_budgets(problem, start), rivals)
