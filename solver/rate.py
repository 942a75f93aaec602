"""A second bound, for regions with hundreds of shelters.

The bound of bounds.py is no better than the linear relaxation, which opens a few shelters by halves
in each crowded valley. Over a country those small gaps add up, and rule out almost nothing. So
charge each option the going rate for the allowance, in place of the allowance itself. Few options
gain anything at that rate, and SCIP can solve for them in whole numbers. Their optimum, less the
charge for the whole allowance, is a lower bound too.
"""

from dataclasses import replace

import numpy as np

from highground.solver.bounds import to_beat
from highground.solver.problem import Problem, Solution
from highground.solver.program import Rows


def can_be_rated(problem: Problem) -> bool:
    """Whether the objective is a plain sum, and shutting any one option leaves a lawful plan."""
    has_ceilings = any(flood.ceiling < np.inf for flood in problem.floods)
    return not (has_ceilings or problem.regret or problem.has_shares or problem.must_fill.any())


def at_rate(problem: Problem, rate: float) -> Problem:
    """The problem with no limits on y, and each option's price charged at `rate`."""
    assert problem.allowance is not None
    charge = rate * problem.allowance.price / sum(flood.weight for flood in problem.floods)
    floods = tuple(replace(flood, opening=flood.opening + charge) for flood in problem.floods)
    return replace(problem, floods=floods, limits=Rows.stack([]), allowance=None)


def settled_at_rate(problem: Problem, rated: Problem, bound: float, start: Solution) -> Problem:
    """The problem less the options that no plan better than the start can open.

    A plan with an option is no better than the plan without it plus the option's value alone.
    """
    alone = sum(flood.weight * rated.standalone_values(flood) for flood in rated.floods)
    return problem.keeping((bound + alone < to_beat(start)) | start.opened | problem.required)
