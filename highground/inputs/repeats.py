"""What the searches for repeated people and repeated sites share."""

import numpy as np
import pandas as pd
import shapely

from highground.arrays import Ints, Shapes
from highground.inputs.formats.rows import Rows, as_text
from highground.inputs.formats.words import (
    HEADERS,
    KNOWN_HEADERS,
    MEANING_WORDS,
    UNKNOWN,
    folded,
    plain,
)

_COUNTERS = (*HEADERS["id"], *MEANING_WORDS["counter"])


def place_numbers(shapes: Shapes) -> Ints:
    """A number for each shape, which only equal shapes share."""
    numbers = np.arange(len(shapes))
    # Boxes are quick to compare, and most files have no two alike.
    maybe = np.flatnonzero(pd.DataFrame(shapely.bounds(shapes)).duplicated(keep=False))
    codes, _ = pd.factorize(shapely.to_wkb(shapely.normalize(shapes[maybe])))
    numbers[maybe] = len(shapes) + codes
    return numbers


def comparable(rows: Rows) -> pd.DataFrame:
    """Every cell as text without case, accents or spaces. The columns are numbered from 0."""
    columns = {}
    for at, (_, cells) in enumerate(rows.values.items()):
        codes, texts = pd.factorize(as_text(cells))
        columns[at] = np.array([*map(_comparable, texts), ""], dtype=object)[codes]
    return pd.DataFrame(columns, rows.index, dtype=object)


def _comparable(text: str) -> str:
    return "" if text[0].isalpha() and plain(text) in UNKNOWN else folded(text)


def id_columns(rows: Rows, named: str | None = None) -> list[int]:
    """The columns that only number the rows, which a row may get anew when it is pasted."""
    words = (*_COUNTERS, plain(named)) if named else _COUNTERS
    return [at for at, header in enumerate(rows.values.columns) if plain(header) in words]


def has_label(rows: Rows, skipped: list[int]) -> bool:
    """Whether a column that is not `skipped` has a different name for nearly every row."""
    for at, (header, cells) in enumerate(rows.values.items()):
        may_name = plain(header) in HEADERS["name"] or plain(header) not in KNOWN_HEADERS
        if may_name and at not in skipped:
            text = as_text(cells).dropna()
            if text.nunique() >= 0.9 * len(rows) and text.str.contains(r"[^\d.,+ eE-]").all():
                return True
    return False
