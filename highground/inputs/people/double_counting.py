"""People who are counted twice, as when a file holds a city and its districts too."""

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from highground.inputs.formats.features import Features
from highground.inputs.formats.rows import as_text

MOST_LEVELS = 8  # a column with more values is no list of administrative levels
NOTICED_SHARE = 0.01


def counted_twice(shapes: NDArray[np.object_]) -> NDArray[np.bool_]:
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
    for header, column in features.values.items():
        text = as_text(column)
        levels = text.value_counts()
        for level in levels.index[levels > most] if 1 < len(levels) <= MOST_LEVELS else ():
            shapes = features.geometry[text.eq(level).to_numpy(bool, na_value=False)]
            if (
                len(shapes) > most
                and shapely.area(shapes).all()
                and not counted_twice(shapes).any()
            ):
                best, most = equality(str(header), str(level)), len(shapes)
    return best


def equality(header: str, value: str) -> str:
    """The `where` for one value of a column."""
    name = header if header.isidentifier() else '"' + header.replace('"', '""') + '"'
    return f"{name} = '" + value.replace("'", "''") + "'"


def warn_of_double_counting(features: Features, people: "pd.Series[float]") -> None:
    """Warn if some rows' people are also in other rows."""
    inside = counted_twice(features.geometry)
    total = people.sum()
    if people[inside].sum() > NOTICED_SHARE * total:
        where = one_level(features)
        example = f' = "{where}"' if where else ""
        features.findings.warn(
            f"{features.file} counts people twice: {features.naming(inside)} are inside other "
            f"rows' polygons, and hold {people[inside].sum():,.0f} of its {total:,.0f} people. "
            f"Keep one level with [population] where{example}."
        )
    elif len(people) > 3 and (is_sum := np.isclose(people, total / 2, rtol=1e-4)).sum() == 1:
        features.findings.warn(
            f"{features.file} may count people twice: {features.naming(is_sum)} holds as many as "
            "all the others together. If it is a total, leave it out with [population] where."
        )
