"""A layer's rows, whatever file they came from, and the reading of their columns."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from pyproj import CRS

from highground.arrays import Flags, Shapes
from highground.errors import InputError
from highground.inputs.findings import MUCH, Findings, quoted
from highground.inputs.formats.merged_header import Header
from highground.inputs.formats.numbers import CellError, Quantity, read_numbers
from highground.inputs.formats.words import HEADERS, TOTAL, plain, says
from highground.study.layers import Source
from highground.wording import counted, listed


@dataclass(frozen=True)
class Rows:
    """`values` is indexed by the row numbers that the file's owner would see."""

    file: str
    source: Source
    findings: Findings
    values: pd.DataFrame
    ordinals: NDArray[np.int64]  # 1, 2, 3... over the data, before any row is left out
    geometry: Shapes | None = None
    crs: CRS | None = None
    merged: tuple[Header, ...] = ()  # the headers that take two rows
    # The numbers of the rows outside the region, where a bad value is read as empty.
    outside: pd.Index = field(default_factory=lambda: pd.Index([], dtype=int))

    @classmethod
    def numbered(
        cls,
        file: str,
        source: Source,
        findings: Findings,
        values: pd.DataFrame,
        geometry: Shapes | None,
        crs: CRS | None,
    ) -> Self:
        """The rows of a format that has no lines or titles to count."""
        ordinals = np.arange(1, len(values if geometry is None else geometry) + 1)
        values = values.set_axis(ordinals) if len(values.columns) else pd.DataFrame(index=ordinals)
        return cls(file, source, findings, values, ordinals, geometry, crs)

    def __len__(self) -> int:
        return len(self.values)

    @property
    def key(self) -> str:
        """The study's table that names this layer, such as `[roads]`."""
        return self.findings.key

    @property
    def index(self) -> pd.Index:
        return self.values.index

    @property
    def headers(self) -> list[str]:
        return [str(header) for header in self.values.columns if header != ""]

    @property
    def names(self) -> list[str]:
        """The headers, and then each half of those that take two rows."""
        halves = [half for header in self.merged for half in header]
        return [*self.headers, *(h for h in dict.fromkeys(halves) if h not in self.headers)]

    @property
    def is_used(self) -> Flags:
        return ~self.index.isin(self.outside)

    def using(self, used: ArrayLike) -> Self:
        """The same rows, of which only some must have valid values."""
        return replace(self, outside=self.index[~np.asarray(used, dtype=bool)])

    def only(self, keep: ArrayLike) -> Self:
        mask = np.asarray(keep, dtype=bool)
        geometry = None if self.geometry is None else self.geometry[mask]
        values, ordinals = self.values.loc[mask], self.ordinals[mask]
        return replace(self, values=values, ordinals=ordinals, geometry=geometry)

    def is_in(self, other: "Rows | pd.Series | pd.DataFrame") -> Flags:
        """Which of these rows the other has too."""
        return self.index.isin(other.index)

    def series(self, values: Any, dtype: Any = None) -> pd.Series:
        """A value for each row, or one for all."""
        return pd.Series(values, self.index, dtype)

    def texts(self) -> Iterator[tuple[str, "pd.Series[str]"]]:
        """Each header, with its column as text."""
        return ((str(header), as_text(cells)) for header, cells in self.values.items())

    def text(self, header: str) -> "pd.Series[str]":
        """The first column with exactly this header, as text."""
        return as_text(self.values.loc[:, [header]].iloc[:, 0])

    def leave_out(self, drop: ArrayLike, why: str, harmless: bool = False) -> Self:
        """The other rows. Those left out are always counted, and named unless `harmless`."""
        mask = np.asarray(drop, dtype=bool)
        if not mask.any():
            return self
        if harmless:
            self.findings.note(f"{counted(mask.sum(), 'row')} left out: {why}")
        else:
            self.findings.decide(self._left_out(mask, why))
        return self.only(~mask)

    def lose(self, drop: ArrayLike, why: str) -> Self:
        """Leave out rows that may hold people or places. Many such rows are a doubt."""
        mask = np.asarray(drop, dtype=bool)
        if mask.sum() <= MUCH * len(mask):
            return self.leave_out(mask, why)
        answer = "Fix those rows. Or, if they do not belong, leave them out", 'where = "?"'
        self.findings.doubt("lost-rows", self._left_out(mask, why), answer)
        return self.only(~mask)

    def _left_out(self, mask: Flags, why: str) -> str:
        return f"{self.file}: {counted(mask.sum(), 'row')} left out: {why} ({self.naming(mask)})."

    def says_total(self, among: ArrayLike) -> Flags:
        """Which of some rows have a cell that calls them a total."""
        says = np.array(among, dtype=bool)
        cells = self.values.loc[says].to_numpy(object)
        says[says] = [any(TOTAL.match(plain(cell)) for cell in row) for row in cells]
        return says

    def naming(self, which: ArrayLike) -> str:
        """As in "rows 3, 7, 8 and 12 more"."""
        numbers = self.index[np.asarray(which, dtype=bool)]
        return f"{'rows' if len(numbers) > 1 else 'row'} {listed(numbers, 3)}"

    def refuse(self, which: ArrayLike, complaint: str, column: pd.Series | None = None) -> None:
        """Raise if any such row is used, naming them and showing the first one's value."""
        mask = np.asarray(which, dtype=bool)
        if mask.any() and (used := mask & self.is_used).any():
            raise self._error(used, complaint, column)

    def valid(
        self, values: "pd.Series[float]", bad: ArrayLike, complaint: str, column: pd.Series
    ) -> "pd.Series[float]":
        """A column's values, with the bad ones empty. Raises if one of those rows is used."""
        mask = np.asarray(bad, dtype=bool)
        self.refuse(mask, complaint, column)
        self.note_ignored(mask, column)
        return values.mask(mask)

    def note_ignored(self, bad: Flags, column: pd.Series) -> None:
        """Count a column's bad values in rows that are not used."""
        if bad.any():
            self.findings.note(
                f"{counted(bad.sum(), 'bad value')} of {column.name} ignored outside the region "
                f"({self.naming(bad)})"
            )

    def _error(self, mask: Flags, complaint: str, column: pd.Series | None) -> InputError:
        if column is not None:
            row = self.index[mask][0]
            shown = "empty" if column.isna().loc[row] else quoted(column.loc[row])
            complaint = f"{column.name} is {shown}, {complaint}"
        return InputError(f"{self.file}, {self.naming(mask)}: {complaint}")

    def column(self, name: str, key: str) -> pd.Series:
        """The column that the study's `key` names, whatever its case, accents or spaces."""
        headers = list(self.values.columns)
        found = [i for i, header in enumerate(headers) if header == name.strip()] or [
            i for i, header in enumerate(headers) if header and plain(header) == plain(name)
        ]
        if len(found) > 1:
            raise InputError(
                f"{self.file} has {len(found)} columns named {quoted(name)}, so {self.key} {key} "
                "could be either. Rename one."
            )
        if not found and (under := self._headers_with_half(name)):
            if len(under) > 1:
                raise InputError(
                    f"{self.file}: {quoted(name)} is in the headers {listed(under, 30)}. "
                    f"Name one of them with {self.key} {key}."
                )
            self.findings.note(f"{key} from the column {under[0]}")
            return self.column(under[0], key)
        if not found:
            spelt = {plain(header): header for header in self.headers}
            nearest = get_close_matches(plain(name), spelt, n=1)
            hint = f"Did you mean {spelt[nearest[0]]}? " if nearest else ""
            raise InputError(
                f"{self.file} has no column {quoted(name)}, which {self.key} {key} names. "
                f"{hint}{self.choices()}"
            )
        return self.values.iloc[:, found[0]]

    def _headers_with_half(self, name: str) -> list[str]:
        """The headers of two rows that have this name in one. A group's name means its total."""
        if lower := [header.text for header in self.merged if plain(header.lower) == plain(name)]:
            return lower
        group = [header for header in self.merged if plain(header.upper) == plain(name)]
        totals = [header for header in group if says(header.lower, "everyone")]
        return [header.text for header in totals or group]

    def has(self, name: str) -> bool:
        return bool(self.matching([plain(name)]))

    def choices(self) -> str:
        return f"Its columns are: {listed(self.headers, 30)}." if self.headers else "It has none."

    def matching(self, words: Sequence[str]) -> list[str]:
        found = [name for name in self.names if plain(name) in words]
        found.sort(key=lambda name: words.index(plain(name)))
        if not self.merged:
            return found
        whole = {n: [n] if n in self.headers else self._headers_with_half(n) for n in found}
        return list(dict.fromkeys(whole[n][0] if len(whole[n]) == 1 else n for n in found))

    def find(self, key: str, name: str | None) -> pd.Series | None:
        """The column for `key`: the one named, else one with a usual header. "" means none."""
        if name is not None:
            return self.column(name, key) if name else None
        words = HEADERS.get(key, ())
        if not (found := [h for h in self.matching(words) if self.column(h, key).notna().any()]):
            return None
        if len(found) > 1 and plain(found[0]) != words[0] and key not in ("id", "name"):
            raise InputError(
                f"{self.file} has the columns {' and '.join(found)}. "
                f"Say which to use with {self.key} {key}."
            )
        self.findings.note(f"{key} from the column {found[0]}")
        return self.column(found[0], key)

    def require(self, key: str, name: str | None) -> pd.Series:
        """As `find`, for a column that the layer cannot do without."""
        if (column := self.find(key, name or None)) is None:
            raise InputError(
                f"{self.file}: no column was found for {key}. "
                f"Name it with {self.key} {key}. {self.choices()}"
            )
        return column

    def read(
        self, column: pd.Series, reader: Callable[[pd.Series], "pd.Series[float]"]
    ) -> "pd.Series[float]":
        """Run `reader` on a column, and name the file and the rows if it complains."""
        try:
            return reader(column)
        except CellError as error:
            raise self._error(self.index.isin(error.rows), str(error), column) from None

    def numbers(self, column: pd.Series, quantity: Quantity) -> "pd.Series[float]":
        """A column's numbers. Blanks, and the layer's `nodata` codes, are NaN."""

        numbers = self.read(column, partial(self._forgiving, quantity))
        return numbers.mask(numbers.isin(self.source.nodata))

    def _forgiving(self, quantity: Quantity, cells: pd.Series) -> "pd.Series[float]":
        """Skip bad cells outside the region. The good ones there may show the decimal mark."""
        skipped = np.zeros(len(cells), dtype=bool)
        while True:
            try:
                rest = cells[~skipped] if skipped.any() else cells
                numbers = read_numbers(rest, quantity, self.key, self.source.decimal, self.values)
            except CellError as error:
                spare = cells.index.isin(self.outside) & cells.notna().to_numpy() & ~skipped
                if not spare.any():
                    raise
                blamed = spare & cells.index.isin(error.rows)
                # If only used rows are blamed, it may be for differing from the rows outside.
                skipped |= blamed if blamed.any() else spare
            else:
                self.note_ignored(skipped, cells)
                return numbers.reindex(cells.index)


def as_text(column: pd.Series) -> "pd.Series[str]":
    """Text without stray spaces, missing where blank. A whole number has no ".0"."""
    if not isinstance(column.dtype, pd.StringDtype):
        column = column.astype(object).map(_cell_text, na_action="ignore")
    # PostgreSQL cannot store a NUL.
    text = column.astype("string").str.replace("\x00", "").str.strip()
    return text.mask(text.fillna("") == "")


def with_none(column: pd.Series) -> NDArray[np.object_]:
    """Plain Python values, with None for what is missing."""
    return np.where(column.isna(), np.array(None), column.to_numpy(object))


def _cell_text(cell: object) -> str:
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)
