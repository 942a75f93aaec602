"""Cases for the keys that say where permanent water and unknown ground are."""

import shapely

from tests.inputs.town import at, line
from tests.keys.cases import Case
from tests.keys.flood_keys import FROM_CM, depths, flood_raster
from tests.keys.layer_files import reading
from tests.keys.village import write_csv


def write_files(folder):
    write_csv(folder / "canal.csv", {"wkt": line((700, 100), (700, 300)).wkt, "bed": 30})


def canal_width_m(inputs):
    west, _, east, _ = shapely.total_bounds(inputs.water)
    return east - west


def pixels_on(ground):
    """Whether each of the raster's three pixels is on some ground."""
    centres = shapely.points([at(x, 250) for x in (250, 350, 450)])
    return lambda inputs: shapely.intersects(shapely.union_all(ground(inputs)), centres).tolist()


WATER = pixels_on(lambda inputs: inputs.water)
CANAL = reading("water", "canal.csv")
MASK = reading("water", "bands.tif", band=1, values=[4, 7])

CASES = [
    Case("flood.permanent_water", 20, depths, FROM_CM, [0.04, 0.08, 0], flood_raster()),
    Case(
        "flood.permanent_water_depth_m",
        5,
        depths,
        before=[0.04, 0.08, 0],
        after=[0.04, 0.08, 5],
        given=flood_raster(permanent_water=20),
    ),
    Case(
        "flood.nodata_means",
        "water",
        WATER,
        before=[False, False, False],
        after=[False, True, False],
        given=flood_raster(nodata=8),
    ),
    Case("water.width", "bed", canal_width_m, 10, 30, CANAL),
    Case("water.width_m", 50, canal_width_m, 10, 50, CANAL),
    Case("water.values", 8, WATER, [True, False, False], [False, True, False], MASK),
    Case("water.band", 2, WATER, [True, False, False], [False, False, True], MASK),
]
