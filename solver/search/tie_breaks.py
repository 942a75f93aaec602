"""Of equal plans, take the cheaper: the objective ignores money, so long as the budget holds."""

import numpy as np

from ..formulation.problem import Problem, Solution
from ..inputs.arrays import Flags, Floats
from ..inputs.region import Options
from .assignment import assign

_ROUNDING = 1e-6


def without_waste(options: Options, problem: Problem, solution: Solution) -> Solution:
    """A solution that is no worse in any flood, and costs no more."""
    while True:
        people = np.array([solution.people(flood) for flood in range(len(problem.floods))])
        opened = without_empty_shelters(problem, solution.opened, people.max(axis=0))
        opened = _with_cheapest_designs(options, problem, opened, people)
        cheaper = None if (opened == solution.opened).all() else assign(problem, opened)
        ceilings = solution.by_flood + _ROUNDING * np.abs(solution.by_flood).clip(min=1)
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
