"""Water from the lines of an extract: the sea beside coasts, and outlines that its edge cuts."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from highground.arrays import Floats, Shapes
from highground.inputs.formats.features import Features, single_parts
from highground.inputs.loaded import Bounds

SIDE_STEP_M = 0.05
CLEAR_MAJORITY = 0.9
BARRIER_M = 10.0
# With longer gaps, one bank may be missing, and the land in its bends would become water.
MOST_GAPS = 0.5  # of the length of the banks
SMALL_BEND_M = 20.0  # reeds and jetties do not make a bank longer


def sea_beside(coast: Features, bounds: Bounds) -> Shapes:
    """The parts of `bounds` on the right of the lines, which have the land on their left."""
    box = shapely.box(*bounds)
    clipped = single_parts(shapely.intersection(coast.geometry, box), dimensions=1)[0]
    if not len(clipped):
        return np.empty(0, dtype=object)
    lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(clipped), directed=True))
    edges = shapely.union_all([*lines, *_to_the_edge(lines, bounds), box.boundary])
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(edges)))

    left, right = (_length_beside(lines, faces, side) for side in (1, -1))
    is_sea, is_land = (side > CLEAR_MAJORITY * (left + right) for side in (right, left))
    if (is_sea | is_land | (left + right == 0)).all():
        return np.asarray(faces[is_sea])
    coast.findings.decide(
        f"{coast.file}: the coastline has gaps, so sea cannot be told from land. The coast is read "
        "as a line that stops walks."
    )
    return np.asarray(shapely.buffer(lines, BARRIER_M / 2, quad_segs=2))


def _to_the_edge(lines: Shapes, bounds: Bounds) -> list[shapely.LineString]:
    """An extract cuts the coast short. Each loose end goes on to just beyond the nearest edge."""
    west, south, east, north = bounds
    open_lines = lines[~shapely.is_closed(lines)]
    ends = shapely.get_coordinates([shapely.get_point(open_lines, at) for at in (0, -1)])
    extensions = []
    for x, y in ends:
        ways_out = [(west - 1, y), (east + 1, y), (x, south - 1), (x, north + 1)]
        nearest = ways_out[np.argmin([x - west, east - x, y - south, north - y])]
        extensions.append(shapely.LineString([(x, y), nearest]))
    return extensions


def _length_beside(lines: Shapes, faces: Shapes, side: int) -> Floats:
    """For each face, the length of coast that has it on the left (1) or on the right (-1)."""
    xy, line = shapely.get_coordinates(lines, return_index=True)
    steps = np.diff(xy, axis=0)
    is_segment = (np.diff(line) == 0) & steps.any(axis=1)
    middles, steps = (xy[:-1] + steps / 2)[is_segment], steps[is_segment]
    lengths = np.hypot(*steps.T)
    to_left = steps[:, ::-1] * (-1, 1) / lengths[:, None]
    beside = shapely.points(middles + side * SIDE_STEP_M * to_left)
    face, segment = shapely.STRtree(np.asarray(beside)).query(faces, "contains")
    return np.bincount(face, lengths[segment], len(faces)).astype(float)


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
