"""Permanent water: the sea, and the rivers that are too large to ford."""

import numpy as np
import pandas as pd
import shapely

from highground.arrays import Floats
from highground.demo.bridges import FORDABLE_KM2
from highground.demo.rivers import Rivers

RIVER_M = 24.0
SEA_M = 3000.0
DRY_M = 3.0  # beside each road and building


def make_water(
    land: shapely.Polygon, rivers: Rivers, roads: pd.DataFrame, buildings: Floats
) -> pd.DataFrame:
    """A row for each polygon. Roads and buildings were drawn first, so the water gives way."""
    large = rivers.lines.geometries[rivers.catchment_km2[:, 0] >= FORDABLE_KM2]
    river = shapely.union_all(shapely.buffer(large, RIVER_M / 2, quad_segs=2)) & land
    sea = land.buffer(SEA_M, quad_segs=2) - land
    standing = np.concatenate(
        [roads["geometry"][roads["bridge"].isna()], shapely.points(buildings)]
    )
    tree, rows = shapely.STRtree(standing), []
    for name, water in (("river", river), ("sea", sea)):
        near = standing[tree.query(water, "dwithin", distance=DRY_M)]
        rest = water - shapely.union_all(shapely.buffer(near, DRY_M, quad_segs=2))
        rows += [(name, part) for part in shapely.get_parts(rest) if part.area > 0]
    return pd.DataFrame(rows, columns=["water", "geometry"])
