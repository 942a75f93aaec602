"""The region that a study covers, and whether each layer lies in it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike
from pyproj import CRS
from shapely.geometry.base import BaseGeometry

from highground.arrays import Flags, Floats, Shapes
from highground.errors import InputError
from highground.inputs import limits
from highground.inputs.formats.features import SWAPPED, Features, repaired
from highground.inputs.formats.rasters import Raster, Windows, windows_over
from highground.inputs.loaded import Bounds
from highground.inputs.longitudes import full_turn, nearest_to, together, within_180
from highground.inputs.projection import WGS84, box_round, describe_box, project, project_box
from highground.study.settings import Grid

FAR_M = 100_000.0  # nothing so far from the region can be meant for it
_PATCH_M = 3000.0


@dataclass(frozen=True)
class Region:
    """The boundary, or without one the box round the population."""

    crs: CRS
    area: BaseGeometry
    has_boundary: bool
    file: str  # that `area` comes from

    def __post_init__(self) -> None:
        shapely.prepare(self.area)

    def outline(self, cell_m: float) -> BaseGeometry:
        """Its boundary, or else a box of whole cells, as a snapshot's region is."""
        return self.area if self.has_boundary else shapely.box(*self.around(cell_m / 2))

    def around(self, margin_m: float) -> Bounds:
        west, south, east, north = self.area.bounds
        return west - margin_m, south - margin_m, east + margin_m, north + margin_m

    def degrees(self, margin_m: float = 0) -> Bounds:
        """The same, in longitudes from -180 to 180."""
        return within_180(project_box(self.around(margin_m), self.crs, WGS84))

    def is_near(self, features: Features, margin_m: float) -> Flags:
        """Which features' boxes reach the widened box. It is judged in their own CRS, as a
        projection makes nonsense of the far side of the Earth."""
        box = project_box(self.around(margin_m), self.crs, features.crs)
        return overlaps(shapely.bounds(features.geometry), box, features.crs)

    def place(self, features: Features) -> Features:
        """The features in the region's CRS, and valid there."""
        moved = project(features.geometry, features.crs, self.crs)
        return repaired(features.with_geometry(moved, self.crs))

    def refuse_swapped(self, features: Features) -> None:
        """Raise for rows that are far away, but would be inside with x and y exchanged."""
        x, y = shapely.bounds(features.geometry)[:, :2].T
        box = project_box(self.around(0), self.crs, features.crs)
        is_far = ~self.is_near(features, FAR_M)
        swapped = is_far & overlaps(np.column_stack([y, x, y, x]), box, features.crs)
        cause = SWAPPED.format(key=features.key)
        features.refuse(swapped, f"the position is far from the region. {cause}")

    def touching(self, features: Features, why: str) -> Features:
        """The features that reach into it, in its CRS. There must be some. Others are counted."""
        placed = self.place(features.only(self.is_near(features, 1000)))
        placed = placed.only(shapely.intersects(self.area, placed.geometry))
        if not len(placed):
            raise self.missed_by(features)
        features.leave_out(~features.is_in(placed), why, harmless=True)
        return placed

    def windows(self, rasters: Sequence[Raster], bounds: Bounds, key: str) -> Windows:
        """The parts of some rasters that reach into `bounds`. There must be some."""
        if windows := windows_over(rasters, bounds, self.crs):
            return windows
        raise self.apart_from(rasters[0].dataset.name, box_round([r.box for r in rasters]), key)

    def share_beyond(self, windows: Windows) -> float:
        covered = shapely.union_all([raster.outline(part, self.crs) for raster, part in windows])
        return float(self.area.difference(covered).area / self.area.area)

    def apart_from(self, file: str, box: ArrayLike, key: str) -> InputError:
        """The error for a layer that misses the region. `box` is the layer's, in degrees."""
        own = project_box(self.around(0), self.crs, WGS84)
        return InputError(
            f"{file} does not overlap the region: it is at {describe_box(box)}, and "
            f"{self.file} at {describe_box(own)}. Check {key} path and crs."
        )

    def missed_by(self, features: Features) -> InputError:
        """The same, for features."""
        return self.apart_from(features.file, box_of(features), features.key)


