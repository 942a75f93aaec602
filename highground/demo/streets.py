"""The small roads: a ragged grid of streets in each place, and dead-end lanes off the roads."""

import numpy as np
import pandas as pd
import shapely
from numpy.random import Generator

from highground.arrays import Flags, Shapes
from highground.demo.chance import crumple, draw, noise
from highground.demo.flood import Flood
from highground.demo.settlements import Settlements

BLOCK_M = (125, 90)
STREETS_PER_CORNER = 1.5


def lay_streets(rng: Generator, flood: Flood, places: Settlements, corners: int) -> Shapes:
    """Streets, a block long each, that meet at about `corners` corners. Towns get the most."""
    blocks_per_extent = (corners / (places.extent**2).sum()) ** 0.5
    grids, owners = [], []
    for place, (centre, extent) in enumerate(zip(places.centres, places.extent, strict=True)):
        reach = int(1.7 * extent * blocks_per_extent) + 1
        lattice = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1).T
        blocks = np.concatenate([lattice[:, None] + [(0, 0), step] for step in ((0, 1), (1, 0))])
        angle = rng.uniform(0, np.pi)
        turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
        grids.append(centre + ((blocks + 0.3) * BLOCK_M) @ turn)
        owners.append(np.full(len(blocks), place))
    ends = crumple(rng, np.concatenate(grids).reshape(-1, 2), 900, 300, 0.03).reshape(-1, 2, 2)
    middles = ends.mean(axis=1)
    home, remoteness = places.nearest(middles)
    # Villages string out along their road; only larger places fill a grid.
    remoteness = (remoteness + 220 / places.extent[home]) * np.exp(0.25 * noise(rng, middles, 700))
    laid = (home == np.concatenate(owners)) & (flood.level_at(middles) < 1.6)
    laid &= rng.random(len(ends)) < 0.87
    wanted = int(corners * STREETS_PER_CORNER)
    central = np.flatnonzero(laid)[np.argsort(remoteness[laid], kind="stable")[: 2 * wanted]]
    streets = np.asarray(shapely.linestrings(ends[central]))
    return streets[_on_land(streets, flood)][:wanted]


def lay_lanes(
    rng: Generator, roads: pd.DataFrame, flood: Flood, places: Settlements, count: int
) -> Shapes:
    """Up to `count` lanes. Each leaves a road at a vertex and meets nothing, so adds two nodes."""
    lines = roads.loc[roads["bridge"].isna() & roads["ford"].isna(), "geometry"].to_numpy()
    points, line = shapely.get_coordinates(lines, return_index=True)
    inner = np.flatnonzero(line[:-2] == line[2:]) + 1
    _, remoteness = places.nearest(points[inner])
    at = inner[draw(rng, 1 / (1 + (remoteness / 250) ** 2), 5 * count)]
    along = points[at + 1] - points[at - 1]
    heading = np.arctan2(along[:, 1], along[:, 0]) + rng.choice([-1, 1], len(at)) * np.pi / 2
    heading = heading[:, None] + rng.normal(0, 0.25, (len(at), 4)).cumsum(axis=1)
    step_m = rng.lognormal(3.4, 0.45, (len(at), 1, 1))
    steps = step_m * np.stack([np.cos(heading), np.sin(heading)], axis=2)
    way = points[at, None] + np.insert(steps.cumsum(axis=1), 0, 0, axis=1)
    lanes = np.asarray(shapely.linestrings(way))

    way[:, 0] += 0.05 * steps[:, 0]  # step clear of the lane's own road
    clear = _on_land(lanes, flood)
    index = shapely.STRtree(roads["geometry"].to_numpy())
    clear[index.query(np.asarray(shapely.linestrings(way)), "intersects")[0]] = False
    lanes = lanes[clear]
    one, other = shapely.STRtree(lanes).query(lanes, "dwithin", distance=20)
    return np.delete(lanes, one[one > other])[:count]


def _on_land(lines: Shapes, flood: Flood) -> Flags:
    """Whether each line stays inside the region and out of the rivers."""
    on_land = np.asarray(shapely.contains_properly(flood.outline, lines))
    on_land[flood.rivers.lines.query(lines, "intersects")[0]] = False
    return on_land
