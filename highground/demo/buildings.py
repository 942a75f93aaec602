"""Homes, close together along village roads and scattered elsewhere; and schools and halls."""

import numpy as np
import pandas as pd
import shapely
from numpy.random import Generator
from scipy.spatial import KDTree

from highground.arrays import Flags, Floats
from highground.demo.chance import draw, headings, noise
from highground.demo.flood import Flood
from highground.demo.settlements import WORDS, Settlements, building_names
from highground.demo.size import CELL_M, Size
from highground.demo.terrain import Terrain

PEOPLE_PER_ROAD_NODE = 55
RURAL_PEOPLE_PER_CELL = 46
OFF_ROAD_SHARE = 0.03
OFF_ROAD_M = 300
PLOT_M = 250  # a square of this side holds at most one school, and one hall


def make_people(
    rng: Generator, terrain: Terrain, places: Settlements, roadside: Floats, size: Size
) -> pd.DataFrame:
    everybody = PEOPLE_PER_ROAD_NODE * size.road_nodes
    rural = min(RURAL_PEOPLE_PER_CELL * size.cells, 0.7 * everybody)
    road_m, _ = KDTree(roadside).query(terrain.points, distance_upper_bound=1_200)
    farms = places.appeal * (0.45 + np.exp(-np.asarray(road_m) / 300))
    farms *= rng.lognormal(0, 0.7, len(farms))
    closeness = np.exp(-places.nearest(roadside)[1] / 220)
    houses = roadside[rng.choice(len(roadside), 2 * size.road_nodes, p=closeness / closeness.sum())]
    houses += rng.normal(0, 22, houses.shape)
    households = rng.lognormal(0, 0.5, len(houses))

    # Half a metre off any cell's edge, so that rounding a longitude moves nobody to the next cell.
    points = np.floor(np.concatenate([terrain.points, houses])) + 0.5
    in_houses = households * (everybody - rural) / households.sum()
    people = np.append(farms * rural / farms.sum(), in_houses)
    inside = shapely.contains_xy(terrain.outline.buffer(-5), *points.T)
    points, people = points[inside], people[inside]
    _, cell = np.unique((points // CELL_M) @ (1, 1e6), return_inverse=True)
    fullest = np.argsort(-np.bincount(cell, people), kind="stable")[: size.cells]
    lived_in = np.isin(cell, fullest)
    points, people = points[lived_in], people[lived_in]

    place, remoteness = places.nearest(points)
    urban = 0.35 * places.extent[place] * np.exp(-remoteness / 450)
    luck = 0.35 * noise(rng, points, 8_000) + rng.normal(0, 0.2, len(points))
    people = (people * everybody / people.sum()).round().clip(min=1).astype(int)
    wealth = np.exp(urban + luck - 0.3).round(2).clip(min=0.05)
    return pd.DataFrame({"people": people, "wealth": wealth, "x": points[:, 0], "y": points[:, 1]})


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
