"""People who are counted twice, as when a file holds a city and its districts too."""

import json

import numpy as np
import pandas as pd
import shapely

from highground.arrays import Flags, Shapes
from highground.inputs.formats.features import Features
from highground.inputs.formats.words import POSITION_HEADERS, plain

MOST_LEVELS = 8  # a column with more values is no list of administrative levels
NOTICED_SHARE = 0.01


def counted_twice(shapes: Shapes) -> Flags:
    """Which shapes lie mostly inside another polygon. Of two alike, the second."""
    area = shapely.area(shapes)
    polygons = np.flatnonzero(area > 0)
    inside = np.zeros(len(shapes), dtype=bool)
    if len(polygons):
        tree = shapely.STRtree(shapely.point_on_surface(shapes))
        found, inner = tree.query(shapes[polygons], "contains")
        outer = polygons[found]
        smaller = (area[inner] < area[outer]) | ((area[inner] == area[outer]) & (inner > outer))
        inside[inner[smaller]] = True
    return inside


def one_level(features: Features) -> str | None:
    """A `where` that keeps the most polygons and counts nobody twice, if a column offers one."""
    best, most = None, 1
    for header, text in features.texts():
        levels = text.value_counts()
        for level in levels.index[levels > most] if 1 < len(levels) <= MOST_LEVELS else ():
            shapes = features.geometry[text.eq(level).to_numpy(bool, na_value=False)]
            is_more = len(shapes) > most and shapely.area(shapes).all()
            if is_more and not counted_twice(shapes).any():
                best, most = equality(header, str(level)), len(shapes)
    return best


def equality(header: str, value: str) -> str:
    """The `where` for one value of a column."""
    name = header if header.isidentifier() else '"' + header.replace('"', '""') + '"'
    return f"{name} = '" + value.replace("'", "''") + "'"


def doubt_double_counting(features: Features, people: "pd.Series[float]") -> None:
    """Doubt rows whose people are also in other rows."""
    inside = counted_twice(features.geometry)
    total = people.sum()
    if people[inside].sum() > NOTICED_SHARE * total:
        features.findings.doubt(
            "counted-twice",
            f"{features.file} counts people twice: {features.naming(inside)} are inside other "
            f"rows' polygons, and hold {people[inside].sum():,.0f} of its {total:,.0f} people.",
            ("To keep one level", where_line(one_level(features) or _without_outer(features))),
        )
    elif len(people) > 3 and (is_sum := np.isclose(people, total / 2, rtol=1e-4)).sum() == 1:
        others = _without(features, is_sum)
        features.findings.doubt(
            "counted-twice",
            f"{features.file} may count people twice: {features.naming(is_sum)} holds as many as "
            "all the others together.",
            ("If it is a total, delete it, or leave it out", where_line(others)),
        )


def where_line(condition: str | None) -> str:
    """The key for a condition, with ? for one that only the user can write."""
    return f"where = {json.dumps(condition or '?', ensure_ascii=False)}"


def _without_outer(features: Features) -> str | None:
    shapes, is_inner = features.geometry, counted_twice(features.geometry)
    inner = shapely.STRtree(shapely.point_on_surface(shapes[is_inner]))
    holders, _ = inner.query(shapes, "contains")
    return _without(features, np.isin(np.arange(len(shapes)), holders) & ~is_inner)


def _without(features: Features, unwanted: Flags) -> str | None:
    """A `where` that leaves out just these rows, if one value of a column marks them all."""
    for header, text in () if features.source.where else features.texts():
        is_usable = plain(header) not in POSITION_HEADERS and text.notna().all()
        if is_usable and np.array_equal(text == (value := text[unwanted].iloc[0]), unwanted):
            return f"not {equality(header, value)}"
    return None
