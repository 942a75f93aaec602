"""Ground of any size and detail, as small polygons that do not overlap."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from highground.arrays import Flags, Floats, Shapes
from highground.inputs.formats.features import single_parts
from highground.inputs.loaded import Bounds

MOST_VERTICES = 400
SEAM_AT = 0.5013171  # off the middle, so that no line of a regular grid runs along a seam
SMALLEST_M = 50.0  # a box this small is not split again, however many shapes meet in it


class Patches:
    """Small polygons are quick to search, here and in PostGIS."""

    def __init__(self, polygons: Shapes | Sequence[BaseGeometry]) -> None:
        self.polygons = single_parts(np.array(polygons, dtype=object), dimensions=2)[0]
        self.tree = shapely.STRtree(self.polygons)

    @classmethod
    def covering(cls, shapes: Shapes, bounds: Bounds) -> "Patches":
        """The ground within `bounds` that any of `shapes` covers."""
        return cls([covered for _, covered in _boxes(shapes, bounds)])

    @classmethod
    def around(cls, shapes: Shapes, bounds: Bounds) -> "Patches":
        """The ground within `bounds` that none of `shapes` covers."""
        return cls([box.difference(covered) for box, covered in _boxes(shapes, bounds)])

    def __len__(self) -> int:
        return len(self.polygons)

    def within(self, area: BaseGeometry) -> "Patches":
        shapely.prepare(area)
        polygons = self.polygons[shapely.intersects(area, self.polygons)]
        crossing = ~shapely.contains(area, polygons)
        polygons[crossing] = shapely.intersection(polygons[crossing], area)
        return Patches(polygons)

    def touch(self, shapes: Shapes) -> Flags:
        return np.isin(np.arange(len(shapes)), self.tree.query(shapes, "intersects")[0])

    def share_of(self, shapes: Shapes) -> Floats:
        """For each point, line or polygon, the share of it that lies on this ground."""
        shape, patch = self.tree.query(shapes, "intersects")
        common = shapely.intersection(shapes[shape], self.polygons[patch])
        is_alike = shapely.get_dimensions(common) == shapely.get_dimensions(shapes[shape])
        shares = is_alike * _size(common) / _size(shapes[shape])
        # A point on a seam is in two patches.
        return np.minimum(np.bincount(shape, shares, len(shapes)), 1)

    def cut_from(self, shapes: Shapes) -> Shapes:
        """What is left of each shape without this ground."""
        left = shapes.copy()
        shape, patch = self.tree.query(shapes, "intersects")
        touched, starts = np.unique(shape, return_index=True)
        for at, patches in zip(touched, np.split(patch, starts[1:]), strict=False):
            left[at] = shapes[at] - shapely.union_all(self.polygons[patches])
        return left


def _size(shapes: Shapes) -> Floats:
    dimensions = shapely.get_dimensions(shapes)
    return np.choose(dimensions, [1.0, shapely.length(shapes), shapely.area(shapes)], mode="clip")


def _boxes(shapes: Shapes, bounds: Bounds) -> Iterator[tuple[BaseGeometry, BaseGeometry]]:
    """Split `bounds` until little is drawn in each box. Yields it, and what is covered in it."""
    west, south, east, north = bounds
    box = shapely.box(*bounds)
    edges = shapely.bounds(shapes).reshape(-1, 4)
    is_near = (edges[:, :2] < bounds[2:]).all(axis=1) & (edges[:, 2:] > bounds[:2]).all(axis=1)
    crosses = ((edges[:, :2] < bounds[:2]) | (edges[:, 2:] > bounds[2:])).any(axis=1)
    clipped = single_parts(shapely.intersection(shapes[is_near & crosses], box), dimensions=2)[0]
    shapes = np.concatenate([shapes[is_near & ~crosses], clipped])
    is_small = max(east - west, north - south) <= SMALLEST_M
    if is_small or shapely.get_num_coordinates(shapes).sum() <= MOST_VERTICES:
        yield box, shapely.union_all(shapes)
    elif east - west > north - south:
        seam = west + SEAM_AT * (east - west)
        yield from _boxes(shapes, (west, south, seam, north))
        yield from _boxes(shapes, (seam, south, east, north))
    else:
        seam = south + SEAM_AT * (north - south)
        yield from _boxes(shapes, (west, south, east, seam))
        yield from _boxes(shapes, (west, seam, east, north))
