"""Cases for the keys that only a flood map has, and for `nodata` and `crs` on its raster."""

from tests.inputs.model_files import write_netcdf
from tests.inputs.town import UTM, Town, at, from_origin, mosaic
from tests.keys.cases import Case
from tests.keys.layer_files import BANDS, reading, wide
from tests.keys.shared_keys import SHIFTED_UTM


def write_files(folder):
    corner = from_origin(*at(200, 300), 100, 100)
    Town(folder).raster("water_level.tif", BANDS[0] / 10, corner)
    # GDAL needs two rows to find the size of a pixel.
    hmax, later = BANDS.repeat(2, axis=1) / 10
    write_netcdf(folder / "model.nc", {"hmax": hmax, "later": later}, transform=corner)


def depths(inputs):
    """At the centres of the raster's three pixels."""
    return mosaic(inputs)[175, [25, 35, 45]].tolist()


def flood_raster(**keys):
    return reading("flood", "bands.tif", band=1, depth=None, **keys)


def doubts(inputs):
    return sum("is_depth" in warning for warning in inputs.warnings)


FROM_CM = [0.04, 0.08, 0.2]

CASES = [
    Case(
        "flood.is_depth",
        True,
        doubts,
        1,
        0,
        reading("flood", "water_level.tif", depth=None, unit="m"),
    ),
    Case(
        "flood.layer",
        "later",
        depths,
        [0.4, 0.8, 2],
        [0.5, 0.6, 0.7],
        reading("flood", "model.nc", depth=None, crs=UTM, unit=None),
    ),
    Case("flood.depth", "worst_cm", depths, [0.5] * 3, [0.8] * 3, wide("flood")),
    Case("flood.band", 2, depths, FROM_CM, [0.05, 0.06, 0.07], flood_raster()),
    Case("flood.unit", "ft", depths, FROM_CM, [n * 0.3048 for n in (4, 8, 20)], flood_raster()),
    Case("flood.dry_below_m", 0.05, depths, FROM_CM, [0, 0.08, 0.2], flood_raster()),
    Case("flood.nodata", 8, depths, FROM_CM, [0.04, 0, 0.2], flood_raster()),
    Case("flood.crs", SHIFTED_UTM, depths, FROM_CM, [0, 0.04, 0.08], flood_raster()),
    Case(
        "flood.classes",
        {"4": 0.25, "8": 1, "20": 2},
        depths,
        before=[4, 8, 20],
        after=[0.25, 1, 2],
        given=flood_raster(unit="m"),
    ),
]
