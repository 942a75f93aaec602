"""Groups of options that a budget cannot tell apart, for SCIP to count before anything else.

The relaxation spends the last of the money on part of a shelter. If SCIP shuts that site, the next
of the same price takes its place, and the bound hardly moves. To ask how many are bought at each
price does move it. Any groups are correct: they only guide the search.
"""

import numpy as np

from ..formulation.problem import Problem, Solution
from ..inputs.arrays import Floats, Ints

_FEW_KINDS = 8


def groups_in_budgets(problem: Problem, start: Solution | None) -> list[Ints]:
    """None for a budget that does not bind: one where the start could still buy any shelter."""
    limits, groups = problem.limits, []
    for row in np.flatnonzero(limits.name == "budget"):
        entries = (limits.row == row) & problem.usable[limits.column]
        options, price = limits.column[entries], limits.value[entries]
        left = 0.0 if start is None else limits.upper[row] - price @ start.opened[options]
        if left < price.max(initial=0):
            groups += groups_by_price(problem, options, price)
    return groups


def groups_by_price(problem: Problem, options: Ints, price: Floats) -> list[Ints]:
    """All those undecided, and those of each price; or of each size, if the prices are many."""
    undecided = (problem.usable & ~problem.certain)[options]
    options, price = options[undecided], price[undecided]
    if not len(options):
        return []
    size = np.max([flood.capacity[options] for flood in problem.floods], axis=0)
    for kind in (price, size):
        if 1 < len(kinds := np.unique(kind)) <= _FEW_KINDS:
            return [options, *(options[kind == each] for each in kinds)]
    return [options]
