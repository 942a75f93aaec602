"""Which flood maps `init` drafts."""

import zipfile

import numpy as np
import pytest

from highground.inputs.draft.return_periods import return_period_in
from tests.inputs.drafts import Drafted, in_folder
from tests.inputs.model_files import add_to_geopackage, gzipped, write_grid, write_netcdf
from tests.inputs.town import assert_says, at, box, depths, from_origin, mosaic

pytestmark = pytest.mark.slow


def period_in(name):
    found = return_period_in(name)
    return found and found.years


def ground():
    return np.tile(np.linspace(6, 15, 200, dtype="float32"), (200, 1))


def two_tiles(town, north, south, values):
    town.raster(in_folder(town, north), values[:100])
    town.raster(in_folder(town, south), values[100:], from_origin(*at(0, 1000), 10, 10))


@pytest.mark.parametrize(
    ("depth", "other", "values", "attributes"),
    [
        ("hmax.tif", "zsmax.tif", depths() * 2, {}),
        ("run_d_Max.tif", "run_h_Max.tif", depths() * 2, {}),
        ("run1.tif", "run2.tif", ground(), {}),
        ("run1.tif", "run2.tif", depths() * 2, {"units": ["m/s"]}),
        ("flood.tif", "flood_duration.tif", depths() * 2, {}),
        ("flood.tif", "flood_hazard_rating.tif", depths() * 2, {}),
        ("a/rp10/x.tif", "max_velocity/rp10/x.tif", depths() * 2, {}),
        ("RP10_depth.tif", "RP10_depth_reclass.tif", np.ceil(depths() * 2).astype("uint8"), {}),
    ],
)
def test_depths_are_chosen_over_greater_values(town, depth, other, values, attributes):
    (town.folder / "flood.tif").unlink()
    town.raster(in_folder(town, depth), depths())
    town.raster(in_folder(town, other), values, **attributes)
    draft = Drafted(town)
    assert (draft["flood"]["path"], draft.edits) == (depth, [])


def test_velocities_alone_are_not_drafted(town):
    town.raster("Velocity (Max).tif", depths())
    draft = Drafted(town, "flood.tif")
    assert draft["flood"] == {"path": "name-the-file"}
    assert "seems to hold the velocity of the water" in draft.text


def test_a_variable_of_netcdf_is_the_layer(town):
    write_netcdf(town.folder / "map.nc", {"zb": ground(), "hmax": depths()})
    draft = Drafted(town, "flood.tif")
    assert draft["flood"] == {"path": "map.nc", "layer": "hmax"}
    assert draft.offered == ['crs = "EPSG:?"']


def test_a_raster_of_a_geopackage_is_the_layer(town):
    town.vector("model.gpkg", [box(0, 0, 2000, 2000)], layer="boundary")
    add_to_geopackage(town.folder / "model.gpkg", "wse", ground())
    add_to_geopackage(town.folder / "model.gpkg", "depth", depths())
    draft = Drafted(town, "flood.tif")
    assert (draft["flood"]["layer"], draft["boundary"]["layer"]) == ("depth", "boundary")
    assert mosaic(draft.read()).max() == 1.5


@pytest.mark.parametrize("name", ["res.max", "result.txt"])
def test_an_ascii_grid_is_found_by_its_header(town, name):
    write_grid(town.folder / name, depths())
    write_grid(town.folder / "res.mxe", depths() * 2)
    write_grid(town.folder / "a.out", ground())
    assert Drafted(town, "flood.tif")["flood"]["path"] == name


def test_gzipped_files_are_found(town):
    for name in ("flood.tif", "population.csv"):
        gzipped(town.folder / name)
    draft = Drafted(town)
    assert (draft["flood"]["path"], draft.edits) == ("flood.tif.gz", [])


def test_return_periods_in_names():
    hundreds = (
        *("1in100", "FU_1in100_30m", "1-in-100", "rp100", "RP_100", "floodMapGL_rp100y", "100yr"),
        *("x_100-year", "T100", "Q100", "HQ100", "crue 100 ans", "Tr100", "100años", "1pcAEP"),
        *("inunriver_rcp4p5_2030_rp00100", "Flood100Year", "1% AEP", "depth_2050_100yr_12hr"),
    )
    assert {name: period_in(name) for name in hundreds} == dict.fromkeys(hundreds, 100)
    others = {"0.2% AEP": 500, "2.33yr": 2.33, "1 in 1,000": 1000, "rp2000": 2000}
    assert {name: period_in(name) for name in others} == others
    nones = (
        *("flood_2020", "2020yr", "year_2050", "T2020", "depth_100m", "T30m", "rp_30m", "Q3"),
        *("rp10_minus_rp100", "T10SEG", "20200101T1000", "rr04-18", "sharp100", "PERCENTILE50"),
    )
    assert [name for name in nones if period_in(name)] == []


