"""The objective: what it costs to open a shelter, and to send one person on a pair."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from highground.solver.arrays import NOBODY, Flags, Floats, Ints
from highground.solver.problem import Pairs
from highground.solver.terms import Request, Weights

# A cost this near to 0 is 0, such as -0.1 x 0.9 + 0.3 x 0.3.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Costs:
    """Weights are scaled so that the largest is 1, which suits the solver's tolerances."""

    weights: Weights | None  # None for Model 2, which counts people
    unit: float  # turns an objective back into the request's terms

    @classmethod
    def of(cls, request: Request) -> Self:
        if request.model == "coverage":
            return cls(None, -1.0)
        unit = float(max(request.weights))
        population, shelter, evacuation = (weight / unit for weight in request.weights)
        return cls((population, shelter, evacuation), unit)

    @property
    def must_fill(self) -> bool:
        """With θ1 = 0 nobody is worth sending, so the paper has new shelters filled."""
        return self.weights is not None and self.weights[0] == 0

    @property
    def ignores_walks(self) -> bool:
        return self.weights is None or self.weights[2] == 0

    def of_opening(self, site_risk: Floats, capacity: Floats) -> Floats:
        """θ2 r_j q_j"""
        return (0.0 if self.weights is None else self.weights[1]) * site_risk * capacity

    def of_sending(self, cell_risk: Floats, walk_risk: Floats) -> Floats:
        """-θ1 r_i + θ3 r_ij, or -1 in Model 2."""
        if self.weights is None:
            return np.full(len(cell_risk), -1.0)
        cost = self.weights[2] * walk_risk - self.weights[0] * cell_risk
        return np.where(np.abs(cost) < _ROUNDING, 0.0, cost)


def useful_pairs(
    *,
    cell: Ints,
    option: Ints,
    cost: Floats,
    walk_risk: Floats,
    demand: Floats,
    capacity: Floats,
    needed: Flags,
) -> Pairs:
    """The pairs that gain, or that a rule may need though they gain nothing."""
    pairs = Pairs(cell, option, cost, walk_risk, np.minimum(demand[cell], capacity[option]))
    pairs = pairs[((cost < 0) | needed) & (pairs.most > NOBODY)]
    return pairs[np.lexsort((pairs.walk_risk, pairs.cost, pairs.option))]
