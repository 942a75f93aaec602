"""Coordinate systems: the one that a study works in, and the way to it."""

from functools import lru_cache, partial
from typing import TypeGuard, TypeVar

import numpy as np
import shapely
from numpy.typing import ArrayLike
from pyproj import CRS, Geod, Transformer
from pyproj.exceptions import ProjError
from shapely.geometry.base import BaseGeometry

from highground.arrays import Floats, Shapes
from highground.errors import InputError
from highground.inputs.datum_grids import installed_grids_only
from highground.inputs.findings import quoted
from highground.inputs.loaded import Bounds
from highground.inputs.longitudes import full_turn, nearest_to

_Shaped = TypeVar("_Shaped", Shapes, BaseGeometry)

WGS84 = CRS.from_epsg(4326)
MOST_DISTORTION = 0.02


def parse_crs(text: str, key: str) -> CRS:
    try:
        return CRS(text)
    except ProjError:
        fix = 'Give an EPSG code, as in "EPSG:32618".'
        raise InputError(f"{key} crs is {quoted(text)}, which is unknown. {fix}") from None


def is_usable(crs: CRS | None) -> TypeGuard[CRS]:
    return bool(crs and (crs.is_geographic or crs.is_projected) and "Undefined" not in crs.name)


def crs_name(crs: CRS) -> str:
    """As in "EPSG:4326 (WGS 84)"."""
    code = crs.to_authority(min_confidence=90)
    return f"{':'.join(code)} ({crs.name})" if code else crs.name


@installed_grids_only()
def project_xy(x: Floats, y: Floats, source: CRS, target: CRS) -> tuple[Floats, Floats]:
    """The same points in another CRS. One that has no place in it is infinite."""
    return _transformer(source, target).transform(x, y)


@lru_cache(maxsize=32)
def _transformer(source: CRS, target: CRS) -> Transformer:
    """Finding one costs milliseconds, so each is kept."""
    try:
        return Transformer.from_crs(source, target, always_xy=True)
    except ProjError:
        fix = "Fix that layer's crs."
        raise InputError(f"{source.name} cannot be converted to {target.name}. {fix}") from None


def project(shapes: _Shaped, source: CRS, target: CRS) -> _Shaped:
    """The same shapes in another CRS. A vertex that has no place in it lands far away."""
    if source == target:
        return shapes

    def move(xy: Floats) -> Floats:
        x, y = xy.T
        if source.is_geographic and full_turn(target) is None:
            # The two halves of a shape that was cut at 180 must meet again exactly.
            x = np.where(x == -180, 180, x)
        moved = np.column_stack(project_xy(x, y, source, target))
        return np.where(np.isfinite(moved), moved, 1e9)

    return shapely.transform(shapes, move)


def project_box(box: ArrayLike, source: CRS, target: CRS) -> Bounds:
    """The box in `target` that holds a box in `source`.

    Across the 180th meridian it stays small: one of its longitudes is then beyond 180 or -180.
    """
    x, y = _lattice(box, source, target)
    is_placed = np.isfinite(x) & np.isfinite(y)
    if not is_placed.any():
        return (np.inf,) * 4
    x, y = x[is_placed], y[is_placed]
    if turn := full_turn(target):
        x = nearest_to(x, x[len(x) // 2], turn)
        x -= turn * round((x.min() + x.max()) / 2 / turn) if target.is_geographic else 0
    return float(x.min()), float(y.min()), float(x.max()), float(y.max())


def is_cut(box: ArrayLike, source: CRS, target: CRS) -> bool:
    """Whether the edge of `target`'s map of the world runs through a box in `source`."""
    x, y = _lattice(box, source, target)
    if not (np.isfinite(x).all() and np.isfinite(y).all()):
        return False
    steps = np.hypot(np.diff(x), np.diff(y))
    return bool(steps.max() > 50 * np.median(steps) > 0)


def _lattice(box: ArrayLike, source: CRS, target: CRS) -> tuple[Floats, Floats]:
    west, south, east, north = np.asarray(box, dtype=float)
    x, y = np.meshgrid(np.linspace(west, east, 33), np.linspace(south, north, 33))
    return project_xy(x, y, source, target)


def box_round(boxes: ArrayLike) -> Bounds:
    west, south, east, north = np.asarray(boxes, dtype=float).T
    return float(west.min()), float(south.min()), float(east.max()), float(north.max())


def describe_box(box: ArrayLike) -> str:
    """A box in degrees, for a message."""
    west, south, east, north = np.asarray(box, dtype=float)
    if not np.isfinite(west):
        return "no valid position"
    return f"longitude {west:.2f} to {east:.2f}, latitude {south:.2f} to {north:.2f}"


def named_crs(text: str) -> CRS:
    """The study's own `crs`, which must be in metres and be one that PostGIS knows."""
    crs = parse_crs(text, "The study's").to_2d()
    if not crs.is_projected or any(axis.unit_conversion_factor != 1 for axis in crs.axis_info):
        problem = f"is in {crs.axis_info[0].unit_name} units, not metres"
    elif (code := crs.to_epsg()) is None:
        problem = "has no EPSG code"
    else:
        return CRS.from_epsg(code)
    raise InputError(
        f"The study's crs {quoted(text)} {problem}. Remove it to work in the region's UTM zone. "
        "A file's own CRS goes under its layer."
    )


def working_crs(named: CRS | None, box: Bounds, file: str) -> CRS:
    """`named`, or the UTM zone of the centre of `box`, provided that it keeps distances true."""
    west, south, east, north = box
    zone = int(((west + east) / 2 + 180) % 360 // 6) + 1
    crs = named or CRS.from_epsg((32600 if south + north >= 0 else 32700) + zone)
    if named and is_cut(box, WGS84, named):
        raise InputError(
            f"The edge of {crs_name(crs)} runs through the region of {file}, at "
            f"{describe_box(box)}. Remove the study's crs to work in the region's UTM zone."
        )
    distortion = _distortion(crs, box)
    if not distortion <= MOST_DISTORTION:
        amount = f"by up to {distortion:.0%}" if distortion < 10 else "too much"
        fix = "Set a smaller [boundary], or give the study a crs that fits all of it."
        if named:
            fix = "Remove the study's crs to work in the region's UTM zone, or check that file."
        raise InputError(
            f"{crs_name(crs)} distorts distances {amount} in the region of {file}, "
            f"at {describe_box(box)}. {fix}"
        )
    return crs


def _distortion(crs: CRS, box: Bounds) -> float:
    """The greatest error in a step of 100 m north or east, at nine points of `box`."""
    west, south, east, north = box
    grids = np.meshgrid(np.linspace(west, east, 3), np.linspace(south, north, 3), [0.0, 90])
    lon, lat, azimuth = (grid.ravel() for grid in grids)
    step_lon, step_lat, _ = Geod(ellps="WGS84").fwd(lon, lat, azimuth, np.full(len(lon), 100.0))
    move = partial(project_xy, source=WGS84, target=crs)
    with np.errstate(invalid="ignore"):
        lengths = np.hypot(*np.subtract(move(step_lon, step_lat), move(lon, lat)))
    return float(np.abs(lengths / 100 - 1).max())
