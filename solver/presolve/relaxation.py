"""A problem with multipliers in place of the constraints that tie its options together.

For any multipliers that are not negative, no plan's objective is below the values of its options
less what is `charged`. That is a Lagrangian relaxation.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from highground.solver.formulation.problem import Problem
from highground.solver.inputs.arrays import Floats, totals


@dataclass(frozen=True)
class Multipliers:
    """Or, in the same shape, how far a choice is beyond each constraint that they stand for."""

    of_cells: list[Floats]  # u, by flood and cell
    of_limits: Floats  # by row of `limits.as_upper_limits`
    # The floods' own weights. For the worst regret, which is no less than any mean of the
    # regrets, they are any weights that add up to 1.
    of_floods: Floats

    @classmethod
    def lowest(cls, problem: Problem) -> Self:
        cells = [flood.least_multipliers for flood in problem.floods]
        weights = np.array([flood.weight for flood in problem.floods])
        if problem.regret:
            weights = np.full(len(weights), 1 / len(weights))
        return cls(cells, np.zeros(len(problem.limits.as_upper_limits)), weights)


class Relaxation:
    """Each option takes its best people as though it stood alone, and pays the multipliers."""

    def __init__(self, problem: Problem, multipliers: Multipliers) -> None:
        self._limits, count = problem.limits.as_upper_limits, len(problem.site)
        self._intakes = []
        self.values_by_flood = np.zeros((len(problem.floods), count))
        self.charged_by_flood = np.zeros(len(problem.floods))
        for index, flood in enumerate(problem.floods):
            price = multipliers.of_cells[index]
            pairs, people = problem.priced_intake(flood, price)
            cell, option = flood.pairs.cell[pairs], flood.pairs.option[pairs]
            cost = flood.pairs.cost[pairs] + price[cell]
            self.values_by_flood[index] = flood.opening + totals(option, people * cost, count)
            ceiling = flood.ceiling if problem.regret else 0.0
            self.charged_by_flood[index] = (price * flood.demand).sum() - flood.offset + ceiling
            self._intakes.append((flood.demand, cell, option, people))

        limits, charges = self._limits, multipliers.of_limits
        self.values: Floats = multipliers.of_floods @ self.values_by_flood
        self.values += totals(limits.column, charges[limits.row] * limits.value, count)
        self.values[~problem.usable] = np.inf
        self.charged = float(multipliers.of_floods @ self.charged_by_flood + charges @ limits.upper)

    def excess(self, chosen: Floats) -> Multipliers:
        """The people wanted beyond each demand, the sum beyond each limit, and each flood's z."""
        cells = [
            totals(cell, people * chosen[option], len(demand)) - demand
            for demand, cell, option, people in self._intakes
        ]
        by_flood = self.values_by_flood @ chosen - self.charged_by_flood
        return Multipliers(cells, self._limits.sums(chosen) - self._limits.upper, by_flood)
