"""Ways to make a problem smaller that always leave an optimal plan in it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..formulation.guard import BASIC, USUAL, reduction
from ..formulation.problem import Flood, Problem
from ..inputs.arrays import NOBODY, Flags, Floats, Ints, totals, totals_before

_ROUNDING = 1e-12


@reduction(exact_under=USUAL)
def without_useless_options(problem: Problem) -> Problem:
    """Drop each option that cannot be filled, cannot be paid for, or gains nothing even alone.

    Closing an option of the last kind makes no plan worse, unless a lower limit needs it.
    """
    values = np.array([problem.standalone_values(flood) for flood in problem.floods])
    possible = np.isfinite(values).all(axis=0)
    limits = problem.limits
    possible[limits.column[limits.value > limits.upper[limits.row]]] = False
    possible &= _leaves_enough_money(problem, possible)

    wanted = problem.required.copy()
    if any(flood.ceiling < np.inf for flood in problem.floods):
        wanted |= (values < 0).any(axis=0)
    else:
        wanted |= [flood.weight for flood in problem.floods] @ np.where(possible, values, 0) < 0
    wanted[limits.column[limits.lower[limits.row] > 0]] = True
    for flood in problem.floods:
        wanted[flood.pairs.option[flood.shares.may_need(flood.pairs.cell)]] = True
    return problem.reduced(possible & wanted)


def _leaves_enough_money(problem: Problem, possible: Flags) -> Flags:
    """If N options must open, one of them can cost only what the cheapest N - 1 leave over."""
    budget, limits = problem.budget, problem.limits
    leaves = np.ones(len(possible), dtype=bool)
    if budget is None or not budget.exact or budget.total < 1:
        return leaves
    for row in np.flatnonzero(limits.name == "budget"):
        option, cost = (each[limits.row == row] for each in (limits.column, limits.value))
        others = np.sort(cost[(problem.usable & possible)[option]])[: int(budget.total) - 1]
        leaves[option] &= cost + others.sum() <= limits.upper[row] * (1 + _ROUNDING)
    return leaves


@reduction(exact_under=USUAL)
def without_dominated_pairs(problem: Problem) -> Problem:
    """Drop each pair whose option can always be filled from better pairs.

    Whoever is sent on such a pair can be swapped, at no loss, for someone left over on a better
    one. A swap might take a district below its share, so such districts keep their pairs.
    """
    most_open = int(problem.usable.sum())
    if budget := problem.budget:
        spent = np.cumsum(np.sort(budget.price[problem.usable]))
        most_open = int((spent <= budget.total + NOBODY).sum())
    rivals = max(0, most_open - 1)
    return problem.reduced(floods=tuple(_undominated(problem, f, rivals) for f in problem.floods))


def _undominated(problem: Problem, flood: Flood, rivals: int) -> Flood:
    pairs, rival_places = flood.pairs, rivals * flood.capacity[problem.usable].max(initial=0)
    cells, cell = np.unique(pairs.cell, return_inverse=True)
    demand = flood.demand[cells][cell]
    kept: Ints = np.arange(len(pairs))
    while True:  # each pair dropped leaves more people to the rivals of its option
        option = pairs.option[kept]
        spare = _beyond_rivals(cell[kept], pairs.most[kept], demand[kept])
        beyond_places = totals_before(option, demand[kept]) - rival_places
        sure = np.maximum(totals_before(option, spare), beyond_places)
        needed = sure < flood.capacity[option] + NOBODY
        needed |= flood.shares.districts.hold(pairs.cell[kept])
        kept = kept[needed]
        if needed.sum() >= 0.95 * len(needed):
            return replace(flood, pairs=pairs[kept])


def _beyond_rivals(cell: Ints, most: Floats, demand: Floats) -> Floats:
    """For each pair, the people of its cell that the other options together cannot take."""
    rivals = totals(cell, most, 0)[cell] - most
    return (demand - rivals).clip(min=0)


@reduction(exact_under=USUAL)
def without_worse_than_sure(problem: Problem) -> Problem:
    """Drop each pair that is no better than one on which its whole cell is sure of a place.

    A cell is sure of its best pair to a shelter that is always open, and that has room for every
    cell for which it is the best such shelter. To move people there lowers no share.
    """
    if problem.must_fill.any():
        return problem
    return problem.reduced(floods=tuple(_sure_or_better(problem, f) for f in problem.floods))


def _sure_or_better(problem: Problem, flood: Flood) -> Flood:
    pairs, has_room = flood.pairs, problem.certain
    best_first = np.lexsort((pairs.walk_risk, pairs.cost, pairs.cell))
    while True:
        offered = best_first[has_room[pairs.option[best_first]]]
        sure = offered[np.diff(pairs.cell[offered], prepend=-1) > 0]
        people = totals(pairs.option[sure], flood.demand[pairs.cell[sure]], len(has_room))
        if (people <= flood.capacity).all():
            break
        has_room = has_room & (people <= flood.capacity)
    sure_cost = np.full(len(flood.demand), np.inf)
    sure_cost[pairs.cell[sure]] = pairs.cost[sure]
    kept = pairs.cost < sure_cost[pairs.cell]
    kept[sure] = True
    return replace(flood, pairs=pairs[kept])


@reduction(exact_under=(*BASIC, "min_share"))
def with_sure_shelters(problem: Problem) -> Problem:
    """Require the options that repay their opening from people whom no rival can take."""
    (flood,) = problem.floods
    pairs = flood.pairs
    spare = _beyond_rivals(pairs.cell, pairs.most, flood.demand[pairs.cell])
    unrivalled = replace(pairs, most=np.minimum(spare, pairs.most))
    people = problem.intake(replace(flood, pairs=unrivalled))
    gain = -totals(pairs.option, people * pairs.cost, len(problem.site))
    return problem.reduced(required=problem.usable & (gain >= flood.opening))


@reduction(exact_under=(*USUAL, "nested"))
def pool_designs(problem: Problem) -> Problem:
    """One x for each cell and site, and not for each design: Σ_i x_ij ≤ Σ_d q_jd y_jd.

    A walk costs the same whatever the design, and at most one design opens. The relaxation is far
    smaller, and has none of the ties between designs that stall the simplex method.
    """
    return problem.reduced(is_pooled=bool(problem.among_designs.any()))


def with_pooled_designs(problem: Problem, strong: Sequence[Flags]) -> tuple[Problem, list[Flags]]:
    """`strong` marks pairs by flood. A pooled pair is marked if any of its designs' was."""
    if not (problem := pool_designs(problem)).is_pooled:
        return problem, list(strong)
    holder, floods, marks = problem.holder, [], []
    for flood, marked in zip(problem.floods, strong, strict=True):
        pairs = replace(flood.pairs, option=holder[flood.pairs.option])
        key = pairs.option * len(flood.demand) + pairs.cell
        _, first, pooled = np.unique(key, return_index=True, return_inverse=True)
        most = np.zeros(len(first))
        np.maximum.at(most, pooled, pairs.most)
        floods.append(replace(flood, pairs=replace(pairs[first], most=most)))
        marks.append(totals(pooled, marked.astype(np.float64), len(first)) > 0)
    return replace(problem, floods=tuple(floods)), marks
