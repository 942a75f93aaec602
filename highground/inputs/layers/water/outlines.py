"""Close the outline of a river or lake that the edge of an extract has cut."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from highground.arrays import Shapes
from highground.inputs.formats.features import single_parts

# With longer gaps, one bank may be missing, and the land in its bends would become water.
MOST_GAPS = 0.5  # of the length of the banks
SMALL_BEND_M = 20.0  # reeds and jetties do not make a bank longer


def closed(banks: BaseGeometry) -> BaseGeometry:
    """The water between the banks, or an empty shape if it is not clear on which side it lies."""
    lines = single_parts(np.array([shapely.line_merge(banks)]))[0]
    open_lines = lines[~shapely.is_closed(lines)]
    gaps = _gaps(np.concatenate([shapely.get_point(open_lines, at) for at in (0, -1)]))
    banks_m = shapely.length(shapely.simplify(open_lines, SMALL_BEND_M)).sum()
    if sum(gap.length for gap in gaps) > MOST_GAPS * banks_m:
        return shapely.Polygon()
    return shapely.build_area(shapely.union_all([*lines, *gaps]))


def _gaps(ends: Shapes) -> list[shapely.LineString]:
    """Straight lines that pair the loose ends, the nearest two first."""
    first, second = np.triu_indices(len(ends), 1)
    gaps, is_taken = [], np.zeros(len(ends), dtype=bool)
    for at in np.argsort(shapely.distance(ends[first], ends[second])):
        if not is_taken[pair := [first[at], second[at]]].any():
            is_taken[pair] = True
            gaps.append(shapely.LineString(ends[pair]))
    return gaps
