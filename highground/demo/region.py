"""Generate a whole region, and write it with its study file."""

import json
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
import pyogrio
import pyogrio.raw
import shapely
from jinja2 import Environment, PackageLoader
from pyproj import Transformer

from highground.demo.buildings import make_people, make_sites
from highground.demo.crossings import make_water
from highground.demo.flood import make_flood
from highground.demo.rivers import make_rivers
from highground.demo.roads import make_roads
from highground.demo.settlements import draw_districts, settle
from highground.demo.size import CELL_M, NIPPES, Size
from highground.demo.terrain import CRS, make_terrain

SEED = 12
LAND_PER_POPULATED_CELL = 1.03
# A GeoPackage records when it was written, which would change its hash.
FIXED_DATE = "2000-01-01T00:00:00.000Z"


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


def write_points(path: Path, table: pd.DataFrame) -> None:
    """A CSV file, with `lon` and `lat` in place of the table's `x` and `y`."""
    to_degrees = Transformer.from_crs(CRS, "EPSG:4326", always_xy=True)
    lon, lat = to_degrees.transform(table["x"].to_numpy(), table["y"].to_numpy())
    located = table.drop(columns=["x", "y"]).assign(lon=lon.round(6), lat=lat.round(6))
    located.to_csv(path, index=False, lineterminator="\n")


def write_geopackage(path: Path, table: pd.DataFrame, geometry_type: str) -> None:
    """One layer, named after the file, of the table's `geometry` and its text columns."""
    fields = table.drop(columns="geometry")
    path.unlink(missing_ok=True)
    before = pyogrio.get_gdal_config_option("OGR_CURRENT_DATE")
    pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": FIXED_DATE})
    try:
        pyogrio.raw.write(
            str(path),
            shapely.to_wkb(table["geometry"].to_numpy()),
            [np.where(values.isna(), np.array(None), values) for _, values in fields.items()],
            list(fields.columns),
            layer=path.stem,
            crs=CRS,
            geometry_type=geometry_type,
            promote_to_multi=geometry_type.startswith("Multi"),
            dataset_options={"VERSION": "1.3"},  # older QGIS warns about 1.4
        )
    finally:
        pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": before})
