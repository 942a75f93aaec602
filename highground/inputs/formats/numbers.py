"""Numbers as people type them: decimal commas, thousands separators, and units."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from highground.inputs.formats.area_units import M2_IN, split_area_unit
from highground.inputs.formats.words import UNKNOWN, plain


class CellError(Exception):
    """Cells that cannot be read. The complaint goes on from `column is "value", `."""

    def __init__(self, bad: "pd.Series[bool]", complaint: str) -> None:
        super().__init__(complaint)
        self.rows = bad.index[bad.to_numpy(dtype=bool)]


class Quantity(NamedTuple):
    units: Mapping[str, float]  # what may follow a number, and the factor that it brings
    small: bool = False  # never in the thousands, so that a lone comma or point is a decimal
    money: bool = False


def _units(words: str) -> Quantity:
    return Quantity(dict.fromkeys(map(plain, words.split()), 1))


PEOPLE = _units(
    "people persons person pers pax places inhabitants residents personnes personne "
    "habitants hab personas persona habitantes plazas pessoas pessoa vagas 人 名"
)
FAMILIES = _units(
    "family families household households hh famille familles menages familia familias "
    "hogares kk keluarga 世帯"
)
AREA_M2 = Quantity(M2_IN)
MONEY = Quantity({}, money=True)
INDEX = Quantity({"%": 1}, small=True)
METRES = Quantity({"m": 1})
PLAIN = Quantity({})

Table = pd.DataFrame | None
_BARE = r"[+-]?[0-9]+(?:\.[0-9]+)?"
_PARTS = (
    r"^(?P<before>[^0-9.,+-]*?) *(?P<sign>[+-]?)(?P<digits>(?:[0-9][0-9.,' ]*|[.,])?[0-9][.,]?)"
    r"(?P<exponent>(?:[eE][+-]?[0-9]+)?) *(?P<after>(?:[^0-9.,].*)?)$"
)
_CURRENCY = (
    r"(?!MIL|MIO|MLN|MRD|BIL|BLN|TSD)[A-Z]{3}"  # a code, but no word for a thousand or a million
    r"|[A-Z]{0,2}[$€£¥₱₹৳₦]|F?CFA|Tk|Rs\.?|(?i:euros?|dollars?|gourdes?|pesos?|reais)"
)
_OWN_UNIT = "[0-9][ \xa0]*[a-df-zA-DF-Z\u0400-\u1fff\u3000-\ud7ff]"  # e starts an exponent
_MARKS = {".": "point", ",": "comma"}


def _written_with(decimal: str) -> str:
    """The pattern of digits with this decimal mark, grouped in the Western or the Indian way."""
    mark, group = re.escape(decimal), re.escape("," if decimal == "." else ".")
    western = rf"[1-9][0-9]{{0,2}}(?:(?:{group}[0-9]{{3}})+|(?:[ '][0-9]{{3}})+)"
    indian = rf"[1-9][0-9]?(?:{group}[0-9]{{2}})+{group}[0-9]{{3}}"
    return rf"(?:[0-9]*|{western}|{indian})(?:{mark}[0-9]*)?"


def read_numbers(
    cells: pd.Series, quantity: Quantity, key: str, decimal: str | None = None, table: Table = None
) -> "pd.Series[float]":
    """A column's numbers, NaN where blank. `key` is the study's table, for messages.

    "1,346" and "1.346" can each be read two ways. They are settled by `decimal`, then by the rest
    of the column, then by the rest of its `table`, and are otherwise refused.
    """
    numbers = np.full(len(cells), np.nan)
    is_given = cells.notna().to_numpy()
    is_number = is_given & pd.api.types.is_numeric_dtype(cells)
    if cells.dtype == object:  # a sheet's column mixes true numbers with text
        is_number = np.array([type(cell) in (int, float) for cell in cells], dtype=bool)
    numbers[is_number] = cells.array[is_number]
    text = cells[is_given & ~is_number].astype("string").str.strip()
    if len(text):
        read = _read_text(text, quantity, key, decimal, table)
        numbers[is_given & ~is_number] = read.reindex(text.index)
    if (endless := np.abs(numbers) > 1e30).any():
        complaint = "which is too large. Fix it, or leave it empty."
        raise CellError(pd.Series(endless, cells.index), complaint)
    factor = split_area_unit(cells.name)[1] if quantity is AREA_M2 else None
    if factor and factor != 1:
        has_own_unit = cells.astype("string").str.contains(_OWN_UNIT, na=False)
        numbers[~has_own_unit.to_numpy(bool)] *= factor
    return pd.Series(numbers, cells.index, name=cells.name)


def decimal_mark_in(table: pd.DataFrame) -> str | None:
    """The decimal mark that a table's columns of numbers show, if they agree on one."""
    shown = set()
    for _, cells in table.head(1000).items():
        text = cells[cells.map(lambda cell: isinstance(cell, str)).astype(bool)].astype("string")
        digits = text[text.str.fullmatch(r"-?[0-9][0-9.,]*")]
        if len(digits) > len(text) / 2:
            point, comma = (digits.str.fullmatch(f"-?{_written_with(mark)}") for mark in _MARKS)
            shown |= {m for m, only in ((".", point & ~comma), (",", comma & ~point)) if only.any()}
    return shown.pop() if len(shown) == 1 else None


