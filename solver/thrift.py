"""The objective is blind to money within the budget, so an optimum may buy what nobody needs."""

import numpy as np

from highground.solver.arrays import Flags, Floats
from highground.solver.assignment import assign
from highground.solver.network import Options
from highground.solver.problem import Problem, Solution


def without_waste(options: Options, problem: Problem, solution: Solution) -> Solution:
    """A solution that is no worse in any flood, and costs no more."""
    while True:
        people = np.max([solution.people(flood) for flood in range(len(problem.floods))], axis=0)
        opened = _without_empty_shelters(problem, solution.opened, people)
        opened = _with_cheapest_designs(options, problem, opened, people)
        thriftier = None if (opened == solution.opened).all() else assign(problem, opened)
        if thriftier is None:
            return solution
        solution = thriftier


def _without_empty_shelters(problem: Problem, opened: Flags, people: Floats) -> Flags:
    """A site that holds nobody in any flood is not built, unless the request needs it."""
    opened = opened.copy()
    for option in np.flatnonzero(opened & (people == 0) & ~problem.required):
        opened[option] = False
        opened[option] = not problem.limits.hold(opened)
    return opened


def _with_cheapest_designs(
    options: Options, problem: Problem, opened: Flags, people: Floats
) -> Flags:
    """Each site takes the cheapest design that holds its people at no more risk."""
    opened = opened.copy()
    opening = np.array([flood.opening for flood in problem.floods])
    for option in np.flatnonzero(opened[: len(options.site)]):
        fits = np.flatnonzero(options.site == options.site[option])
        spare = options.capacity[fits] - people[option]
        fits = fits[
            (options.cost[fits] < options.cost[option])
            & (spare >= 0)
            & ((spare == 0) | ~problem.must_fill[fits])
            & (opening[:, fits] <= opening[:, [option]]).all(axis=0)
            & (options.upgraded_risk[:, fits] <= options.upgraded_risk[:, [option]]).all(axis=0)
        ]
        if len(fits):
            opened[option], opened[fits[options.cost[fits].argmin()]] = False, True
    return opened
