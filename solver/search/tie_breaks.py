"""Of equal plans, take the cheaper: the objective ignores money, so long as the budget holds.

In the lives model a shelter may be full and still add nothing, if others could take its people at
the same gain. Only a new assignment can tell. The present duals rule out nearly every such trial.
"""

from collections.abc import Iterator

import numpy as np

from ..formulation.problem import Flood, Problem, Sending, Solution
from ..inputs.arrays import Flags, Floats, Ints, totals
from ..inputs.region import Options
from ..presolve.margin import capacity_duals, demand_duals
from .assignment import assign

_SLACK = 1e-6
_TIE = 1e-9  # of what a plan adds
_ROUNDING = 1e-13  # of today's total


def without_waste(options: Options, problem: Problem, solution: Solution) -> Solution:
    """A solution that is no worse in any flood, and costs no more."""
    while True:
        people = np.array([solution.people(flood) for flood in range(len(problem.floods))])
        opened = without_empty_shelters(problem, solution.opened, people.max(axis=0))
        opened = _with_cheapest_designs(options, problem, opened, people)
        cheaper = None if (opened == solution.opened).all() else assign(problem, opened)
        ceilings = solution.by_flood + _SLACK * np.abs(solution.by_flood).clip(min=1)
        if cheaper is None or (cheaper.by_flood > ceilings).any():
            return solution
        solution = cheaper


def without_empty_shelters(problem: Problem, opened: Flags, people: Floats) -> Flags:
    """A site that holds nobody in any flood is not built, unless the request needs it."""
    opened = opened.copy()
    for option in np.flatnonzero(opened & (people == 0) & ~problem.required):
        opened[option] = False
        opened[option] = not problem.limits.hold(opened)
    return opened


def _with_cheapest_designs(
    options: Options, problem: Problem, opened: Flags, people: Floats
) -> Flags:
    """Each site takes the cheapest design that holds its people, by flood, at no more risk."""
    opened = opened.copy()
    opening = np.array([flood.opening for flood in problem.floods])
    for option in np.flatnonzero(opened[: len(options.site)]):
        fits = np.flatnonzero(options.site == options.site[option])
        spare = (options.places[:, fits] - people[:, [option]]).min(axis=0)
        fits = fits[
            problem.usable[fits]
            & (options.cost[fits] < options.cost[option])
            & (spare >= 0)
            & ((spare == 0) | ~problem.must_fill[fits])
            & (opening[:, fits] <= opening[:, [option]]).all(axis=0)
            & (options.upgraded_risk[:, fits] <= options.upgraded_risk[:, [option]]).all(axis=0)
        ]
        if len(fits):
            opened[option], opened[fits[options.cost[fits].argmin()]] = False, True
    return opened


def without_idle_shelters(
    options: Options, problem: Problem, solution: Solution, counts: Flags
) -> Solution:
    """A solution that costs no more, and is no worse in any flood that `counts`."""
    offsets = np.array([flood.offset for flood in problem.floods])
    slack = _TIE * np.abs(solution.by_flood) + _ROUNDING * offsets
    ceilings = np.where(counts, solution.by_flood + slack, np.inf)
    while True:
        for opened in _cheaper_plans(options, problem, solution, ceilings + slack):
            cheaper = assign(problem, opened)
            if cheaper is not None and (cheaper.by_flood <= ceilings).all():
                solution = cheaper
                break
        else:
            return solution


def _cheaper_plans(
    options: Options, problem: Problem, solution: Solution, ceilings: Floats
) -> Iterator[Flags]:
    """Those that may stay within the ceilings, the greatest saving first."""
    opened, floods = solution.opened, range(len(problem.floods))
    people = np.max([solution.people(flood) for flood in floods], axis=0)
    if ((fewer := without_empty_shelters(problem, opened, people)) != opened).any():
        yield fewer

    sent = zip(problem.floods, solution.sendings, strict=True)
    bounds = [bounds_beside(problem, flood, opened, sending) for flood, sending in sent]
    floor, values = np.array([each for each, _ in bounds]), np.array([each for _, each in bounds])
    cost, changes = np.nan_to_num(options.cost), list[tuple[float, int, Ints]]()
    for option in np.flatnonzero(opened[: len(cost)]).tolist():
        room = ceilings - (floor - values[:, option])
        if not problem.required[option] and (room >= 0).all():
            changes.append((cost[option], option, np.arange(0)))
        others = np.flatnonzero((options.site == options.site[option]) & (cost < cost[option]))
        others = others[problem.usable[others] & (values[:, others] <= room[:, None]).all(axis=0)]
        changes += [(cost[option] - cost[other], option, np.array([other])) for other in others]
    for _, option, instead in sorted(changes, key=lambda change: -change[0]):
        changed = opened.copy()
        changed[option], changed[instead] = False, True
        yield changed


def bounds_beside(
    problem: Problem, flood: Flood, opened: Flags, sending: Sending
) -> tuple[float, Floats]:
    """A bound on z, and each option's part in such a bound if it stood for its site."""
    cells, of_places = len(flood.demand), capacity_duals(flood, opened, sending)
    pairs = flood.pairs[opened[flood.pairs.option]]
    best = demand_duals(pairs, of_places, cells)
    floor = flood.offset - best @ flood.demand - of_places @ flood.capacity

    # An option pays what a cell's people would gain at any site but its own.
    leaders = pairs[-pairs.cost - of_places[pairs.option] == best[pairs.cell]]
    best_site = np.full(cells, -1)
    best_site[leaders.cell] = problem.site[leaders.option]
    elsewhere = pairs[problem.site[pairs.option] != best_site[pairs.cell]]
    second = demand_duals(elsewhere, of_places, cells)
    cell, option = flood.pairs.cell, flood.pairs.option
    is_own = problem.site[option] == best_site[cell]
    cost = flood.pairs.cost + np.where(is_own, second[cell], best[cell])

    order = np.flatnonzero(cost < 0)
    order = order[np.lexsort((cost[order], option[order]))]
    people = flood.taken_in_order(option[order], flood.demand[cell[order]])
    return float(floor), totals(option[order], people * cost[order], len(opened))