def _read_text(
    text: "pd.Series[str]", quantity: Quantity, key: str, decimal: str | None, table: Table
) -> "pd.Series[float]":
    # The usual case, bare numbers with decimal points, needs no taking apart.
    is_bare = decimal != "," and text.str.fullmatch(_BARE).all()
    if is_bare and (quantity.small or decimal or not _may_be_grouped(text)):
        return text.str.lstrip("+").astype("float64[pyarrow]").astype(float)
    text = text.str.normalize("NFKC").str.replace("[−–]", "-", regex=True).str.replace("’", "'")
    wordy = text[~text.str.contains("[0-9]")]
    text = text.drop(wordy.index[wordy.map(plain).isin(["", *UNKNOWN])])
    parts = text.str.extract(_PARTS)
    factor = _unit_factors(parts, quantity, key)
    decimal = _settle_decimal(parts["digits"], quantity.small, key, decimal, table)
    bare = parts["digits"].str.replace("[ ',]" if decimal == "." else "[ '.]", "", regex=True)
    return (parts["sign"] + bare.str.replace(",", ".") + parts["exponent"]).astype(float) * factor


def _may_be_grouped(bare: "pd.Series[str]") -> bool:
    """Whether there are points, and every one of them could mark thousands."""
    pointed = bare[bare.str.contains(".", regex=False)]
    return bool(len(pointed) and pointed.str.fullmatch(r"[+-]?[1-9][0-9]{0,2}\.[0-9]{3}").all())


def _unit_factors(parts: pd.DataFrame, quantity: Quantity, key: str) -> "pd.Series[float]":
    no_number = f"which is not a number. Fix it, or leave the row out with {key} where."
    if (unread := parts["digits"].isna()).any():
        raise CellError(unread, no_number)
    unit = (parts["before"] + parts["after"]).str.strip()
    if quantity.money:
        is_currency = unit.map(re.compile(_CURRENCY).fullmatch).astype(bool)
        if (unknown := (unit != "") & ~is_currency).any():
            raise CellError(unknown, no_number)
        currencies = unit[unit != ""].unique()
        if len(currencies) > 1:
            complaint = f"but other rows are in {currencies[0]}. Use one currency."
            raise CellError(unit == currencies[1], complaint)
        return pd.Series(1.0, parts.index)
    factors = {"": 1.0, **quantity.units}
    of_families = [word for word in unit.unique() if plain(word) in FAMILIES.units]
    if quantity is PEOPLE and (families := unit.isin(of_families)).any():
        fix = "Write the number of people."
        if key in ("[candidates]", "[existing]"):
            fix = f"Give the people in a family with {key} capacity_scale."
        raise CellError(families, f"which is not a number of people. {fix}")
    factor = unit.map({word: factors.get(plain(word) or word, np.nan) for word in unit.unique()})
    if (unknown := factor.isna() | (parts["before"] != "")).any():
        raise CellError(unknown, no_number)
    if (factor != 1).any() and (bare := unit == "").any():
        raise CellError(bare, "with no unit, while other rows give one. Give each its unit.")
    return factor.astype(float)


def _settle_decimal(
    digits: "pd.Series[str]", is_small: bool, key: str, decimal: str | None, table: Table
) -> str:
    fits = {mark: digits.str.fullmatch(_written_with(mark)) for mark in _MARKS}
    if (neither := ~(fits["."] | fits[","])).any():
        raise CellError(neither, "which is not a number. Fix its commas, points or spaces.")
    if decimal:
        if not fits[decimal].all():
            raise CellError(~fits[decimal], f'but {key} decimal is "{decimal}". Fix one of them.')
        return decimal
    if not (possible := [mark for mark in _MARKS if fits[mark].all()]):
        usual = max(_MARKS, key=lambda mark: fits[mark].sum())
        complaint = f"but other rows have a decimal {_MARKS[usual]}. Write them all one way."
        raise CellError(~fits[usual], complaint)
    seen = [mark for mark in _MARKS if digits.str.contains(mark, regex=False).any()]
    if len(possible) == 1 or not seen:
        return possible[0]
    if len(seen) == 1:
        if is_small:
            return seen[0]
        # Other columns may show that a mark groups thousands, but never that it does not:
        # coordinates are often pasted, with their points, into a sheet that writes 1.346 for 1346.
        if table is not None and (elsewhere := decimal_mark_in(table)) and elsewhere != seen[0]:
            return elsewhere
    raise CellError(
        digits.str.contains("[.,]"),
        "which can be read as thousands or as a decimal. "
        f'Say which mark is the decimal with {key} decimal = "." or ",".',
    )
