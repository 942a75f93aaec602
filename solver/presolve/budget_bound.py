"""A second bound, for regions with hundreds of shelters.

The Lagrangian bound is no better than the linear relaxation, which opens a few shelters by halves
in each crowded valley. Over a country those small gaps add up, and rule out almost nothing. So
charge each option for its part of the budget (or count), at the rate which that bound found, in
place of the limit itself. Few options gain anything at that rate, and SCIP can solve for them in
whole numbers. Their optimum, less the charge for the whole budget, is a lower bound too.
"""

from dataclasses import replace

import numpy as np

from ..formulation.guard import BASIC, ON_SITES, reduction
from ..formulation.problem import Problem, Solution
from ..inputs.arrays import Flags, Floats
from .lagrangian_bound import to_beat


def values_alone(problem: Problem) -> Floats:
    """The least that each option can add to any plan: as though it had every cell to itself."""
    by_flood = [flood.weight * problem.standalone_values(flood) for flood in problem.floods]
    return np.asarray(np.sum(by_flood, axis=0))


def can_charge_for_budget(problem: Problem) -> bool:
    """Whether the objective is a plain sum, and any one option can shut once the limits go."""
    return problem.has_only(*BASIC, *ON_SITES) and not problem.must_fill.any()


def charged_for_budget(problem: Problem, rate: float, *, keep_rules: bool = False) -> Problem:
    """The problem with each option's price charged at `rate`, in place of the limits on y."""
    assert problem.budget is not None
    kept = ~np.isin(problem.limits.name, ["budget", "count"]) & keep_rules
    free = replace(problem, limits=problem.limits.where(kept), budget=None)
    return with_charge(free, rate * problem.budget.price)


def with_charge(problem: Problem, charge: Floats) -> Problem:
    """The problem in which opening each option adds so much more to the objective."""
    charge = charge / sum(flood.weight for flood in problem.floods)
    floods = tuple(replace(flood, opening=flood.opening + charge) for flood in problem.floods)
    return replace(problem, floods=floods)


@reduction(exact_under=(*BASIC, *ON_SITES))
def without_hopeless(problem: Problem, alone: Floats, bound: float, start: Solution) -> Problem:
    """The problem less the options that no plan better than the start can open.

    A plan with an option is no better than the plan without it plus the option's value `alone`.
    That value includes the charge with which the bound was found.
    """
    return problem.reduced((bound + alone < to_beat(start)) | start.opened | _needed(problem))


@reduction(exact_under=(*BASIC, *ON_SITES))
def without_losers(problem: Problem, alone: Floats) -> Problem:
    """The problem less the options that add nothing to any plan, by their values `alone`."""
    return problem.reduced((alone < 0) | _needed(problem))


def _needed(problem: Problem) -> Flags:
    """The options without which there may be no plan."""
    needed, limits = problem.required.copy(), problem.limits
    needed[limits.column[limits.lower[limits.row] > 0]] = True
    return needed
