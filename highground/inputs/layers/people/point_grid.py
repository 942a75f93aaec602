"""The cells of a table whose points are the centres of a regular grid."""

import numpy as np
import shapely
from pyproj import CRS
from scipy.spatial import KDTree

from highground.arrays import Floats
from highground.inputs.formats.features import Features
from highground.inputs.projection import project

TOLERANCE = 0.05  # of a step, for coordinates that were rounded
LINES_FOR_OWN_STEP = 5  # with fewer rows or columns, the cells are taken to be square


def cell_areas_m2(points: Features, among: Features, crs: CRS) -> Floats | None:
    """Each point's cell, if the points `among` are a grid in their own CRS or in `crs`."""
    grid = among.geometry[shapely.get_type_id(among.geometry) == shapely.GeometryType.POINT]
    fits = []
    for frame in (among.crs, crs):
        xy = shapely.get_coordinates(project(grid, among.crs, frame))
        if steps := _steps(xy):
            in_steps = (xy - xy[0]) / steps
            fits.append((np.abs(in_steps - np.round(in_steps)).max(), steps, frame))
    if not fits:
        return None
    # A few points may pass for a grid in both, but they lie exactly on only one.
    _, (width, height), frame = min(fits, key=lambda fit: fit[0])
    x, y = shapely.bounds(project(points.geometry, points.crs, frame))[:, :2].T
    cells = np.asarray(shapely.box(x - width / 2, y - height / 2, x + width / 2, y + height / 2))
    return np.asarray(shapely.area(project(cells, frame, crs)))


def _steps(xy: Floats) -> tuple[float, float] | None:
    xy = np.unique(xy, axis=0)
    if len(xy) < 3:
        return None
    distances, _ = KDTree(xy).query(xy[:: len(xy) // 2000 + 1], k=2)
    nearest = np.asarray(distances)[:, 1].min()
    lines = [_lines(values, TOLERANCE * nearest) for values in xy.T]
    if lines[0] is None or lines[1] is None:
        return None
    gaps = [np.diff(lines[0]), np.diff(lines[1])]
    least = np.concatenate(gaps).min()
    x, y = (_step(own, own.min() if len(own) >= LINES_FOR_OWN_STEP else least) for own in gaps)
    # On a grid, the nearest two points are one step apart.
    return (x, y) if x and y and abs(min(x, y) / nearest - 1) < 2 * TOLERANCE else None


def _lines(values: Floats, tolerance: float) -> Floats | None:
    """Where the grid's columns or rows are. None if the values do not fall on lines."""
    ordered = np.sort(values)
    starts = np.r_[True, np.diff(ordered) > tolerance]
    ends = np.r_[starts[1:], True]
    first, last = ordered[starts], ordered[ends]
    return (first + last) / 2 if (last - first <= tolerance).all() else None


def _step(gaps: Floats, least: float) -> float | None:
    """The step that every gap is a multiple of. Rounding errors cancel in the sum of the gaps."""
    if not len(gaps):
        return least
    short = gaps[gaps < 10.5 * least] if gaps.min() < 10.5 * least else gaps
    step = float(short.sum() / np.round(short / least).sum())
    return step if (np.abs(short / step - np.round(short / step)) < 2 * TOLERANCE).all() else None
