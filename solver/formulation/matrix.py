"""A mixed-integer program as arrays: far quicker to assemble than solver expressions."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..inputs.arrays import Flags, Floats, Ints, Texts, totals


def _spread(values: ArrayLike, size: int) -> Floats:
    return np.full(size, values, dtype=np.float64)


@dataclass(frozen=True)
class Rows:
    """Constraints lower ≤ A v ≤ upper, with A given entry by entry."""

    row: Ints
    column: Ints
    value: Floats
    lower: Floats  # by row, as are the rest
    upper: Floats
    subject: Texts  # what the row is about, such as the id of a cell
    name: Texts  # of its constraint

    @classmethod
    def of(
        cls,
        subjects: ArrayLike,
        *terms: tuple[ArrayLike, Ints, ArrayLike],
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
    ) -> Self:
        """A row for each subject, from terms of (row, column, value). A number is repeated."""
        subject = np.asarray(subjects, dtype=object)
        return cls(
            np.concatenate([np.full(len(column), row, np.intp) for row, column, _ in terms]),
            np.concatenate([column for _, column, _ in terms]),
            np.concatenate([_spread(value, len(column)) for _, column, value in terms]),
            _spread(lower, len(subject)),
            _spread(upper, len(subject)),
            subject,
            np.full(len(subject), "", dtype=object),
        )

    @classmethod
    def stack(cls, blocks: Sequence[Self]) -> Self:
        if not blocks:
            return cls.of([], (0, np.zeros(0, np.intp), 0))
        starts = np.cumsum([0, *map(len, blocks[:-1])])
        moved = [vars(r) | {"row": r.row + start} for r, start in zip(blocks, starts, strict=True)]
        parts = cls.__dataclass_fields__
        return cls(**{part: np.concatenate([rows[part] for rows in moved]) for part in parts})

    def on(self, column: Ints) -> Self:
        """The same rows on these columns, entry by entry. An entry on column -1 is left out."""
        kept = column >= 0
        return replace(self, row=self.row[kept], column=column[kept], value=self.value[kept])

    def where(self, kept: Flags) -> Self:
        entries, number = kept[self.row], np.cumsum(kept) - 1
        by_entry = number[self.row[entries]], self.column[entries], self.value[entries]
        bounds = self.lower[kept], self.upper[kept]
        return type(self)(*by_entry, *bounds, self.subject[kept], self.name[kept])

    @cached_property
    def as_upper_limits(self) -> "Rows":
        """The same constraints as A v ≤ b, with the greatest entry of each row scaled to 1."""
        turned = replace(self, value=-self.value, upper=-self.lower)
        rows = Rows.stack([each.where(each.upper < np.inf) for each in (self, turned)])
        size = np.zeros(len(rows))
        np.maximum.at(size, rows.row, np.abs(rows.value))
        size[size == 0] = 1
        lower, value = np.full(len(rows), -np.inf), rows.value / size[rows.row]
        return replace(rows, value=value, lower=lower, upper=rows.upper / size)

    def __len__(self) -> int:
        return len(self.lower)

    def sums(self, values: Floats | Flags) -> Floats:
        return totals(self.row, self.value * values[self.column], len(self))

    def hold(self, values: Floats | Flags) -> bool:
        sums = self.sums(values)
        return bool(((self.lower <= sums) & (sums <= self.upper)).all())


@dataclass
class Program:
    """Minimise offset + cost · v, within the bounds and the rows."""

    cost: Floats = field(default_factory=lambda: np.zeros(0))
    lower: Floats = field(default_factory=lambda: np.zeros(0))
    upper: Floats = field(default_factory=lambda: np.zeros(0))
    offset: float = 0.0
    binaries: int = 0  # the first columns
    cardinalities: dict[int, Ints] = field(default_factory=dict)  # by column: those that it sums
    branch_first: list[int] = field(default_factory=list)  # some of the cardinalities
    has_fine_costs: bool = False  # as in a Problem
    has_many_ties: bool = False  # among its costs, so that the simplex method stalls
    needs_cuts: bool = False  # as branching alone would be slow to raise its bound
    blocks: list[Rows] = field(default_factory=list)

    def add_columns(self, cost: Floats, lower: ArrayLike, upper: ArrayLike) -> Ints:
        columns = len(self.cost) + np.arange(len(cost))
        self.cost = np.concatenate([self.cost, cost])
        self.lower = np.concatenate([self.lower, _spread(lower, len(cost))])
        self.upper = np.concatenate([self.upper, _spread(upper, len(cost))])
        return columns
