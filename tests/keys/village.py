"""A generated village in which every layer is one row of a table, and can move 100 m."""

from functools import partial

import numpy as np
import pandas as pd
import shapely
from shapely.affinity import translate
from sqlalchemy import text

from tests.inputs.town import SOUTH, UTM, WEST, at, box, line, mosaic, people_of
from tests.regions import write_study

JOIN = "population.join"
SHAPES = {
    "boundary": box(0, 0, 1450, 1000),
    "flood": box(200, 200, 700, 400),
    "population": shapely.Point(at(450, 250)),
    JOIN: shapely.Point(at(450, 250)),
    "homes": shapely.Point(at(420, 270)),
    "wealth": shapely.Point(at(350, 250)),
    "candidates": shapely.Point(at(800, 600)),
    "existing": shapely.Point(at(600, 600)),
    "roads": line((300, 550), (900, 550)),
    "water": box(150, 350, 250, 450),
}
# Homes move only people who have an area, so the village has them only with these keys.
WITH_HOMES = {"population.path": "population.area.csv", "homes.path": "homes.csv", "homes.crs": UTM}


def row(layer, east=0, north=0):
    """The layer's row. Moved, it has other numbers too: a joined table's position is not read."""
    return {
        "wkt": translate(SHAPES[layer], east, north).wkt,
        "code": "a",
        "people": 1000 + east,
        "wealth": 2 + east,
        "depth": 50,
        "area_m2": 300,
    }


def drawn(layer, east=0, north=0):
    """What `found` must give for that row."""
    west, south, _, _ = SHAPES[layer].bounds
    return [1000 + east] if layer == JOIN else [west - WEST + east, south - SOUTH + north]


def found(layer):
    """The south-west corner of what was read from the layer, or the people of the joined table."""
    if layer == JOIN:
        return lambda inputs: people_of(inputs)["people"].tolist()
    return partial(_corner, layer)


def _corner(layer, inputs):
    if layer == "flood":
        rows, columns = np.nonzero(mosaic(inputs))
        return [10 * columns.min(), 2000 - 10 * (rows.max() + 1)]
    (shape,) = frame_of(inputs, layer)["geometry"]
    west, south, _, _ = shape.bounds
    return [round(west - WEST, 1), round(south - SOUTH, 1)]


def frame_of(inputs, layer):
    """The rows that were read from a layer."""
    match layer:
        case "boundary":
            return inputs.districts
        case "population" | "homes":
            return people_of(inputs)
        case "wealth":
            return pd.concat(inputs.wealth())
        case "candidates":
            return inputs.sites[inputs.sites["kind"] == "candidate"]
        case "existing":
            return inputs.sites[inputs.sites["kind"] == "existing"]
        case "roads":
            return inputs.arcs
        case "water":
            return pd.DataFrame({"geometry": [shapely.union_all(inputs.water)]})


def write_csv(file, *rows, **options):
    pd.DataFrame(rows).to_csv(file, index=False, **options)


def write_village(folder):
    """Write each layer as LAYER.csv. Returns the study file."""
    for layer in SHAPES:
        write_csv(folder / f"{layer}.csv", row(layer))
    write_csv(folder / "population.area.csv", row("population") | {"wkt": box(400, 200, 600, 400)})
    study = {
        layer: {"path": f"{layer}.csv", "crs": UTM}
        for layer in SHAPES
        if layer not in (JOIN, "homes")
    }
    study["flood"] |= {"depth": "depth", "unit": "cm"}
    study["wealth"]["value"] = "wealth"
    study["population"]["join"] = {"path": f"{JOIN}.csv", "key": "code"}
    study |= {"name": "village", "method": "paper", "crs": UTM, "plan": {"model": "coverage"}}
    # Files this small raise many doubts, and some cases read them wrongly on purpose.
    study["accept"] = [
        *("not-depth", "thin-film", "unit", "people-in-water", "homes-missing", "shelter-size"),
        *("road-gaps", "bridges", "tunnels"),
    ]
    return write_study(folder / "study.toml", study)


def using(layer):
    """The keys that the village's study needs, to use a layer."""
    return WITH_HOMES if layer == "homes" else {}


def table_of(layer, version="drawn"):
    return f"village.{layer.replace('.', '_')}_{version}"


def write_table(database, table, layer_row):
    """Make a PostGIS table of one row, or replace its content. Needs the schema `village`."""
    with database.begin() as connection:
        connection.execute(
            text(
                f"create table if not exists {table} (geom geometry, code text, "
                "people integer, wealth integer, depth integer, area_m2 integer)"
            )
        )
        connection.execute(text(f"delete from {table}"))
        connection.execute(
            text(
                f"insert into {table} values "
                "(st_geomfromtext(:wkt), :code, :people, :wealth, :depth, :area_m2)"
            ),
            layer_row,
        )


def in_postgis(layer):
    """The keys that take the layer from its table."""
    if layer == "homes":
        return WITH_HOMES | {"homes": {"table": table_of(layer), "crs": UTM}}
    return {f"{layer}.path": None, f"{layer}.table": table_of(layer)}
