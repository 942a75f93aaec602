"""Headers of two rows, such as "Population" merged over "Male", "Female" and "Total".

A merged cell is saved as one filled cell and some empty ones, in a sheet as in its CSV export.
"""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from highground.inputs.formats.area_units import M2_IN
from highground.inputs.formats.words import KNOWN_HEADERS, UNKNOWN, plain, says

Cells = Sequence[Any]

# WKT, hexadecimal WKB, "latitude longitude", or degrees with minutes.
_POSITION = re.compile(
    r"(?i)(point|linestring|polygon) ?z?m? ?\(|^0[01][0-9a-f]{40}|\d\.\d+[ ,;]+-?\d+\.\d|\d ?°"
)
_DIGITS_OF_UNITS = re.compile(r"(?i)(?<=[a-z])\^?-?[12]\b|\b1?[, ]?000s?\b")  # km2, '000


class Header(NamedTuple):
    """The two cells above one column. Either may be empty."""

    upper: str
    lower: str

    @property
    def text(self) -> str:
        """As in "Population Total"."""
        return self.upper if self.upper == self.lower else f"{self.upper} {self.lower}".strip()


def with_row_below(header: Cells, below: Cells, data: Sequence[Cells]) -> list[Header] | None:
    """The headers, if the row below the header row is a part of them."""
    pairs = _pairs(header, below)
    if any(_POSITION.search(pair.lower) for pair in pairs):
        return None
    return _spread(pairs, data) or (pairs if _gives_units(pairs, data) else None)


def with_row_above(above: Cells, header: Cells, data: Sequence[Cells]) -> list[Header] | None:
    """The headers, if the header row needs the row above it to tell its columns apart."""
    pairs = _pairs(above, header)
    lower = [pair.lower for pair in pairs if pair.lower]
    is_title = not any(pair.upper for pair in pairs[1:])
    is_needed = (
        len(set(lower)) < len(lower)
        or any(pair.upper and not pair.lower for pair in pairs)
        or any(says(text, "everyone", "male", "female") for text in lower)
    )
    return _spread(pairs, data) if is_needed and not is_title else None


def _pairs(upper: Cells, lower: Cells) -> list[Header]:
    def text(cell: object) -> str:
        return re.sub(r"^Unnamed: \d+\w*$", "", " ".join(str(cell).split()))  # as pandas fills them

    return [Header(*map(text, pair)) for pair in zip_longest(upper, lower, fillvalue="")]


def _spread(pairs: list[Header], data: Sequence[Cells]) -> list[Header] | None:
    """With each upper cell over all its columns. None unless one covers two columns of numbers."""
    if any(_is_number(pair.lower) and not _is_year(pair.lower) for pair in pairs):
        return None
    groups: list[list[int]] = []
    for at in range(len(pairs)):
        if groups and _continues([pairs[member] for member in groups[-1]], pairs[at]):
            groups[-1].append(at)
        else:
            groups.append([at])
    stand_alone = [pairs[group[0]] for group in groups if len(group) == 1]
    if any(_is_year(pair.lower) for pair in stand_alone):
        return None
    # A row of data has a name beside its numbers, which may look like years.
    may_be_data = any(pair.upper and pair.lower not in ("", pair.upper) for pair in stand_alone)

    def names_numbers(at: int) -> bool:
        lower = pairs[at].lower
        is_name = plain(lower) not in ("", *UNKNOWN) and not (may_be_data and _is_year(lower))
        return is_name and _holds_numbers(data, at)

    if not any(sum(map(names_numbers, group)) > 1 for group in groups):
        return None
    return [Header(pairs[group[0]].upper, pairs[at].lower) for group in groups for at in group]


def _continues(group: list[Header], pair: Header) -> bool:
    first = group[0]
    if not (first.upper and first.lower and pair.lower):
        return False
    if pair.upper:
        return pair.upper == first.upper
    # Nothing marks where a merged cell ends, but a column such as "Latitude" is not a part of it.
    return plain(pair.lower) not in KNOWN_HEADERS or len(group) == 1 or says(pair.lower, "people")


def _gives_units(pairs: list[Header], data: Sequence[Cells]) -> bool:
    """Whether the lower row has only words, and one of them changes what a column's numbers are."""
    has_values = any(
        _is_number(lower) or re.search("[0-9#]", _DIGITS_OF_UNITS.sub("", lower))
        for _, lower in pairs
    )
    return not has_values and any(
        (M2_IN.get(plain(lower), 1) != 1 or says(lower, "households", "thousands") or "/" in lower)
        and plain(lower) not in UNKNOWN
        and _holds_numbers(data, at)
        for at, (_, lower) in enumerate(pairs)
    )


def _is_number(cell: object) -> bool:
    return bool(re.fullmatch(r"[-+]?\d[\d.,' \xa0\u202f]*(e[-+]?\d+)?", str(cell)))


def _is_year(text: str) -> bool:
    return bool(re.fullmatch(r"(19|20)\d\d", text))


def _holds_numbers(data: Sequence[Cells], at: int) -> bool:
    cells = [row[at] for row in data if at < len(row) and row[at] != ""]
    return sum(map(_is_number, cells)) > len(cells) / 2
