"""The road network: easy ways between places, then streets, bridges and lanes."""

import numpy as np
import pandas as pd
import shapely
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components, dijkstra, minimum_spanning_tree

from highground.arrays import Flags, Floats, Ints, Shapes
from highground.demo.chance import crumple, draw, noise
from highground.demo.crossings import build_bridges, find_crossings
from highground.demo.flood import Flood
from highground.demo.rivers import STREAM_KM2
from highground.demo.settlements import Settlements
from highground.demo.terrain import Terrain, graph_of, length_m

HIGHWAYS = ("primary", "tertiary", "track")
STREET_SHARE = 0.55
"""Of the nodes that the country roads leave to be made, the share that goes to street grids."""
BLOCK_M = (125, 90)
STREETS_PER_CORNER = 1.5


def make_roads(
    rng: Generator, terrain: Terrain, flood: Flood, places: Settlements, nodes: int
) -> pd.DataFrame:
    """One connected network with about `nodes` nodes: geometry, highway, bridge and ford."""
    roads = _country_roads(rng, terrain, flood, places)
    crossings = find_crossings(roads["geometry"].to_numpy(), flood.rivers)
    spare = nodes - _count_nodes(roads) - 2 * len(crossings)
    streets = lay_streets(rng, flood, places, int(STREET_SHARE * max(spare, 0)))
    roads = pd.concat([roads, pd.DataFrame({"geometry": streets, "highway": "residential"})])
    roads = build_bridges(rng, _join(roads), flood.rivers)
    lanes = lay_lanes(rng, roads, flood, places, max(nodes - _count_nodes(roads), 0) // 2)
    lane_rows = pd.DataFrame({"geometry": lanes, "highway": "path"})
    return pd.concat([roads, lane_rows], ignore_index=True)


def _country_roads(
    rng: Generator, terrain: Terrain, flood: Flood, places: Settlements
) -> pd.DataFrame:
    """Join the towns, then the villages, then the hamlets, each using the roads already there."""
    cost = _building_cost(rng, terrain, flood)
    unbuilt = len(HIGHWAYS)
    rank = np.full(len(cost), unbuilt)
    everywhere = np.union1d(places.mesh_points, places.hamlets)
    stops = (places.mesh_points[: places.towns], places.mesh_points, everywhere)
    for level, loop_share in enumerate((0.5, 0.3, 0.12)):
        effort = np.where(rank < unbuilt, 0.25 * cost, cost)
        used = _connect(terrain, effort, stops[level], loop_share)
        rank[used & (rank == unbuilt)] = level

    built = rank < unbuilt
    edges, rank = terrain.edges[built], rank[built]
    points = _ease_bends(terrain.points, edges, 8.0**-rank)
    segments = np.asarray(shapely.linestrings(points[edges]))
    chains = [
        shapely.get_parts(shapely.line_merge(shapely.MultiLineString(list(segments[rank == r]))))
        for r in range(unbuilt)
    ]
    rounded = _round_corners(np.concatenate(chains))
    lines = shapely.transform(rounded, lambda at: crumple(rng, at, 420, 200, strength=0.035))
    highway = np.repeat(HIGHWAYS, [len(chain) for chain in chains])
    return pd.DataFrame({"geometry": lines, "highway": highway})


def _building_cost(rng: Generator, terrain: Terrain, flood: Flood) -> Floats:
    """For each mesh edge. Roads shun climbs, heights, deep water and, above all, river beds."""
    start, end = terrain.edges.T
    run_m = length_m(terrain.points, start, end)
    grade = np.abs(terrain.height_m[start] - terrain.height_m[end]) / run_m
    ground = (
        np.where(terrain.coast_m < 900, 0.5, 1) * np.exp(0.3 * noise(rng, terrain.points, 1_500))
        + 0.5 * terrain.height_m / terrain.height_m.mean()
        + 1.2 * flood.level_at(terrain.points).clip(min=0)
        + np.where(terrain.catchment_km2 >= STREAM_KM2, 6, 0)
        + 6 * (terrain.coast_m < 130)
    )
    return np.asarray(run_m * (ground[start] + ground[end] + (grade / 0.07) ** 2))


def _connect(terrain: Terrain, cost: Floats, stops: Ints, loop_share: float) -> Flags:
    """The mesh edges that join all stops, with the cheapest share of the other links as loops.

    One search from all stops at once gives each a territory. The cheapest edge across the border
    of two territories lies on the best way between their stops (Mehlhorn, 1988).
    """
    edges, count = terrain.edges, len(terrain.points)
    reach, previous, owner = dijkstra(
        graph_of(edges, cost, count), False, stops, return_predecessors=True, min_only=True
    )
    low, high = np.sort(owner[edges], axis=1).T
    links = pd.DataFrame({"low": low, "high": high, "cost": cost + reach[edges].sum(axis=1)})
    links = links[low != high].sort_values("cost", kind="stable").drop_duplicates(["low", "high"])
    pairs = links[["low", "high"]].to_numpy()
    tree = minimum_spanning_tree(graph_of(pairs, links["cost"].to_numpy(), count))
    needed = (tree + tree.T).tocsr()[pairs[:, 0], pairs[:, 1]] > 0
    loops = links.index[~needed][: int(loop_share * (~needed).sum())]

    used = np.zeros(len(edges), dtype=bool)
    used[links.index[needed].append(loops)] = True
    on_way = np.zeros(count, dtype=bool)
    front = edges[used].ravel()
    while len(front):
        on_way[front] = True
        front = previous[front][previous[front] >= 0].astype(np.intp)
    for one, other in (edges.T, edges.T[::-1]):
        used |= on_way[one] & (previous[one] == other)
    return used


def _ease_bends(points: Floats, edges: Ints, pull: Floats) -> Floats:
    """Draw each point towards its neighbours along the roads, the larger road pulling harder."""
    graph = graph_of(edges, pull, len(points))
    both_ways = graph + graph.T
    total = np.bincount(edges.ravel(), pull.repeat(2), len(points))[:, None]
    passing = np.bincount(edges.ravel(), minlength=len(points))[:, None] > 1
    return np.where(passing, 0.55 * points + 0.45 * (both_ways @ points) / total.clip(1e-9), points)


def _round_corners(lines: Shapes) -> Shapes:
    """Smooth by four-point subdivision, which keeps every vertex, and so every junction."""
    points, line = shapely.get_coordinates(lines, return_index=True)
    for _ in range(3):
        at = np.flatnonzero(line[:-1] == line[1:])
        before = np.where(np.roll(line, 1)[at] == line[at], at - 1, at)
        after = np.where(np.roll(line, -2)[at] == line[at], at + 2, at + 1).clip(max=len(line) - 1)
        middle = (9 * (points[at] + points[at + 1]) - points[before.clip(0)] - points[after]) / 16
        points, line = np.insert(points, at + 1, middle, axis=0), np.insert(line, at + 1, line[at])
    return np.asarray(shapely.linestrings(points, indices=line))


def _join(roads: pd.DataFrame) -> pd.DataFrame:
    """Split the lines where they meet, and drop the streets that meet no road."""
    lines = roads["geometry"].to_numpy()
    pieces = shapely.get_parts(shapely.node(shapely.multilinestrings(lines)))
    _, ends = np.unique(_ends(pieces), return_inverse=True)
    graph = graph_of(ends.reshape(-1, 2), np.ones(len(pieces)), ends.max() + 1)
    _, part = connected_components(graph)
    pieces = pieces[part[ends[::2]] == np.bincount(part).argmax()]
    middles = shapely.line_interpolate_point(pieces, 0.5, normalized=True)
    piece, source = shapely.STRtree(lines).query(middles, "dwithin", distance=1e-3)
    source = source[np.unique(piece, return_index=True)[1]]
    return pd.DataFrame({"geometry": pieces, "highway": roads["highway"].to_numpy()[source]})


def _ends(lines: Shapes) -> NDArray[np.complex128]:
    """Each line's first and last point in turn, as complex numbers, which sort quickly."""
    ends = shapely.get_point(lines[:, None], [0, -1])
    return shapely.get_coordinates(ends).view(np.complex128).ravel()


def _count_nodes(roads: pd.DataFrame) -> int:
    return len(np.unique(_ends(roads["geometry"].to_numpy())))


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
