"""Cases for the keys that only some layers have, and for `nodata` and `crs` on a raster."""

import numpy as np
import pandas as pd

from tests.inputs.town import Town, at, from_origin, line, mosaic
from tests.keys.cases import Case
from tests.keys.shared_keys import SHIFTED_UTM
from tests.keys.village import JOIN, drawn, found, frame_of, row, write_csv

# Beside the columns of `row`, each layer's table has these. No name is one that is looked for.
COLUMNS = {
    "province": "Nippes",
    "worst_cm": 80,
    "children": 400,
    "income": 5,
    "ward": "b",
    "ref": "007",
    "label": "Lycée",
    "floor": 450,
    "beds": 60,
    "price": 900,
    "opened": 2005,
    "raised": "yes",
    "u": at(500, 500)[0],
    "v": at(500, 500)[1],
}
# Three pixels of 100 m from west to east, in two bands.
BANDS = np.array([[[4, 8, 20]], [[5, 6, 7]]], "float32")


def write_files(folder):
    for layer in "boundary", "flood", "population", "wealth", "candidates", "existing", "roads":
        write_csv(folder / f"{layer}.wide.csv", row(layer) | COLUMNS)
    write_csv(
        folder / "census.csv",
        {"code": "a", "old_code": "b", "people": 1000},
        {"code": "b", "old_code": "a", "people": 700},
    )
    # The second road stops 3 m short of the first.
    roads = line((300, 550), (900, 550)), line((600, 800), (600, 553))
    write_csv(folder / "gap.csv", *({"wkt": road.wkt} for road in roads))
    Town(folder).raster("bands.tif", BANDS, from_origin(*at(200, 300), 100, 100))


def depths(inputs):
    """At the centres of the raster's three pixels."""
    return mosaic(inputs)[175, [25, 35, 45]].tolist()


def column(layer, name):
    """A column of what was read from a layer, with None where it is empty."""
    return lambda inputs: [
        None if pd.isna(value) else value for value in frame_of(inputs, layer)[name]
    ]


def reading(layer, path, **keys):
    """The layer takes another file. Other optional layers are dropped, to save reading time."""
    dropped = [other for other in ("boundary", "wealth", "existing", JOIN) if other != layer]
    own = {f"{layer}.{key}": value for key, value in {"path": path, **keys}.items()}
    return dict.fromkeys(dropped) | own


def wide(layer, **keys):
    return reading(layer, f"{layer}.wide.csv", **keys)


def flood_raster(**keys):
    return reading("flood", "bands.tif", band=1, depth=None, **keys)


PEOPLE, WEALTH = column("population", "people"), column("wealth", "wealth")
AGE, DISTRICT = column("existing", "age"), column("boundary", "district")
PEOPLE_RASTER = reading("population", "bands.tif", band=1)
WEALTH_RASTER = reading("wealth", "bands.tif", band=1, value=None)
CENSUS = reading(JOIN, "census.csv", layer_key="code") | {"population.path": "population.wide.csv"}
FROM_CM = [0.04, 0.08, 0.2]

CASES = [
    Case("boundary.district", "province", DISTRICT, [None], ["Nippes"], wide("boundary")),
    Case("flood.depth", "worst_cm", depths, [0.5] * 3, [0.8] * 3, wide("flood")),
    Case("flood.band", 2, depths, FROM_CM, [0.05, 0.06, 0.07], flood_raster()),
    Case("flood.unit", "ft", depths, FROM_CM, [n * 0.3048 for n in (4, 8, 20)], flood_raster()),
    Case("flood.dry_below_m", 0.05, depths, FROM_CM, [0, 0.08, 0.2], flood_raster()),
    Case("flood.nodata", 8, depths, FROM_CM, [0.04, 0, 0.2], flood_raster()),
    Case("flood.crs", SHIFTED_UTM, depths, FROM_CM, [0, 0.04, 0.08], flood_raster()),
    Case("flood.permanent_water", 20, depths, FROM_CM, [0.04, 0.08, 3], flood_raster()),
    Case(
        "flood.permanent_water_depth_m",
        5,
        depths,
        before=[0.04, 0.08, 3],
        after=[0.04, 0.08, 5],
        given=flood_raster(permanent_water=20),
    ),
    Case(
        "flood.classes",
        {"4": 0.25, "8": 1, "20": 2},
        depths,
        before=[4, 8, 20],
        after=[0.25, 1, 2],
        given=flood_raster(unit="m"),
    ),
    Case("population.people", "children", PEOPLE, [1000], [400], wide("population")),
    Case(
        "population.wealth",
        "income",
        column("population", "wealth"),
        [None],
        [5],
        wide("population"),
    ),
    Case("population.band", 2, PEOPLE, [4, 8, 20], [5, 6, 7], PEOPLE_RASTER),
    Case("population.nodata", 8, PEOPLE, [4, 8, 20], [4, 20], PEOPLE_RASTER),
    Case("population.scale", 1.5, PEOPLE, [4, 8, 20], [6, 12, 30], PEOPLE_RASTER),
    Case("population.total", 320, PEOPLE, [4, 8, 20], [40, 80, 200], PEOPLE_RASTER),
    Case(f"{JOIN}.key", "old_code", PEOPLE, [1000], [700], CENSUS),
    Case(f"{JOIN}.layer_key", "ward", PEOPLE, [1000], [700], CENSUS),
    Case("wealth.value", "income", WEALTH, [2], [5], wide("wealth")),
    Case("wealth.band", 2, WEALTH, [4, 8, 20], [5, 6, 7], WEALTH_RASTER),
    Case("wealth.nodata", 8, WEALTH, [4, 8, 20], [4, 20], WEALTH_RASTER),
    *(
        Case(f"{layer}.{key}", value, column(layer, name), [before], [after], wide(layer))
        for layer in ("candidates", "existing")
        for key, value, name, before, after in (
            ("id", "ref", "site_id", "a", "007"),
            ("name", "label", "name", None, "Lycée"),
            ("area", "floor", "area_m2", 300, 450),
            ("capacity", "beds", "capacity", None, 60),
        )
    ),
    Case(
        "candidates.cost", "price", column("candidates", "cost"), [None], [900], wide("candidates")
    ),
    Case("existing.age", "opened", AGE, [None], ["old"], wide("existing")),
    Case("existing.new_from_year", 2005, AGE, ["old"], ["new"], wide("existing", age="opened")),
    Case("roads.bridge", "raised", column("roads", "bridge"), [False], [True], wide("roads")),
    Case("roads.tunnel", "raised", column("roads", "tunnel"), [False], [True], wide("roads")),
    # The junction cuts the first road in two.
    Case("roads.snap_m", 5, lambda inputs: len(inputs.arcs), 2, 3, reading("roads", "gap.csv")),
]

# Columns of x and y make points, which these layers cannot use.
REFUSED_CASES = [
    Case(f"{layer}.{key}", value, found(layer), drawn(layer), None, wide(layer, **other_key))
    for layer in ("boundary", "flood", "roads")
    for key, value, other_key in (("x", "u", {"y": "v"}), ("y", "v", {"x": "u"}))
]
