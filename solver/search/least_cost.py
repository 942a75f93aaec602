"""The least that it costs to shelter a share of the need, and the largest share in reach."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from ..formulation.constraints import other_than, regret
from ..formulation.formulate import formulate
from ..formulation.guard import USUAL
from ..formulation.limits import Limits
from ..formulation.lives import head_count_problem
from ..formulation.matrix import Rows
from ..formulation.problem import Budget, Problem, Solution
from ..inputs.arrays import Flags, Floats
from ..inputs.region import RegionArrays
from ..inputs.rules import Rule
from ..presolve.reductions import (
    with_pooled_designs,
    without_dominated_pairs,
    without_worse_than_sure,
)
from .assignment import assign
from .branching import groups_by_price
from .greedy_start import greedy_order
from .optimum import search, start_values
from .scip import Answer, branch_and_bound
from .stopping import Proof, StopRule
from .watch import pursuing, searching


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
