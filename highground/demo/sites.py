"""Schools that could take a new shelter, and the churches and halls that serve as shelters now."""

import numpy as np
import pandas as pd
import shapely
from numpy.random import Generator
from scipy.spatial import KDTree

from highground.arrays import Flags, Floats
from highground.demo.chance import draw, headings
from highground.demo.flood import Flood
from highground.demo.names import WORDS, building_names
from highground.demo.settlements import Settlements
from highground.demo.size import Size
from highground.demo.terrain import Terrain

OFF_ROAD_SHARE = 0.03
OFF_ROAD_M = 300
PLOT_M = 250  # a square of this side holds at most one school, and one hall


def make_sites(
    rng: Generator,
    terrain: Terrain,
    flood: Flood,
    places: Settlements,
    roadside: Floats,
    size: Size,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The candidates and the existing shelters. A few of each stand far from any road."""
    setback_m = rng.uniform(20, 70, (len(roadside), 1))
    plots = roadside + setback_m * headings(rng, len(roadside))
    plots = plots[_buildable(plots, flood)]
    fields = terrain.points[_clear_of(roadside, terrain.points, OFF_ROAD_M)]
    fields = fields[_buildable(fields, flood)]
    central = 0.002 + np.exp(-places.nearest(plots)[1] / 130)
    wet = flood.level_at(plots) > 0

    def off_road(count: int) -> Floats:
        return fields[draw(rng, np.ones(len(fields)), count)]

    def listed(points: Floats, prefix: str, kinds: list[str]) -> pd.DataFrame:
        points = points[np.argsort(points[:, 0], kind="stable")]
        homes = [places.names[place] for place in places.nearest(points)[0]]
        ids = [f"{prefix}{number + 1:04}" for number in range(len(points))]
        names, (x, y) = building_names(rng, kinds, homes), points.T
        return pd.DataFrame({"id": ids, "name": names, "x": x, "y": y})

    schools = _apart(rng, plots, central * np.where(wet, 4.5, 1), size.candidates)
    remote = off_road(1 + int(OFF_ROAD_SHARE * size.candidates))
    candidates = listed(np.concatenate([schools, remote]), "C", WORDS["schools"])

    remote = off_road(int(OFF_ROAD_SHARE * size.existing))
    halls = _apart(rng, plots, central * np.where(wet, 0.9, 1), size.existing - len(remote))
    existing = listed(np.concatenate([halls, remote]), "E", WORDS["halls"])
    existing["area_m2"] = rng.lognormal(5.35, 0.85, len(existing)).clip(45, 2_400).astype(int)
    existing["age"] = rng.choice(["old", "new"], len(existing), p=(0.45, 0.55))
    return candidates, existing


def _buildable(points: Floats, flood: Flood) -> Flags:
    on_land = shapely.contains_xy(flood.outline.buffer(-30), *points.T)
    return np.asarray(on_land & _clear_of(flood.rivers.channel[:, ::4].reshape(-1, 2), points, 50))


def _clear_of(obstacles: Floats, points: Floats, distance_m: float) -> Flags:
    index = KDTree(obstacles, balanced_tree=False)
    return np.asarray(np.isinf(index.query(points, distance_upper_bound=distance_m)[0]))


def _apart(rng: Generator, plots: Floats, weights: Floats, count: int) -> Floats:
    """Draw plots by weight. Two share a square only when every square has one."""
    drawn = plots[draw(rng, weights, len(plots))]
    crowded = pd.DataFrame(drawn // PLOT_M).duplicated().to_numpy()
    return drawn[np.argsort(crowded, kind="stable")[:count]]
