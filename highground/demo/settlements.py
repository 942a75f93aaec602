"""Where towns, villages and hamlets stand, their invented names, and their districts."""

import tomllib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import numpy as np
import shapely
from numpy.random import Generator
from scipy.spatial import KDTree

from highground.arrays import Floats, Ints, Shapes
from highground.demo.chance import crumple, draw, noise
from highground.demo.flood import Flood
from highground.demo.rivers import STREAM_KM2
from highground.demo.size import Size
from highground.demo.terrain import Terrain

WORDS = tomllib.loads(Path(__file__).with_name("names.toml").read_text(encoding="utf-8"))


@dataclass(frozen=True)
class Settlements:
    """Named places: the district seats, then other towns, then villages."""

    mesh_points: Ints
    centres: Floats
    names: list[str]
    extent: Floats  # each place's radius, as a multiple of a usual village's
    seats: int
    towns: int
    hamlets: Ints  # the mesh points of nameless places that a track leads to
    appeal: Floats  # how good each mesh point is to live on, from 0 to about 1

    def nearest(self, points: Floats) -> tuple[Ints, Floats]:
        """The place that each point belongs to, and the distance in metres over its extent."""
        distance_m, place = KDTree(self.centres).query(points, k=[1, 2, 3])
        remoteness = np.asarray(distance_m) / self.extent[place]
        best = np.arange(len(points)), remoteness.argmin(axis=1)
        return np.asarray(place)[best], remoteness[best]


def settle(rng: Generator, terrain: Terrain, flood: Flood, size: Size) -> Settlements:
    """People favour low ground, the coast and the edges of flood plains."""
    points, level_m = terrain.points, flood.level_at(terrain.points)
    appeal = 0.1 + np.exp(-terrain.height_m / np.median(terrain.height_m))
    appeal *= np.exp(0.35 * noise(rng, points, 7_000)) * np.where(level_m > 1.2, 0.3, 1)
    buildable = (level_m < 1.1) & (terrain.catchment_km2 < STREAM_KM2) & (terrain.coast_m > 150)
    site_appeal = buildable * appeal * np.where(level_m > -1, 3, 1)

    seats = int(np.clip(round(size.cells**0.5 / 6.6), 3, 11))
    towns = max(seats, size.cells // 500)
    named = towns + min(int(0.7 * size.candidates), size.road_nodes // 25, size.cells // 8)
    hamlets = min(size.road_nodes // 7, size.cells // 5)
    by_the_sea = np.where(terrain.coast_m < 700, 3, 1)
    chosen = _spread(points, draw(rng, site_appeal**2 * by_the_sea, 8 * towns), towns)
    chosen = _spread(points, np.append(chosen, draw(rng, site_appeal, 2 * named)), named, towns)
    extent = rng.lognormal(0, 0.25, len(chosen)).clip(max=1.5)
    extent[:towns] = rng.uniform(2.2, 3.4, towns)
    extent[0] = 4.6
    names = place_names(rng, (terrain.coast_m[chosen] < 700).tolist())
    tracks_to = draw(rng, buildable * appeal**0.5, hamlets)
    return Settlements(chosen, points[chosen], names, extent, seats, towns, tracks_to, appeal)


def draw_districts(rng: Generator, outline: shapely.Polygon, places: Settlements) -> Shapes:
    """The land nearest each seat, with borders that wander. They tile the outline."""
    seats = shapely.MultiPoint(places.centres[: places.seats])
    span_m = (outline.area / places.seats) ** 0.5
    frame = outline.envelope.buffer(span_m)
    nearest = shapely.get_parts(shapely.voronoi_polygons(seats, extend_to=frame, ordered=True))
    bent = shapely.transform(
        shapely.segmentize(nearest, span_m / 150),
        lambda points: crumple(rng, points.round(2), 0.7 * span_m, span_m / 30, strength=0.06),
    )
    whole = shapely.make_valid(bent, method="structure", keep_collapsed=False)
    return np.asarray(shapely.intersection(whole, outline, grid_size=0.01))


def _spread(points: Floats, among: Ints, count: int, keep: int = 1) -> Ints:
    """The first `keep` of `among`, then always the one farthest from those already taken."""
    x, y = points[among].T
    gap = np.full(len(among), np.inf)
    taken: list[int] = []
    while len(taken) < count and gap.any():
        taken.append(len(taken) if len(taken) < keep else int(gap.argmax()))
        gap = np.minimum(gap, (x - x[taken[-1]]) ** 2 + (y - y[taken[-1]]) ** 2)
    return among[taken]


def place_names(rng: Generator, on_shore: Sequence[bool]) -> list[str]:
    """A different name for each place. The first places get the shortest names."""
    names = {True: _names(rng, WORDS["shore"]), False: _names(rng, WORDS["inland"])}
    return [next(names[shore]) for shore in on_shore]


def building_names(rng: Generator, kinds: Sequence[str], places: Sequence[str]) -> list[str]:
    """A different name for each building, after the place that it stands in."""
    seen: Counter[str] = Counter()
    usual = dict(zip(places, rng.choice(3, len(places), p=(0.6, 0.25, 0.15)), strict=True))
    names = []
    for place in places:
        kind = kinds[(usual[place] + seen[place]) % len(kinds)]
        lap = seen[place] // len(kinds)
        of = "d’" if place[0] in "AEIOU" else "de "
        names.append(f"{kind} {of}{place}" + (f" nº {lap + 1}" if lap else ""))
        seen[place] += 1
    return names


def _names(rng: Generator, landforms: Sequence[str]) -> Iterator[str]:
    """Names without end, in which no emblem comes again until all have been used."""
    emblems = rng.permutation(WORDS["emblems"])
    first = rng.integers(len(landforms), size=len(emblems))
    plain = [
        f"{landforms[(start + turn) % len(landforms)]}-{emblem}"
        for turn in range(len(landforms))
        for start, emblem in zip(first, emblems, strict=True)
    ]
    for lap in count(1):
        for quarter in WORDS["quarters"]:
            yield from (quarter + name + (f" {lap}" if lap > 1 else "") for name in plain)
