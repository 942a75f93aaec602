"""What any choice of shelters adds in the lives model, for searches that try hundreds of them.

Each independent part of each flood keeps its linear program. One more shelter then takes a few
pivots in one part, instead of a new solve of the whole.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..formulation.formulate import Formulation, formulate
from ..formulation.matrix import Rows
from ..formulation.problem import Problem
from ..inputs.arrays import Flags, Floats
from ..presolve.budget_bound import values_alone
from ..presolve.parts import Part, parts_of
from .assignment import LARGEST_FINE_COST
from .scip import WarmRelaxation

_DIGITS = 9  # gains that agree this far are equal, so that rounding never decides an order


class Gains:
    """The problem requires only the existing shelters, and asks for no share.

    A choice is flags on the region's options, which must be among the problem's usable ones.
    """

    def __init__(self, problem: Problem, unit: float = 1.0) -> None:
        """`unit` is the deaths in one unit of the problem's objective."""
        free = replace(problem, limits=Rows.stack([]), budget=None)
        self.problem, self._unit = free, unit
        self._parts = [
            _WarmPart(part, index, unit * flood.weight)
            for index, flood in enumerate(free.floods)
            for part in parts_of(free.alone(flood), holding=~free.required)
            if part.problem.pair_count
        ]
        self._parts_with: dict[int, list[_WarmPart]] = {}
        for part in self._parts:
            for option in part.options.tolist():
                self._parts_with.setdefault(option, []).append(part)

    def of(self, opened: Flags) -> float:
        """The deaths that it avoids beyond today's."""
        return sum(part.gain(opened) for part in self._parts if opened[part.options].any())

    def added(self, opened: Flags, option: int) -> float:
        """What one more option adds to a choice. More shelters never make this greater."""
        more, parts = opened | (np.arange(len(opened)) == option), self._parts_with.get(option, ())
        return sum(part.gain(more) - part.gain(opened) for part in parts)

    def moves(self, opened: Flags, option: int) -> list[Floats]:
        """The change that it makes in the people on each pair, by flood."""
        more = opened | (np.arange(len(opened)) == option)
        moves = [np.zeros(len(flood.pairs)) for flood in self.problem.floods]
        for part in self._parts_with.get(option, ()):
            before = part.people(opened)  # first, while the part still has this answer
            moves[part.flood][part.pairs] = part.people(more) - before
        return moves

    def at_most(self) -> Floats:
        """For each option of the problem, a bound on what it adds to any choice."""
        return -self._unit * values_alone(self.problem)


class ExactValues:
    """The Values of a greedy search, as the sum of some Gains on the same options."""

    def __init__(self, gains: Sequence[Gains], options: int) -> None:
        self._gains, self._opened = gains, np.zeros(options, dtype=bool)
        most = np.sum([each.at_most() for each in gains], axis=0)
        self._scale = float(most[:options].max(initial=0)) or 1.0
        self.hopes: Floats = -(most / self._scale).round(_DIGITS)

    def value(self, option: int) -> float:
        if option >= len(self._opened):  # an existing shelter, which is open already
            return 0.0
        added = sum(each.added(self._opened, option) for each in self._gains)
        return -round(added / self._scale, _DIGITS)

    def open(self, option: int) -> None:
        if option < len(self._opened):
            self._opened[option] = True


class _WarmPart:
    def __init__(self, part: Part, flood: int, unit: float) -> None:
        self._problem, self._is_new = part.problem, ~part.problem.required
        self.options, self.flood, self.pairs = part.options[self._is_new], flood, part.pairs[0]
        self._scale = LARGEST_FINE_COST / float(np.abs(part.problem.floods[0].pairs.cost).max())
        self._unit = unit / self._scale
        self._z: dict[bytes, float] = {}
        self._last_people: dict[bytes, Floats] = {}

    def gain(self, opened: Flags) -> float:
        own = opened[self.options]
        return self._unit * (self._objective(np.zeros_like(own)) - self._objective(own))

    def people(self, opened: Flags) -> Floats:
        """The last answer is kept, as one step of an order starts where the one before ended."""
        own = opened[self.options]
        if (key := own.tobytes()) not in self._last_people:
            self._relaxation.solve(own)
            self._last_people = {key: self._relaxation.values()[self._model.x[0]]}
        return self._last_people[key]

    def _objective(self, own: Flags) -> float:
        if (key := own.tobytes()) not in self._z:
            self._z[key] = self._relaxation.solve(own)
        return self._z[key]

    @cached_property
    def _model(self) -> Formulation:
        return formulate(self._problem)

    @cached_property
    def _relaxation(self) -> WarmRelaxation:
        program = replace(self._model.program, cost=self._scale * self._model.program.cost)
        return WarmRelaxation(program, self._model.y[self._is_new])
