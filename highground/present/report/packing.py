"""Rows as compact JSON, which scripts/unpack.js reads back."""

from base64 import b64encode
from collections.abc import Sequence
from typing import Any

import numpy as np

from highground.service.results import Rows

# Decimal places, by column. Any other fraction keeps four significant digits, so that a little
# water or a little risk is never rounded to none.
_PLACES = {
    **dict.fromkeys(("x", "y", "length_m", "in_water_m"), 0),
    **dict.fromkeys(("minutes", "cost"), 2),
    **dict.fromkeys(("people", "people_filled", "demand", "need"), 3),
    **dict.fromkeys(("people_in_water", "people_in_deep_water"), 3),
    **dict.fromkeys(("latitude", "longitude"), 5),
}


def pack(rows: Rows, without: Sequence[str] = ()) -> dict[str, Any]:
    """Column by column. A column of few values becomes a string, with a letter for each row."""
    if not rows:
        return {}
    columns = zip(rows[0]._fields, zip(*rows, strict=True), strict=True)
    return {name: _coded(_plain(name, values)) for name, values in columns if name not in without}


def as_text(binary: bytes | None) -> str | None:
    return None if binary is None else b64encode(binary).decode()


def as_runs(ids: Sequence[int]) -> list[int]:
    """Ids as pairs: the gap since the last run of consecutive ids, and this run's length."""
    ordered = np.sort(ids)
    breaks = np.flatnonzero(np.diff(ordered) > 1)
    starts, ends = ordered[np.r_[0, breaks + 1]], ordered[np.r_[breaks, -1]] + 1
    return [int(step) for step in np.diff(np.column_stack([starts, ends]).ravel(), prepend=0)]


def _plain(name: str, values: Sequence[Any]) -> list[Any]:
    sample = next((value for value in values if value is not None), None)
    if isinstance(sample, bytes):
        return [as_text(value) for value in values]
    if not isinstance(sample, float):
        return list(values)
    style = f".{_PLACES[name]}f" if name in _PLACES else ".4g"
    rounded = (value and float(format(value, style)) for value in values)
    return [int(value) if value is not None and value.is_integer() else value for value in rounded]


def _coded(values: list[Any]) -> Any:
    distinct = list(dict.fromkeys(values))
    if len(distinct) > min(26, len(values) / 2):
        return values
    letters = {value: chr(ord("a") + code) for code, value in enumerate(distinct)}
    return {"values": distinct, "codes": "".join(map(letters.__getitem__, values))}
