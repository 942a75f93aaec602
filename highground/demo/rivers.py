"""Rivers: a smooth valley along each line of drainage, and a channel that meanders within it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.random import Generator

from highground.arrays import Floats, Ints
from highground.demo.chance import crumple, noise
from highground.demo.terrain import Terrain, length_m, sum_to_sea

STREAM_KM2 = 0.3  # the catchment at which a stream begins
VALLEY_SHARE = 0.185
POINTS_PER_REACH = 25


@dataclass(frozen=True)
class Rivers:
    """Reaches of about 200 m. Each array has a row a reach, and a column a point along it."""

    valley: Floats
    channel: Floats
    valley_half_width_m: Floats
    catchment_km2: Floats

    @cached_property
    def lines(self) -> shapely.STRtree:
        """The channel of each reach, indexed."""
        return shapely.STRtree(np.asarray(shapely.linestrings(self.channel[:, ::3])))


def make_rivers(rng: Generator, terrain: Terrain) -> Rivers:
    down, catchment = terrain.downstream, terrain.catchment_km2
    everyone = np.arange(len(down))
    head = np.flatnonzero((catchment >= STREAM_KM2) & (down != everyone))
    foot = down[head]
    up = _main_tributary(head, foot, catchment)

    axis = crumple(rng, terrain.points, 1_100, 600, strength=0.035)
    axis = np.where((down == everyone)[:, None], axis, (axis[up] + 2 * axis + axis[down]) / 4)
    axis = _out_to_sea(axis, np.unique(foot[down[foot] == foot]), terrain.outline)
    run_m = length_m(axis, everyone, down)
    valley, across = _curves(axis, (axis[down] - axis[up]) / 2, head, foot)

    share = np.linspace(0, 1, POINTS_PER_REACH)
    own_foot = np.where(up[foot] == head, foot, head)  # a tributary keeps its size to its end

    def along(values: Floats, end: Ints = own_foot) -> Floats:
        return np.asarray(values[head, None] * (1 - share) + values[end, None] * share)

    breadth = (catchment - 0.8 * STREAM_KM2).clip(0, 300) ** 0.44 / terrain.steepness**0.45
    breadth *= np.exp(0.3 * noise(rng, axis, 2_200))
    half_width_m = breadth * VALLEY_SHARE * terrain.outline.area / (2 * breadth[head] @ run_m[head])

    wavelength_m = 330 * catchment.clip(max=300) ** 0.2 * np.exp(0.3 * noise(rng, axis, 900))
    phase = along(sum_to_sea(down, 2 * np.pi * run_m / wavelength_m), foot)[..., None]
    swing_m = np.minimum(10 + 0.4 * half_width_m, 0.14 * wavelength_m)
    swing_m *= (0.8 + 0.35 * noise(rng, axis, 1_200)).clip(0.1, 1.3)
    forward = across[..., ::-1] * (1, -1)
    bend = across * np.sin(phase) + 0.25 * forward * np.sin(2 * phase)
    channel = valley + along(swing_m)[..., None] * bend
    short_of_river = (swing_m[foot] - swing_m[own_foot])[:, None] * bend[:, -1]
    channel += share[:, None] * short_of_river[:, None]
    return Rivers(valley, channel, along(half_width_m), along(catchment))


def _main_tributary(head: Ints, foot: Ints, catchment_km2: Floats) -> Ints:
    """The largest stream that flows into each point; the point itself where none does."""
    largest = np.zeros(len(catchment_km2))
    np.maximum.at(largest, foot, catchment_km2[head])
    is_main = catchment_km2[head] == largest[foot]
    up = np.arange(len(catchment_km2))
    up[foot[is_main]] = head[is_main]
    return up


def _out_to_sea(axis: Floats, mouths: Ints, outline: shapely.Polygon) -> Floats:
    """Move the river mouths from the last point on land to the shore itself."""
    ways = shapely.shortest_line(shapely.points(axis[mouths]), outline.exterior)
    moved = axis.copy()
    moved[mouths] = shapely.get_coordinates(ways)[1::2]
    return moved


def _curves(points: Floats, tangent: Floats, head: Ints, foot: Ints) -> tuple[Floats, Floats]:
    """Cubic Hermite curves from each head to its foot, and the unit vectors across them."""
    t = np.linspace(0, 1, POINTS_PER_REACH)[:, None]
    basis = np.array([[1, 0, 0, 0], [0, 1, 0, 0], [-3, -2, 3, -1], [2, 1, -2, 1]])
    cubic = basis @ np.stack([points[head], tangent[head], points[foot], tangent[foot]], axis=1)
    curve = t ** np.arange(4) @ cubic
    heading = (t ** np.arange(3) * (1, 2, 3)) @ cubic[:, 1:]
    heading /= np.linalg.norm(heading, axis=2, keepdims=True).clip(min=1e-9)
    return curve, heading[..., ::-1] * (-1, 1)
