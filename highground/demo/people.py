"""Homes: close together along village roads, and scattered over the countryside."""

import numpy as np
import pandas as pd
import shapely
from numpy.random import Generator
from scipy.spatial import KDTree

from highground.arrays import Floats
from highground.demo.chance import noise
from highground.demo.settlements import Settlements
from highground.demo.size import CELL_M, Size
from highground.demo.terrain import Terrain

PEOPLE_PER_ROAD_NODE = 55
RURAL_PEOPLE_PER_CELL = 46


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
