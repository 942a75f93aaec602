"""Generate a whole region, and write it with its study file."""

import json
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
import shapely
from jinja2 import Environment, PackageLoader

from highground.demo.files import write_geopackage, write_points
from highground.demo.flood import make_flood
from highground.demo.people import make_people
from highground.demo.rivers import make_rivers
from highground.demo.roads import make_roads
from highground.demo.settlements import draw_districts, settle
from highground.demo.sites import make_sites
from highground.demo.size import CELL_M, NIPPES, Size
from highground.demo.terrain import CRS, make_terrain
from highground.demo.water import make_water

SEED = 12
LAND_PER_POPULATED_CELL = 1.03


class FloodMap(NamedTuple):
    file: str
    return_period: int
    severity: float


FLOOD_MAPS = (
    FloodMap("flood.tif", 100, 1.0),
    FloodMap("flood-25-year.tif", 25, 0.75),
    FloodMap("flood-5-year.tif", 5, 0.5),
)


def write_region(
    folder: str | Path,
    size: Size = NIPPES,
    seed: int = SEED,
    *,
    name: str = "demo",
    floods: int = 1,
    method: Literal["highground", "paper"] = "highground",
) -> Path:
    """Write a generated region into `folder`, and return the path of its study file.

    The same arguments give the same bytes. Files of the same names are replaced. With `floods`
    of 2 or 3 the study lists milder floods too, and the other layers stay as they are. With the
    paper's `method` the region has no layer of water, as the paper has none.
    """
    if not 1 <= floods <= len(FLOOD_MAPS):
        raise ValueError(f"floods must be from 1 to {len(FLOOD_MAPS)}")
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    rng = np.random.default_rng(seed)

    terrain = make_terrain(rng, size.cells * CELL_M**2 * LAND_PER_POPULATED_CELL)
    flood = make_flood(rng, terrain, make_rivers(rng, terrain))
    places = settle(rng, terrain, flood, size)
    districts = draw_districts(rng, terrain.outline, places)
    roads = make_roads(rng, terrain, flood, places, size.road_nodes)
    roadside = shapely.get_coordinates(roads["geometry"].to_numpy())
    people = make_people(rng, terrain, places, roadside, size)
    candidates, existing = make_sites(rng, terrain, flood, places, roadside, size)

    maps = FLOOD_MAPS[:floods]
    flood.write({folder / each.file: each.severity for each in maps})
    boundary = pd.DataFrame({"geometry": districts, "district": places.names[: places.seats]})
    write_geopackage(folder / "boundary.gpkg", boundary, "MultiPolygon")
    write_geopackage(folder / "roads.gpkg", roads, "LineString")
    write_points(folder / "population.csv", people)
    write_points(folder / "candidates.csv", candidates)
    write_points(folder / "existing.csv", existing)
    if method != "paper":
        buildings = pd.concat([people, candidates, existing])[["x", "y"]].to_numpy()
        water = make_water(terrain.outline, flood.rivers, roads, buildings)
        write_geopackage(folder / "water.gpkg", water, "Polygon")
    templates = Environment(
        loader=PackageLoader(__package__), trim_blocks=True, keep_trailing_newline=True
    )
    quoted = json.dumps(name, ensure_ascii=False)  # a JSON string is a TOML string
    for file in ("README.txt", "study.toml"):
        text = templates.get_template(f"{file}.j2").render(
            name=quoted, seed=seed, crs=CRS, maps=maps, size=size, method=method
        )
        (folder / file).write_text(text, encoding="utf-8")
    return folder / "study.toml"
