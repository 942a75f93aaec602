"""A study's inputs once read, checked and brought to one CRS: what the load stage takes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from shapely.geometry.base import BaseGeometry

from highground.arrays import Flags, Heights, Shapes
from highground.doubts import Notice
from highground.study.layers import WealthKind

Bounds = tuple[float, float, float, float]
Batches = Callable[[], Iterator[pd.DataFrame]]
MapKey = tuple[str, bool]  # the flood's name, and whether it is the map for walking
ROWS_A_BATCH = 100_000
SITE_COLUMNS = [
    *("kind", "site_id", "name", "list_position"),
    *("area_m2", "capacity", "cost", "age", "floor_m"),
]


def in_batches(frame: pd.DataFrame) -> Batches:
    """A frame that is in memory, as one that is streamed. Rows of one label stay together."""
    starts = np.flatnonzero(~frame.index.duplicated())[::ROWS_A_BATCH].tolist()
    return lambda: (frame.iloc[start:stop] for start, stop in pairwise([*starts, len(frame)]))


def in_memory(batches: Batches) -> Batches:
    """The same batches, which are made when they are first asked for, and then kept."""
    kept = cache(lambda: list(batches()))
    return lambda: iter(kept())


class FloodTile(NamedTuple):
    """The pixels of one grid cell, north row first. Depths are metres, and 0 where dry.

    The cell's south-west corner is (column * cell_m, row * cell_m).
    """

    column: int
    row: int
    depth_m: Heights  # by nearest neighbour
    deepest_m: Heights | None  # deepest source pixel touched; None if as depth_m
    permanent: Flags | None  # touches permanent water that has a depth; else None

    def lean(self) -> Self:
        """Without the arrays that would add nothing."""
        is_alike = self.touched_m is self.depth_m or np.array_equal(self.touched_m, self.depth_m)
        permanent = self.permanent if self.permanent is not None and self.permanent.any() else None
        return self._replace(deepest_m=None if is_alike else self.deepest_m, permanent=permanent)

    @property
    def touched_m(self) -> Heights:
        return self.depth_m if self.deepest_m is None else self.deepest_m

    def deeper(self, other: Self) -> "FloodTile":
        """The greater depth of the two, at each pixel."""
        marks = [tile.permanent for tile in (self, other) if tile.permanent is not None]
        depth_m, permanent = np.maximum(self.depth_m, other.depth_m), np.any(marks, axis=0)
        deepest_m = np.maximum(self.touched_m, other.touched_m)
        return FloodTile(self.column, self.row, depth_m, deepest_m, np.asarray(permanent)).lean()


@dataclass(frozen=True)
class FloodMap:
    """One flood map. `tiles()` streams every tile within the study's bounds that holds water."""

    extent: BaseGeometry  # the map's outline
    tiles: Callable[[], Iterator[FloodTile]]
    known: Shapes  # polygons where it gives a depth, or says that the ground is dry
    water: Shapes  # polygons that it marks as permanent water
    # Such a map is often cropped to its water, so people may walk beyond its edge.
    omits_dry_land: bool
    deepest_m: float
    pixel_m: float = 0.0  # the side of its coarsest pixels; 0 for polygons
    is_masked: bool = False  # in part, by its maker
    # The rest of the study's bounds. It is found once all the water is known.
    unknown: Shapes = field(default_factory=lambda: np.empty(0, dtype=object))


@dataclass(frozen=True)
class Inputs:
    """Every `geometry` column holds valid two-dimensional shapely geometry in EPSG:`srid`."""

    srid: int
    bounds: Bounds  # on multiples of cell_m; holds every cell, footprint and road
    outline: BaseGeometry  # as Region.outline gives it
    floods: dict[str, FloodMap]  # by flood name
    walking_floods: dict[str, FloodMap]  # by flood name, for those with a walking_path
    districts: pd.DataFrame  # district (None if unnamed), geometry; no overlaps; empty: no boundary
    # people (scaled), wealth (NaN if none), geometry (point or polygon), spread_m (0 if none),
    # is_home (they live on this very shape, and were not just spread over it)
    population: Batches
    people: float  # in the region
    spread_m: float  # the greatest
    is_fine_grained: bool  # the population's shapes are pixels or homes, too many to store
    wealth: Batches | None  # wealth, geometry (point or polygon)
    wealth_kind: WealthKind
    # kind, site_id, name, area_m2, capacity, cost, age ("old", "new"), floor_m, list_position,
    # geometry (point). What a row does not give is missing: dbt applies the defaults.
    sites: pd.DataFrame
    nodes: pd.DataFrame  # node_id (from 1), x, y
    # source, target, bridge, tunnel, is_raised, closes_in_flood, geometry (from source to target)
    arcs: pd.DataFrame
    water: Shapes  # permanent water, as small polygons that do not overlap
    channels: Shapes  # river beds that the flood maps show, likewise
    soft_ground: Shapes  # wetland and dry beds, likewise
    has_osm_data: bool
    warnings: tuple[str, ...] = ()
    notices: tuple[Notice, ...] = ()

    @property
    def maps(self) -> list[FloodMap]:
        return [*self.floods.values(), *self.walking_floods.values()]
