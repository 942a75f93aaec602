"""A mixed-integer program as arrays: far quicker to assemble than solver expressions."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from highground.solver.arrays import Flags, Floats, Ints, totals


def _spread(values: ArrayLike, size: int) -> Floats:
    return np.full(size, values, dtype=np.float64)


@dataclass(frozen=True)
class Rows:
    """Constraints lower ≤ A v ≤ upper, with A given entry by entry."""

    row: Ints
    column: Ints
    value: Floats
    lower: Floats
    upper: Floats

    @classmethod
    def of(
        cls,
        count: int,
        *terms: tuple[ArrayLike, Ints, ArrayLike],
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
    ) -> Self:
        """`count` rows from terms of (row, column, value). A single number stands for all."""
        return cls(
            np.concatenate([np.full(len(column), row, np.intp) for row, column, _ in terms]),
            np.concatenate([column for _, column, _ in terms]),
            np.concatenate([_spread(value, len(column)) for _, column, value in terms]),
            _spread(lower, count),
            _spread(upper, count),
        )

    @classmethod
    def stack(cls, blocks: Sequence[Self]) -> Self:
        if not blocks:
            return cls.of(0, (0, np.zeros(0, np.intp), 0))
        starts = np.cumsum([0, *map(len, blocks[:-1])])
        return cls(
            np.concatenate([rows.row + start for rows, start in zip(blocks, starts, strict=True)]),
            np.concatenate([rows.column for rows in blocks]),
            np.concatenate([rows.value for rows in blocks]),
            np.concatenate([rows.lower for rows in blocks]),
            np.concatenate([rows.upper for rows in blocks]),
        )

    def __len__(self) -> int:
        return len(self.lower)

    def sums(self, values: Floats | Flags) -> Floats:
        return totals(self.row, self.value * values[self.column], len(self))

    def hold(self, values: Floats | Flags) -> bool:
        sums = self.sums(values)
        return bool(((self.lower <= sums) & (sums <= self.upper)).all())


@dataclass
class Program:
    """Minimise cost · v, within the bounds and the rows."""

    cost: Floats = field(default_factory=lambda: np.zeros(0))
    lower: Floats = field(default_factory=lambda: np.zeros(0))
    upper: Floats = field(default_factory=lambda: np.zeros(0))
    binaries: int = 0  # the first columns
    tally: int | None = None  # a whole-number column, to be branched on before the binaries
    blocks: list[Rows] = field(default_factory=list)

    def add_columns(self, cost: Floats, lower: ArrayLike, upper: ArrayLike) -> Ints:
        columns = len(self.cost) + np.arange(len(cost))
        self.cost = np.concatenate([self.cost, cost])
        self.lower = np.concatenate([self.lower, _spread(lower, len(cost))])
        self.upper = np.concatenate([self.upper, _spread(upper, len(cost))])
        return columns
