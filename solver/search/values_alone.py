"""The least that each option can add to the objective of any plan."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ..formulation.problem import Problem
from ..inputs.arrays import Floats
from .gains import Gains

# With more options in doubt, a linear program for each costs more than it saves.
_MOST_OPTIONS = 1000


def values_alone(problem: Problem) -> Floats:
    """As though it had every cell to itself, at the flood's own prices if it has them."""
    by_flood = [flood.weight * problem.standalone_values(flood) for flood in problem.floods]
    values: Floats = np.sum(by_flood, axis=0)
    return values


class ExactValuesAlone:
    """For the lives model. Today's prices overrate an option: they hold only for its first people.

    An assignment says what it truly adds beside the certain options. Beside more, it adds no more.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, self._values = problem, values_alone(problem)
        in_doubt = problem.usable & ~problem.certain
        self._is_rough = in_doubt & (in_doubt.sum() <= _MOST_OPTIONS)

    def with_charge(self, charge: Floats, below: float = 0.0) -> Floats:
        """Each value plus its charge. Only the sums `below` a figure are worth making exact."""
        nothing = np.zeros(len(charge), dtype=bool)
        for option in np.flatnonzero(self._is_rough & (self._values + charge < below)).tolist():
            self._values[option] = -self._gains.added(nothing, option)
            self._is_rough[option] = False
        return self._values + charge

    @cached_property
    def _gains(self) -> Gains:
        return Gains(replace(self._problem, required=self._problem.certain))