def overlaps(boxes: ArrayLike, box: Bounds, crs: CRS | None = None) -> Flags:
    """Which of `boxes` touch `box`. Given their `crs`, each may write longitudes its own way."""
    west, south, east, north = np.asarray(boxes, dtype=float).reshape(-1, 4).T
    with np.errstate(invalid="ignore"):  # a box with no valid position touches nothing
        middle = (west + east) / 2
        shift = nearest_to(middle, (box[0] + box[2]) / 2, full_turn(crs) if crs else None) - middle
    west, east = west + shift, east + shift
    return np.asarray((west <= box[2]) & (east >= box[0]) & (south <= box[3]) & (north >= box[1]))


def box_of(features: Features) -> Bounds:
    """The box round features, in degrees. Across the 180th meridian, it goes beyond 180 or -180."""
    west, south, east, north = shapely.total_bounds(features.geometry)
    turn = full_turn(features.crs)
    if turn and east - west > turn / 2:
        x = together(shapely.get_coordinates(features.geometry)[:, 0], turn)
        if x.min() < x.max():  # else it is a band round the whole Earth
            west, east = x.min(), x.max()
    return project_box((west, south, east, north), features.crs, WGS84)


def at_null_island(features: Features) -> Flags:
    """Which features are the point (0, 0), which is what a failed look-up leaves."""
    return np.asarray((shapely.bounds(features.geometry) == 0).all(axis=1))


def refuse_strays(features: Features) -> None:
    """Raise for the odd row that lies so far from the rest that the grid would be enormous."""
    fix = f"Fix its coordinates, leave it out with {features.key} where, or add a [boundary]."
    if features.crs.is_geographic:
        features.refuse(at_null_island(features), f"(0, 0) is not a real position. {fix}")
    xy = shapely.bounds(features.geometry)[:, :2]
    offset = np.column_stack([together(xy[:, 0], full_turn(features.crs)), xy[:, 1]])
    offset = np.abs(offset - np.median(offset, axis=0))
    if features.crs.is_geographic:
        offset *= 111_000
    distance_m = np.hypot(*offset.T)
    usual_m = np.quantile(distance_m, 0.9, method="lower")
    strays = distance_m > FAR_M + 5 * usual_m
    if strays.any():
        x, y = xy[strays][0]
        features.refuse(strays, f"({x:.10g}, {y:.10g}) is far from all the other rows. {fix}")


def enforce_grid_limits(bounds: Bounds, grid: Grid, file: str) -> None:
    west, south, east, north = bounds
    area_m2 = (east - west) * (north - south)
    size = f"{(east - west) / 1e3:,.0f} by {(north - south) / 1e3:,.0f} km"
    subject = f"The region of {file} is {size}:"
    fix = "Set a smaller [boundary], or raise [grid] {}."
    limits.CELLS.enforce(area_m2 / grid.cell_m**2, subject, fix.format("cell_m"))
    limits.PIXELS.enforce(area_m2 / grid.pixel_m**2, subject, fix.format("pixel_m"))


def cut_to(shapes: Shapes, area: BaseGeometry) -> Shapes:
    """What lies in `area` of each shape, which may be nothing."""
    shapely.prepare(area)
    inside = np.where(shapely.intersects(area, shapes), shapes, np.array([shapely.Polygon()]))
    crossing = ~shapely.covers(area, inside) & ~shapely.is_empty(inside)
    inside[crossing] = shapely.intersection(shapes[crossing], area)
    return inside


def share_inside(shapes: Shapes, area: BaseGeometry) -> Floats:
    shapely.prepare(area)
    share = shapely.intersects(area, shapes).astype(float)
    maybe = np.flatnonzero((share > 0) & (shapely.area(shapes) > 0))
    crossing = maybe[~shapely.contains(area, shapes[maybe])]
    # A border has thousands of vertices. Cutting it into patches first is many times quicker.
    patch = (shapely.bounds(shapes[crossing])[:, :2] // _PATCH_M) @ [1e6, 1]
    for number in np.unique(patch):
        members = crossing[patch == number]
        nearby = shapely.intersection(area, shapely.box(*shapely.total_bounds(shapes[members])))
        inside = shapely.intersection(shapes[members], nearby)
        share[members] = shapely.area(inside) / shapely.area(shapes[members])
    return share
