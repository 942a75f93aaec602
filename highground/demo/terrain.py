"""The land: an outline with a coast, and hills that rain has worn into branching valleys."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.random import Generator
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import Delaunay, KDTree

from highground.arrays import Floats, Ints
from highground.demo.chance import crumple, noise

CRS = "EPSG:32618"
# Open water in the Caribbean, so that no base map lends the region a real place's name.
CENTRE = (560_000.0, 1_790_000.0)
SPACING_M = 200.0
EROSION_ROUNDS = 14


@dataclass(frozen=True)
class Terrain:
    """An irregular mesh of points over the land. Rivers and roads run along its edges."""

    outline: shapely.Polygon
    points: Floats
    edges: Ints  # pairs of neighbouring points, each pair once
    coast_m: Floats  # each point's distance from the sea
    height_m: Floats
    steepness: Floats  # near 0 on plains, about 1 in the hills
    downstream: Ints  # the point that each drains to; itself on the shore
    catchment_km2: Floats


def make_terrain(rng: Generator, area_m2: float) -> Terrain:
    """Land of the given area, with the sea on three sides and a ridge for its southern border."""
    outline, shore = _outline(rng, area_m2)
    points, edges = _mesh(rng, outline)
    coast_m = np.asarray(KDTree(shore).query(points)[0])
    plain_m = min(2_500, area_m2**0.5 / 8) * np.exp(0.8 * noise(rng, points, 14_000))
    steepness = (0.08 + 1 - np.exp(-coast_m / plain_m)) * np.exp(0.3 * noise(rng, points, 9_000))
    downstream, height_m = _erode(rng, points, edges, coast_m, steepness)
    catchment_km2 = _catchment_km2(downstream)
    return Terrain(outline, points, edges, coast_m, height_m, steepness, downstream, catchment_km2)


def graph_of(edges: Ints, cost: Floats, count: int) -> "csr_array[np.float64]":
    """The edges among `count` points, as SciPy's graph searches take them."""
    return csr_array((cost, (edges[:, 0], edges[:, 1])), shape=(count, count))


def length_m(points: Floats, start: Ints, end: Ints) -> Floats:
    return np.asarray(np.linalg.norm(points[start] - points[end], axis=1))


def sum_to_sea(downstream: Ints, step: Floats) -> Floats:
    """For each point, the sum of `step` along its way to the shore, where `step` must be 0."""
    total, ahead = step, downstream
    while (total[ahead] != 0).any():  # each round doubles the stretch summed
        total, ahead = total + total[ahead], ahead[ahead]
    return total


def _outline(rng: Generator, area_m2: float) -> tuple[shapely.Polygon, Floats]:
    """The region, and points along the part of its edge that is shore."""
    span_m = area_m2**0.5
    angle = np.linspace(0, 2 * np.pi, int(span_m / 8), endpoint=False)
    circle = np.column_stack([np.cos(angle), np.sin(angle)])
    oblong = circle / np.linalg.norm(circle, ord=3, axis=1, keepdims=True) * (0.76, 0.36) * span_m
    is_shore = circle[:, 1] > -0.55
    ring = crumple(rng, oblong, 0.7 * span_m, 250, strength=0.085)
    pieces = shapely.get_parts(shapely.make_valid(shapely.Polygon(ring), method="structure"))
    land = shapely.Polygon(max(pieces, key=lambda piece: piece.area).exterior).simplify(6)
    scale = (area_m2 / land.area) ** 0.5
    outline = shapely.Polygon(shapely.get_coordinates(land) * scale + CENTRE)
    shapely.prepare(outline)
    return outline, ring[is_shore] * scale + CENTRE


def _mesh(rng: Generator, outline: shapely.Polygon) -> tuple[Floats, Ints]:
    west, south, east, north = outline.bounds
    axes = np.arange(west, east, SPACING_M), np.arange(south, north, SPACING_M)
    lattice = np.stack(np.meshgrid(*axes), axis=2).reshape(-1, 2)
    points = lattice + rng.uniform(-0.48, 0.48, lattice.shape) * SPACING_M
    points = points[shapely.contains_xy(outline.buffer(-40), *points.T)]
    first, neighbours = Delaunay(points - CENTRE).vertex_neighbor_vertices
    start = np.repeat(np.arange(len(points)), np.diff(first))
    edges = np.column_stack([start, neighbours])[start < neighbours]
    edges = edges[length_m(points, *edges.T) < 2 * SPACING_M]  # longer ones span bays
    _, piece = connected_components(graph_of(edges, np.ones(len(edges)), len(points)))
    mainland = piece == np.bincount(piece).argmax()
    renumbered = np.cumsum(mainland) - 1
    return points[mainland], renumbered[edges[mainland[edges[:, 0]]]]


def _erode(
    rng: Generator, points: Floats, edges: Ints, coast_m: Floats, steepness: Floats
) -> tuple[Ints, Floats]:
    """Let streams cut down and capture their neighbours. Returns `downstream` and heights.

    In a worn landscape slope falls with the square root of the catchment. Rebuilding the heights
    by that law, then sending water down the steepest slope, over and over, grows real-looking
    river trees.
    """
    everyone = np.arange(len(points))
    on_shore = coast_m < SPACING_M
    hardness = np.exp(0.9 * noise(rng, points, 7_000) + 0.7 * noise(rng, points, 1_800))
    cost = length_m(points, *edges.T) * hardness[edges].sum(axis=1)
    graph = graph_of(edges, cost, len(points))
    _, towards_sea, _ = dijkstra(
        graph, directed=False, indices=everyone[on_shore], return_predecessors=True, min_only=True
    )
    downstream = np.where(on_shore, everyone, towards_sea)

    both_ways = np.concatenate([edges, edges[:, ::-1]])
    start, end = both_ways[np.argsort(both_ways[:, 0], kind="stable")].T
    run_m, first = length_m(points, start, end), np.searchsorted(start, everyone)
    rock = np.exp(0.45 * noise(rng, points, 1_100))
    for _round in range(EROSION_ROUNDS):
        slope = 0.05 * steepness * rock / _catchment_km2(downstream) ** 0.5
        height_m = sum_to_sea(downstream, slope * length_m(points, everyone, downstream))
        fall = (height_m[start] - height_m[end]) / run_m
        steepest = (fall == np.maximum.reduceat(fall, first)[start]) & ~on_shore[start]
        downstream[start[steepest]] = end[steepest]
    return downstream, height_m


def _catchment_km2(downstream: Ints) -> Floats:
    sea = len(downstream)
    ahead = np.append(np.where(downstream == np.arange(sea), sea, downstream), sea)
    total = np.full(sea + 1, SPACING_M**2 / 1e6)
    while (ahead != sea).any():  # each round doubles how far the water has run
        total, ahead = total + np.bincount(ahead, total), ahead[ahead]
    return total[:sea]
