"""The exact area of polygons in each square of a grid, for millions of polygons.

By Green's theorem: an edge that runs east adds the ground below it, and one that runs west takes
it away. No polygon is clipped, which would take many times as long.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from highground.arrays import Floats, Ints, Shapes

SQUARES_AT_ONCE = 1_000_000
NOISE = 1e-12  # of a square: what rounding leaves outside a polygon


class Areas(NamedTuple):
    """One entry for each polygon and square that overlap. Rows count from the south."""

    polygon: Ints
    column: Ints
    row: Ints
    m2: Floats


def areas_in_squares(polygons: Shapes, side_m: float) -> Iterator[Areas]:
    """Squares have their corners on multiples of `side_m`. Yields a bounded number at a time."""
    first, size = _windows(polygons, side_m)
    squares = size.prod(axis=1)
    if len(whole := np.flatnonzero(squares == 1)):
        yield Areas(whole, first[whole, 0], first[whole, 1], shapely.area(polygons[whole]))
    crossing = np.flatnonzero(squares > 1)
    turn = np.cumsum(squares[crossing]) // SQUARES_AT_ONCE
    for some in np.split(crossing, np.flatnonzero(np.diff(turn)) + 1) if len(crossing) else ():
        areas = _areas(polygons[some], first[some], size[some], side_m)
        yield areas._replace(polygon=some[areas.polygon])


def squares_under(shapes: Shapes, side_m: float, margin_m: float = 0) -> tuple[Ints, Ints]:
    """Each shape's place in `shapes`, and the key of a square, for each square in its box."""
    first, size = _windows(shapes, side_m, margin_m)
    shape, nth = _counting(size.prod(axis=1))
    across, up = np.divmod(nth, size[shape, 1])
    return shape, key_of(first[shape, 0] + across, first[shape, 1] + up)


def key_of(column: Ints, row: Ints) -> Ints:
    return (column << 32) + row + (1 << 31)


def square_of(key: Ints) -> tuple[Ints, Ints]:
    return key >> 32, (key & 0xFFFFFFFF) - (1 << 31)


def _windows(shapes: Shapes, side_m: float, margin_m: float = 0) -> tuple[Ints, Ints]:
    """The south-west square of each shape's box, and the box's columns and rows."""
    boxes = (shapely.bounds(shapes) + np.array([-1, -1, 1, 1]) * margin_m) / side_m
    first = np.floor(boxes[:, :2]).astype(np.int64)
    return first, np.maximum(np.ceil(boxes[:, 2:]).astype(np.int64) - first, 1)


def _areas(polygons: Shapes, first: Ints, size: Ints, side_m: float) -> Areas:
    clockwise = shapely.orient_polygons(polygons, exterior_cw=True)
    rings, owner = shapely.get_rings(clockwise, return_index=True)
    xy, ring = shapely.get_coordinates(rings, return_index=True)
    owner, (width, height) = owner[ring], size.T
    top = first[:, 1] + height
    across, down = xy[:, 0] / side_m - first[owner, 0], top[owner] - xy[:, 1] / side_m
    start = np.flatnonzero((ring[:-1] == ring[1:]) & (across[:-1] != across[1:]))
    ends = across[start], across[start + 1], down[start], down[start + 1]
    edge, column, x0, x1, y0, y1 = _split(*ends)
    strip, row, y0, y1, x0, x1 = _split(y0, y1, x0, x1)
    polygon, column = owner[start[edge[strip]]], column[strip]
    row = row.clip(0, height[polygon] - 1)

    # All windows lie in one array, a column after another. Each column has a spare square below.
    column_owner, nth_column = _counting(width)
    lengths = height[column_owner] + 1
    tops = np.cumsum(lengths) - lengths
    at = tops[(np.cumsum(width) - width)[polygon] + column] + row
    above = (y0 + y1) / 2 - row
    change = np.bincount(at, (x1 - x0) * (1 - above), lengths.sum())
    change += np.bincount(at + 1, (x1 - x0) * above, lengths.sum())
    covered = np.cumsum(change)
    covered -= np.repeat(covered[tops] - change[tops], lengths)  # rounding must not add up
    covered[tops + lengths - 1] = 0

    found = np.flatnonzero(covered > NOISE)
    in_column = np.repeat(np.arange(len(lengths)), lengths)[found]
    return Areas(
        column_owner[in_column],
        (first[column_owner, 0] + nth_column)[in_column],
        (top[column_owner] - 1 + tops)[in_column] - found,
        np.asarray(covered[found] * side_m**2, float),
    )


def _split(
    a0: Floats, a1: Floats, b0: Floats, b1: Floats
) -> tuple[Ints, Ints, Floats, Floats, Floats, Floats]:
    """Cut segments where a is whole. Gives each part's segment, its whole a, and its two ends."""
    low = np.floor(np.minimum(a0, a1)).astype(np.int64)
    segment, nth = _counting(np.maximum(np.ceil(np.maximum(a0, a1)).astype(np.int64) - low, 1))
    slope = np.divide(b1 - b0, a1 - a0, np.zeros(len(a0)), where=a0 != a1)[segment]
    a0, a1, b0, b1, whole = a0[segment], a1[segment], b0[segment], b1[segment], low[segment] + nth
    start, end = a0.clip(whole, whole + 1), a1.clip(whole, whole + 1)
    return segment, whole, start, end, b0 + slope * (start - a0), b1 + slope * (end - a1)


def _counting(counts: Ints) -> tuple[Ints, Ints]:
    """For counts of 2 and 3: 0 0 1 1 1, and 0 1 0 1 2."""
    item = np.repeat(np.arange(len(counts)), counts)
    return item, np.arange(len(item)) - (np.cumsum(counts) - counts)[item]
