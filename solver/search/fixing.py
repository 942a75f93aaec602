"""Raises the bound and improves the start by turns, and drops what the two rule out."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..formulation.formulate import formulate
from ..formulation.guard import USUAL, reduction
from ..formulation.problem import Problem, Solution
from ..inputs.arrays import Flags
from ..presolve.lagrangian_bound import (
    Bound,
    Multipliers,
    Relaxation,
    in_whole_options,
    reduced_cost_fixing,
    to_beat,
)
from ..presolve.reductions import without_dominated_pairs
from ..presolve.subgradient import Subgradient
from . import watch
from .assignment import assign
from .branching import groups_in_budgets
from .greedy_start import greedy
from .scip import branch_and_bound
from .stopping import StopRule

# With no more pairs than this undecided, SCIP finishes sooner than better multipliers would pay.
_FEW_PAIRS = 600
# Steps of the price search between one attempt to shrink the problem and the next.
_ROUNDS = (10, 15, 20, 30, 30, 30, 30, 30, 30, 30, 30, 30)
# After these, a small problem goes to SCIP as soon as a round drops nothing.
_TRIAL_ROUNDS = 3
# A round that closes less than this share of the gap is the last.
_WORTHWHILE = 0.04
# The same with up to five times _FEW_PAIRS, where a few rounds take as long as SCIP.
_WORTHWHILE_IF_SMALL = 0.25
_MOST_NODES = 200


class Fixed(NamedTuple):
    """A smaller problem with the same optimum."""

    problem: Problem
    start: Solution | None
    bound: Bound


class Starts:
    """The best of the plans that are tried. None is assigned twice."""

    def __init__(self, problem: Problem, best: Solution | None = None) -> None:
        self._problem, self.best = problem, best
        self._tried = set() if best is None else {best.opened.tobytes()}

    def consider(self, *plans: Flags | None) -> Solution | None:
        for opened in plans:
            if opened is None or opened.tobytes() in self._tried:
                continue
            self._tried.add(opened.tobytes())
            other = assign(self._problem, opened)
            if other and (self.best is None or other.objective < self.best.objective):
                self.best = other
        return self.best


def fix_by_reduced_cost(problem: Problem, hint: Flags | None, stop: StopRule) -> Fixed | None:
    """None if no choice of sites meets the limits."""
    starts = Starts(problem)
    start = starts.consider(greedy(problem))
    if hint is not None:
        start = starts.consider(hint & problem.usable, greedy(problem, hint))
    if start is None and not problem.has_shares:
        if not (alone := best_sites_alone(problem, Multipliers.lowest(problem), stop)):
            return None
        start = starts.consider(alone[0], greedy(problem, alone[0]))
    multipliers, gap, floor = Subgradient(problem), np.inf, -np.inf
    if start is None:
        return Fixed(without_dominated_pairs(problem), None, multipliers.best)

    for done, steps in enumerate((*_ROUNDS, 0)):
        before, problem = problem, reduced_cost_fixing(problem, multipliers.best, start)
        bound = in_whole_options(problem, multipliers.best)
        if bound is not multipliers.best:
            start = starts.consider(greedy(problem, bound.chosen > 0.5)) or start
        problem = without_dominated_pairs(reduced_cost_fixing(problem, bound, start))
        floor = max(floor, bound.value)
        last_gap, gap = gap, start.objective - multipliers.best.value
        watch.report(start.objective, floor)
        is_idle = done >= _TRIAL_ROUNDS and problem.pair_count == before.pair_count
        if is_idle and is_small(problem, 10):
            break
        if not steps or is_near(start, floor, stop) or _is_last(problem, last_gap, gap, stop):
            break
        for _ in range(steps):
            multipliers.step(problem, start.objective)
        start = starts.consider(greedy(problem, multipliers.usual_choice > 0.5)) or start

    is_open = stop.seconds_left and not is_near(start, floor, stop)
    misleads_greedy = problem.regret or not set(problem.limits.name) <= {"budget", "count"}
    if is_open and misleads_greedy and not is_small(problem, 5):
        alone = best_sites_alone(problem, bound.multipliers, stop)
        assert alone is not None, "the start meets the limits"
        start = starts.consider(alone[0], greedy(problem, alone[0])) or start
        floor = max(floor, alone[1])
        problem = without_dominated_pairs(reduced_cost_fixing(problem, bound, start))
    return Fixed(problem, start, replace(bound, value=floor))


@reduction(exact_under=USUAL)
def as_good_as(problem: Problem, best: Solution, slack: float, stop: StopRule) -> Problem:
    """The problem less the choices that no plan within `slack` of the best can make."""
    rounding = best.objective - to_beat(best)
    near = replace(best, objective=best.objective + slack + 2 * rounding)  # they all beat this
    multipliers, gap = Subgradient(problem), np.inf
    for steps in _ROUNDS:
        last_gap, gap = gap, near.objective - multipliers.best.value
        if _is_last(problem, last_gap, gap, stop):
            break
        for _ in range(steps):
            multipliers.step(problem, best.objective)
        problem = reduced_cost_fixing(problem, in_whole_options(problem, multipliers.best), near)
    return problem


def is_near(start: Solution, bound: float, stop: StopRule) -> bool:
    return bound >= to_beat(start) - stop.allowed_gap(start.objective)


def is_small(problem: Problem, times: int = 1) -> bool:
    """Whether few pairs are undecided, or no more than some times as many."""
    undecided = sum(int((~problem.certain[flood.pairs.option]).sum()) for flood in problem.floods)
    return undecided < times * _FEW_PAIRS


def _is_last(problem: Problem, last_gap: float, gap: float, stop: StopRule) -> bool:
    worthwhile = _WORTHWHILE_IF_SMALL if is_small(problem, 5) else _WORTHWHILE
    return gap > (1 - worthwhile) * last_gap or not stop.seconds_left or is_small(problem)


def best_sites_alone(
    problem: Problem, multipliers: Multipliers, stop: StopRule
) -> tuple[Flags, float] | None:
    """The best whole sites at fixed multipliers, and their bound. None if none meet the limits.

    No column for a pair is left, so SCIP is quick. The sites are a good start under rules or the
    worst regret, where a greedy plan is not.
    """
    priced = Relaxation(problem, multipliers)
    floods = []
    for at, flood in enumerate(problem.floods):
        offset = (flood.ceiling if problem.regret else 0.0) - priced.charged_by_flood[at]
        opening, no_pairs = priced.values_by_flood[at], flood.pairs[np.arange(0)]
        floods.append(replace(flood, opening=opening, offset=offset, pairs=no_pairs))
    kept = tuple(c for c in problem.constraints if c.__name__ == "regret" and problem.regret)
    alone = replace(problem, floods=tuple(floods), constraints=kept)
    model = formulate(alone, kinds=groups_in_budgets(problem, None))
    exact = replace(stop, gap=0.0, slack=0.0)
    with watch.searching():  # its plans are not the problem's
        answer = branch_and_bound(model.program, exact, None, most_nodes=_MOST_NODES)
    return None if answer is None else (model.opened(answer.values), answer.bound)
