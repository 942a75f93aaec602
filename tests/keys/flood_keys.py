"""Cases for the keys that only a flood map has, and for `nodata` and `crs` on its raster."""

from tests.inputs.town import mosaic
from tests.keys.cases import Case
from tests.keys.layer_files import reading, wide
from tests.keys.shared_keys import SHIFTED_UTM


def write_files(folder):
    pass


def depths(inputs):
    """At the centres of the raster's three pixels."""
    return mosaic(inputs)[175, [25, 35, 45]].tolist()


def flood_raster(**keys):
    return reading("flood", "bands.tif", band=1, depth=None, **keys)


FROM_CM = [0.04, 0.08, 0.2]

CASES = [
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
