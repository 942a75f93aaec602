"""Longitudes repeat every 360 degrees: 181 and -179 are one place. Some projections repeat too."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from highground.arrays import Floats
from highground.inputs.datum_grids import installed_grids_only
from highground.inputs.loaded import Bounds


@lru_cache(maxsize=32)
@installed_grids_only()
def full_turn(crs: CRS) -> float | None:
    """How much x grows on the way round the Earth, if that is the same at every latitude."""
    if crs.is_geographic:
        return round(math.tau / crs.axis_info[0].unit_conversion_factor, 6)
    if crs.geodetic_crs is None or (turn := full_turn(crs.geodetic_crs)) is None:
        return None
    try:
        move = Transformer.from_crs(crs.geodetic_crs, crs, always_xy=True).transform
    except ProjError:
        return None
    x, _ = move(*np.meshgrid(np.linspace(-0.49, 0.49, 99) * turn, [0.0, 40.0]))
    if not np.isfinite(x).all():
        return None
    steps = np.diff(x)
    step = float(np.median(steps))
    # Each of the two rows may jump once, at the edge of the map.
    is_even = np.count_nonzero(~np.isclose(steps, step, rtol=1e-9)) <= 2
    return 100 * step if is_even and step > 0 else None


def nearest_to(x: ArrayLike, centre: ArrayLike, turn: float | None) -> Floats:
    x = np.asarray(x, dtype=float)
    if turn is None:
        return x
    with np.errstate(invalid="ignore"):
        turns = np.round((x - np.asarray(centre, dtype=float)) / turn)
    return np.asarray(x - turn * np.where(np.isfinite(turns), turns, 0))


def together(x: ArrayLike, turn: float | None) -> Floats:
    """The same places, written so that they span as little as they can."""
    x = np.asarray(x, dtype=float)
    finite = x[np.isfinite(x)]
    if turn is None or not finite.size or np.ptp(finite) <= turn / 2:
        return x
    around = np.sort(finite % turn)
    gaps = np.diff(around, append=around[0] + turn)
    opposite = around[gaps.argmax()] + gaps.max() / 2
    return nearest_to(x, nearest_to(opposite + turn / 2, 0, turn), turn)


def side_by_side(boxes: ArrayLike) -> Floats:
    """Boxes in degrees, moved by whole turns so that neighbours across 180 lie together."""
    moved = np.array(boxes, dtype=float).reshape(-1, 4)
    placed = np.isfinite(moved).all(axis=1)
    middle = moved[placed, ::2].mean(axis=1)
    moved[placed, ::2] += 360 * np.round((together(middle, 360) - middle) / 360)[:, None]
    return moved


def within_180(box: Bounds) -> Bounds:
    """A box in longitudes from -180 to 180 that holds `box`. Across 180, it needs all of them."""
    west, south, east, north = box
    return (-180, south, 180, north) if west < -180 or east > 180 else box
