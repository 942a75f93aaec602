"""The lives model for a cover_share: the least cost first, then the most deaths avoided."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from highground.wording import amount

from ..formulation.constraints import other_than, regret
from ..formulation.formulate import formulate
from ..formulation.guard import USUAL
from ..formulation.limits import Limits, read_limits, refuse_unpriced
from ..formulation.lives import head_count_problem
from ..formulation.matrix import Rows
from ..formulation.problem import Budget, Problem, Solution
from ..inputs.arrays import Flags, Floats
from ..inputs.region import RegionArrays
from ..inputs.rules import Rule, read_rules
from ..presolve.reductions import (
    with_pooled_designs,
    without_dominated_pairs,
    without_worse_than_sure,
)
from ..search.assignment import assign
from ..search.branching import groups_by_price
from ..search.choice import Choice
from ..search.conflicts import why_impossible, within
from ..search.greedy_start import greedy_order
from ..search.optimum import search, start_values
from ..search.scip import Answer, branch_and_bound
from ..search.stopping import Proof, StopRule
from ..search.watch import pursuing, searching
from ..types import Infeasible, Request
from ..workspace import Workspace
from .lives import LivesModel


class LeastCostModel(LivesModel):
    """The least cost under all the rules becomes the budget, and the share becomes a rule.

    Both stay when the other rules are priced, so that their costs compare plans for equal money.
    """

    def __init__(self, workspace: Workspace, request: Request, stop: StopRule) -> None:
        assert request.cover_share is not None
        region, self.share = workspace.region_for(request), Rule("cover_share", request.cover_share)
        rules = read_rules(region, request.rules)
        free = read_limits(region, request, must_fill=False)
        refuse_unpriced(region, free.usable, "cover_share")
        if (found := least_cost(region, free, [*rules, self.share], stop.part(1 / 2))) is None:
            raise Infeasible(_why_out_of_reach(region, request, free, rules, stop))
        self._cheapest, proof = found
        self.proofs = {"note.for_cost": proof}
        self._with_budget = replace(request, cover_share=None, budget=proof.objective)
        limits = read_limits(region, self._with_budget, must_fill=False)
        super().__init__(workspace, request, limits)

    def choose(self, rules: Sequence[Rule], stop: StopRule, start: Flags | None = None) -> Choice:
        start = self._cheapest if start is None else start
        return super().choose([*rules, self.share], stop, start)

    def as_asked(self, rules: Sequence[Rule], stop: StopRule) -> Problem:
        return super().as_asked([*rules, self.share], stop)

    def _rival_limits(self) -> Limits:
        return read_limits(self.region, replace(self._with_budget, require=()), must_fill=False)


def _why_out_of_reach(
    region: RegionArrays, request: Request, limits: Limits, rules: Sequence[Rule], stop: StopRule
) -> str:
    found = largest_share(region, limits, rules, stop) if region.cells.demand.any() else None
    if found is None:
        problem_under = partial(head_count_problem, region, limits)
        return why_impossible(region, request, problem_under, rules, stop)
    share = math.floor(1000 * found[0] * (1 + 1e-14)) / 1000  # down, so that it can be asked for
    when = " in every flood" if len(region.floods) > 1 else ""
    ruled = " under these rules" if rules else ""
    is_proven = found[1].status == "optimal"
    how = "can be reached" if is_proven else "was found before the search stopped"
    return (
        f"No plan shelters {amount(100 * (request.cover_share or 0))}% of the need{when}"
        f"{within(request)}{ruled}, at any cost. The largest share that {how} is "
        f"{amount(100 * share)}%. Ask for {share:g} or less, or add sites or routes."
    )


def least_cost(
    region: RegionArrays, limits: Limits, rules: Sequence[Rule], stop: StopRule
) -> tuple[Flags, Proof] | None:
    """The cheapest options that meet the rules, cover_share among them. None if none can."""
    problem = without_worse_than_sure(head_count_problem(region, limits, rules))
    cost = np.zeros(len(problem.site))
    cost[: len(limits.usable)] = np.where(limits.usable, region.options.cost, 0.0)
    if problem.has_only(*USUAL) and not _may_be_enough(problem):
        return None
    if (start := _start(replace(problem, budget=Budget(cost, np.inf)))) is not None:
        spent = float(cost @ start.opened)
        if spent <= cost @ problem.certain:
            return start.opened, Proof.optimal(spent)
        if not stop.seconds_left:
            return start.opened, Proof.stopped("time limit", spent, float(cost @ problem.certain))
        problem = replace(problem, budget=Budget(cost, spent * (1 + 1e-12)))
    return _cheapest(problem, cost, start, stop)


def largest_share(
    region: RegionArrays, limits: Limits, rules: Sequence[Rule], stop: StopRule
) -> tuple[float, Proof] | None:
    """Of the need of the flood that is served worst. None if the rules alone cannot hold."""
    problem = without_worse_than_sure(head_count_problem(region, limits, rules))
    needs = region.cells.demand.sum(axis=1)
    # Each flood's z is then its share, in people of the greatest flood. The worst is the regret.
    floods = tuple(
        replace(f, pairs=replace(f.pairs, cost=f.pairs.cost * needs.max() / need), ceiling=0.0)
        for f, need in zip(problem.floods, needs.tolist(), strict=True)
        if need
    )
    floods = tuple(replace(flood, weight=1 / len(floods)) for flood in floods)
    problem = replace(problem, floods=floods, constraints=(*problem.constraints, regret))
    places = np.sum([flood.capacity for flood in floods], axis=0)
    found = search(replace(problem, regret=True), stop, problem.best_at_each_site(-places))
    return found and (-found[0].objective / needs.max(), found[1])


def _may_be_enough(problem: Problem) -> bool:
    """Whether the shares are met if each site has, in each flood, its best design for that one."""
    for flood in problem.floods:
        alone = replace(problem.alone(flood), limits=Rows.stack([]))
        if assign(alone, problem.best_at_each_site(-flood.capacity)) is None:
            return False
    return True


def _start(problem: Problem) -> Solution | None:
    """The first few of the options that shelter the most people for their cost."""
    if (order := greedy_order(problem)) is None:
        return None

    @cache
    def first(count: int) -> Solution | None:
        return assign(problem, np.isin(np.arange(len(problem.site)), order[:count]))

    fewest = len(np.unique(problem.site[problem.required]))
    if only_required := first(fewest):
        return only_required
    count = bisect_left(range(len(order)), True, fewest, key=lambda count: bool(first(count)))
    return first(count)


def _cheapest(
    problem: Problem, cost: Floats, start: Solution | None, stop: StopRule
) -> tuple[Flags, Proof] | None:
    reduced = without_dominated_pairs(problem)
    strong = [np.ones(len(flood.pairs), dtype=bool) for flood in reduced.floods]
    kinds = groups_by_price(reduced, np.arange(len(cost)), cost)
    model = formulate(*with_pooled_designs(reduced, strong), kinds)
    unit = cost[cost > 0].min(initial=np.inf) if cost.any() else 1.0
    model.program.cost[:] = 0
    model.program.cost[model.y[problem.usable]] = cost[problem.usable] / unit
    values = None if start is None else start_values(model, reduced, start)

    def solved() -> Answer | None:
        with pursuing("finding the least cost", unit), searching():
            return branch_and_bound(model.program, stop, values)

    while answer := solved():
        opened = model.opened(answer.values)
        if start is not None and cost @ start.opened <= cost @ opened:
            opened = start.opened
        elif assign(problem, opened) is None:  # it met a share only within SCIP's tolerance
            model.program.blocks.append(other_than(model.y, opened))
            continue
        return opened, Proof.stopped(answer.status, float(cost @ opened), unit * answer.bound)
    return None
