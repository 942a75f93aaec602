"""Reads the columns of a Region's frames, and names the row that is wrong."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NoReturn

import numpy as np
import pandas as pd

from highground.errors import InputError

from .arrays import Flags, Floats, Ints, Texts

_KEYS = ("flood", "cell_id", "kind", "site_id", "design")
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Columns:
    """One frame of a Region. An empty frame may lack any column."""

    name: str
    frame: pd.DataFrame
    needs_risks: bool = True  # if not, a risk that is not given is NaN

    def __post_init__(self) -> None:
        if not isinstance(self.frame, pd.DataFrame):
            raise InputError(f"region.{self.name} must be a pandas DataFrame.")

    def __len__(self) -> int:
        return len(self.frame)

    def __contains__(self, column: str) -> bool:
        return column in self.frame.columns

    def refuse(self, wrong: Flags, fault: str) -> None:
        """Raise for the first of the wrong rows, if there is one."""
        if wrong.any():
            self.fail(int(wrong.argmax()), fault)

    def fail(self, row: int, fault: str) -> NoReturn:
        keys = ", ".join(f"{key} {self.frame[key].iloc[row]}" for key in _KEYS if key in self)
        raise InputError(f"region.{self.name}, at {keys}: {fault}")

    def amounts(self, column: str, *, optional: bool = False) -> Floats:
        """Numbers of 0 or more. An optional column is NaN where it says nothing."""
        values = self.numbers(column, optional=optional)
        self.refuse(values < 0, f"{column} is negative. Give 0 or more.")
        return values

    def places(self, *, usable: bool) -> Floats:
        """The capacity, or as much of it as is usable in the row's flood."""
        capacity = self.amounts("capacity")
        if not usable:
            return capacity
        places = self.amounts("usable_places", optional=True)
        return np.where(np.isnan(places), capacity, places)

    def risks(self, column: str, *, fallback: Floats | None = None) -> Floats:
        values = self.numbers(column, optional=fallback is not None or not self.needs_risks)
        outside = (values < -_ROUNDING) | (values > 1 + _ROUNDING)
        self.refuse(outside, f"{column} lies outside 0 to 1. Normalise it.")
        values = values.clip(0, 1)
        return values if fallback is None else np.where(np.isnan(values), fallback, values)

    def numbers(self, column: str, *, optional: bool = False) -> Floats:
        if optional and column not in self:
            return np.full(len(self), np.nan)
        given = self._series(column)
        values = pd.to_numeric(given, errors="coerce").to_numpy(np.float64, na_value=np.nan)
        wrong = ~np.isfinite(values)
        if optional:
            wrong &= given.notna().to_numpy()
        self.refuse(wrong, f"{column} is missing or is not a finite number. Give one.")
        return values

    def cell_ids(self) -> Ints:
        given = self._series("cell_id")
        if pd.api.types.is_integer_dtype(given) and not given.hasnans:
            return given.to_numpy(np.intp)
        values = self.numbers("cell_id")
        self.refuse(values % 1 != 0, "cell_id is not a whole number. Number the cells.")
        return values.astype(np.intp)

    def cell_positions(self, ids: Ints) -> Ints:
        cell = pd.Index(ids).get_indexer(pd.Index(self.cell_ids()))
        self.refuse(cell < 0, "region.cells has no such cell. Add it there, or remove this row.")
        return cell

    def texts(self, column: str) -> Texts:
        """An optional column of text, None where it says nothing."""
        if column not in self:
            return np.full(len(self), None, dtype=object)
        codes, words = self._coded(column)
        return np.array([*words, None], dtype=object)[codes]

    def distinct(self, column: str) -> list[str]:
        return sorted(set(self._coded(column)[1]))

    def positions(self, column: str, known: Sequence[str]) -> Ints:
        """Where each row's text stands among the known ones; -1 if it is not there."""
        codes, words = self._coded(column)
        self.refuse(codes < 0, f"{column} is missing. Give one.")
        position = {word: index for index, word in enumerate(known)}
        return np.array([position.get(word, -1) for word in words], dtype=np.intp)[codes]

    def _coded(self, column: str) -> tuple[Ints, list[str]]:
        codes, words = self._series(column).factorize()
        return codes, [str(word) for word in words.tolist()]

    def _series(self, column: str) -> pd.Series:
        if column in self:
            return self.frame[column]
        if len(self):
            raise InputError(f"region.{self.name} has no column {column}. Add it.")
        return pd.Series([], dtype=np.float64)
