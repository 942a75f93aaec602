"""Positions in one column, as KoboToolbox and ODK write them: "lat lon altitude accuracy"."""

import re

import numpy as np
import pandas as pd
import shapely

from highground.arrays import Shapes
from highground.inputs.formats.rows import Rows, as_text
from highground.inputs.formats.words import plain

_NUMBER = r"[-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?"
_DEGREES = r"[-+]?\d{1,3}(?:[.,]\d+)?"
# A comma with no space after it separates two numbers only if they have decimal points.
_GAP = r"(?:[,;]?\s+|;|(?<=\d),(?=[-+]|\d+\.))"
_GEOPOINT = rf"^\(?({_DEGREES}){_GAP}({_DEGREES})(?:{_GAP}{_NUMBER}){{0,2}}\)?$"


def geopoint_column(rows: Rows) -> pd.Series | None:
    """The only column whose cells have all four numbers, which can be nothing else."""
    whole = rf"-?\d\d?\.\d+ -?\d{{1,3}}\.\d+ {_NUMBER} {_NUMBER}"
    found = []
    for _, column in rows.values.items():
        cells = as_text(column.head(50)).dropna()
        if len(cells) and cells.str.fullmatch(whole).mean() > 0.5:
            found.append(column)
    return found[0] if len(found) == 1 else None


def holds_geopoints(column: pd.Series) -> bool:
    """Whether a column of positions has such numbers, and not WKT."""
    return any(re.match(_GEOPOINT, cell) for cell in as_text(column.head(50)).dropna())


def from_geopoints(rows: Rows, column: pd.Series) -> Shapes:
    """Points in longitude and latitude. Latitude is first, unless the header says otherwise."""
    parts = as_text(column).astype(object).str.extract(_GEOPOINT)
    rows.refuse(
        parts[0].isna(),
        'which is not a position such as "18.45 -73.55". '
        f"Fix it, or leave the row out with {rows.key} where.",
        column,
    )
    first, second = (parts[at].str.replace(",", ".").to_numpy(float) for at in (0, 1))
    if re.search(r"(lon|lng).*lat|(^|_)x_?y($|_)", plain(column.name)):
        rows.findings.note(f"{column.name} is read as longitude, then latitude")
        return np.asarray(shapely.points(first, second))
    rows.findings.note(f"{column.name} is read as latitude, then longitude")
    return np.asarray(shapely.points(second, first))