def test_each_return_period_is_a_flood_with_its_tiles(town):
    two_tiles(town, "1in100/n1.tif", "1in100/n0.tif", depths())
    two_tiles(town, "1in20/n1.tif", "1in20/n0.tif", depths() / 2)
    draft = Drafted(town, "flood.tif")
    assert draft["flood"] == [
        {"path": [f"1in{n}/n0.tif", f"1in{n}/n1.tif"], "name": f"1 in {n}", "return_period": n}
        for n in (20, 100)
    ]
    assert_says(draft.text, 'name = "1 in 20"  # GUESS', "return_period = 20  # GUESS")
    assert (mosaic(draft.read(), name="1 in 20").max(), draft.edits) == (0.75, [])


def test_the_tiles_of_a_zip_are_one_map(town):
    two_tiles(town, "n1.tif", "n0.tif", depths())
    with zipfile.ZipFile(town.folder / "rp50.zip", "w") as archive:
        for name in ("n0.tif", "n1.tif"):
            archive.write(town.folder / name, name)
    draft = Drafted(town, "flood.tif", "n0.tif", "n1.tif")
    assert draft["flood"] == {"path": "rp50.zip", "return_period": 50}


def test_a_series_keeps_a_map_whose_values_are_doubted(town):
    town.raster("rp10.tif", depths())
    town.raster("rp1000.tif", ground())
    draft = Drafted(town, "flood.tif")
    assert [flood["return_period"] for flood in draft["flood"]] == [10, 1000]
    assert "rp1000.tif does not look like depths" in draft.edits[0]


def test_time_steps_are_not_return_periods(town):
    for step in (2, 3, 5):
        town.raster(f"depth_t{step}.tif", depths() * step)
    assert Drafted(town, "flood.tif")["flood"] == {"path": "depth_t5.tif"}


def test_the_choice_among_maps_of_one_period_is_stated(town):
    for at_, folder in enumerate(("pluvial", "fluvial_undefended", "fluvial_defended", "ssp5")):
        town.raster(in_folder(town, f"{folder}/1in100.tif"), depths() * (at_ + 1))
    draft = Drafted(town, "flood.tif")
    assert draft["flood"] == {"path": "fluvial_undefended/1in100.tif", "return_period": 100}
    assert_says(draft.text, "defences can fail", "today's climate")
    assert "Floods from rain are left out (pluvial/1in100)" in draft.edits[0]


def test_a_rarer_flood_with_less_water_is_questioned(town):
    town.raster("q10.tif", depths())
    town.raster("q100.tif", depths() / 2)
    assert "100 years has less water" in Drafted(town, "flood.tif").edits[0]


def test_classes_are_listed_with_no_depths(town):
    town.raster("flood.tif", np.repeat(np.uint8([1, 2, 2, 2]), 10_000).reshape(200, 200))
    entries = '<paletteEntry value="1" label="High"/><paletteEntry value="2" label="Low"/>'
    town.text("flood.qml", f"<qgis>{entries}</qgis>")
    draft = Drafted(town)
    assert_says(draft.edits[0], '1 ("High") has 25.0%', '2 ("Low") has 75.0%')
    assert (draft.offered, len(draft.edits)) == (["classes = { 1 = ?, 2 = ? }"], 1)


def test_classes_of_polygons_stay_text(town):
    zones = [box(0, 0, 500, 2000), box(500, 0, 2000, 2000)]
    town.vector("flood_25yr.gpkg", zones, hazard=['a"\n[plan]', "Low"])
    draft = Drafted(town, "flood.tif")
    assert draft["flood"] == {"path": "flood_25yr.gpkg", "return_period": 25, "depth": "hazard"}
    assert 'class "Low": 75.0%' in draft.text
    assert draft.offered == ['classes = { "Low" = ?, "a\\"\\n[plan]" = ? }']
    assert (draft["plan"], len(draft.edits)) == ({}, 1)
