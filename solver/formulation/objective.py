"""The objective: what it costs to open a shelter, and to send one person on a pair."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from highground.study.plan_keys import PlanKeys

from ..inputs.arrays import Floats
from ..types import Weights

# A cost this near to 0 is 0, such as -0.1 x 0.9 + 0.3 x 0.3.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Objective:
    """z = Σ_j θ2 r_j q_j y_j + Σ_ij (θ3 r_ij - θ1 r_i) x_ij, which the search minimises.

    Weights are scaled so that the largest is 1, which suits the solver's tolerances.
    """

    weights: Weights | None  # None for Model 2, which counts people, and for the lives model
    unit: float  # turns z back into the request's terms; negative where more is better
    by_regret: bool

    @classmethod
    def of(cls, request: PlanKeys) -> Self:
        by_regret = request.floods == "regret"
        if not request.chosen_by.has_weights:
            return cls(None, -1.0, by_regret)
        unit = float(max(request.weights))
        population, shelter, evacuation = (weight / unit for weight in request.weights)
        return cls((population, shelter, evacuation), unit, by_regret)

    @property
    def plan_unit(self) -> float:
        """The same for the plan's objective, over all floods. Less regret is always better."""
        return abs(self.unit) if self.by_regret else self.unit

    def loss(self, value: float, best: float) -> float:
        """How much worse one plan's objective is than another's."""
        return value - best if self.plan_unit > 0 else best - value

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
