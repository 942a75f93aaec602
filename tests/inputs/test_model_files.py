"""NetCDF, GeoPackage, ASCII grids and gzipped files."""

import bz2
import zipfile

import numpy as np
import pytest
import rasterio
from pyproj import CRS
from rasterio.enums import ColorInterp

from highground.inputs import limits
from highground.inputs.files import files_behind
from highground.inputs.formats.datasets import Dataset
from highground.inputs.formats.raster_files import variables_of
from tests.inputs.model_files import add_to_geopackage, gzipped, write_grid, write_netcdf
from tests.inputs.town import (
    ROADS,
    UTM,
    assert_same,
    assert_says,
    box,
    depths,
    mosaic,
    moved,
    people_of,
    said_of,
)

pytestmark = pytest.mark.slow
GROUND = np.linspace(4, 14, 200, dtype="float32") + np.zeros((200, 1), dtype="float32")


def netcdf(town, variables, attributes=None, **options):
    return {
        "path": write_netcdf(town.folder / "map.nc", variables, attributes, **options),
        "crs": UTM,
    }


def test_a_variable_is_named_or_is_the_only_depth(town, clean):
    keys = netcdf(town, {"zb": GROUND, "hmax": depths()})
    for layer in ("hmax", "HMAX", None):
        inputs = town.read(flood=keys | {"layer": layer})
        assert_same(inputs, clean)
        assert inputs.warnings == clean.warnings
    assert "ground levels" in said_of(town.read(flood=keys | {"layer": "zb"}))
    assert_says(
        town.refusal(flood=keys | {"layer": "h"}), "zb and hmax, but not h", "[flood] layer"
    )


def test_variables_are_listed_when_none_stands_out(town):
    keys = netcdf(town, {"h": depths(), "a": depths()}, {"a": {"long_name": "Water depth"}})
    assert_says(town.refusal(flood=keys), "h and a (Water depth)", "[flood] layer")


def test_a_standard_name_counts_for_more_than_a_short_one(town):
    attributes = {"depth": {"standard_name": "sea_floor_depth_below_geoid"}}
    netcdf(town, {"depth": GROUND, "wd": depths(), "q": depths()}, attributes)
    found = variables_of(Dataset(town.folder / "map.nc"))
    assert [(v.name, v.content) for v in found] == [
        ("depth", "ground"),
        ("wd", "depth"),
        ("q", None),
    ]


def test_the_only_variable_is_not_read_in_place_of_the_named_one(town):
    keys = netcdf(town, {"zsmax": GROUND}) | {"layer": "hmax"}
    assert "holds zsmax, but not hmax" in town.refusal(flood=keys)


def test_each_pixel_has_its_own_peak(town, clean):
    steps = np.stack([depths() / 2] * 3)
    steps[0, :50], steps[2, 50:] = depths()[:50], depths()[50:]
    steps[0, 50:], steps[2, :50] = 9999, 9999  # nodata until the water comes, or once it has gone
    keys = netcdf(town, {"h": steps})
    assert_same(town.read(flood=keys), clean)
    np.testing.assert_array_equal(mosaic(town.read(flood=keys | {"band": 2})), depths() / 2)


def test_only_times_of_a_flood_have_a_peak(town):
    steps = {"h": np.stack([np.ceil(depths())] * 2)}
    keys = netcdf(town, steps, along="return_period")
    assert_says(town.refusal(flood=keys), "return_period: 1 is 10 and 2 is 20", "[flood] band")
    keys = netcdf(town, steps)
    assert "[flood] band" in town.refusal(flood=keys | {"classes": {"1": 2, "2": 1}})
    assert "[population] band" in town.refusal(population=keys | {"wealth": None})


def test_rasters_in_a_geopackage(town, clean):
    file = town.folder / "model.gpkg"
    keys = {"path": add_to_geopackage(file, "first", depths())}
    inputs = town.read(flood=keys)
    assert_same(inputs, clean)
    assert inputs.warnings == clean.warnings
    add_to_geopackage(file, "second", depths() * 2)
    assert_says(town.refusal(flood=keys), "first and second", "[flood] layer")
    assert mosaic(town.read(flood=keys | {"layer": "second"})).max() == 3


def test_a_geopackage_with_both_a_raster_and_a_vector_layer(town, clean):
    path = town.vector("all.gpkg", [box(0, 0, 2000, 2000)], layer="outline")
    add_to_geopackage(town.folder / path, "water", depths())
    inputs = town.read(flood={"path": path, "layer": "water"}, boundary={"path": path})
    np.testing.assert_array_equal(mosaic(inputs), depths())
    assert_says(town.refusal(flood={"path": path}), "also holds water", "[flood] layer")


@pytest.mark.parametrize("name", ["res.max", "depth.txt", "res-0001.wd", "result"])
def test_an_ascii_grid_is_known_by_its_content(town, clean, name):
    file = town.folder / write_grid(town.folder / name, depths())
    file.with_suffix(".prj").write_text(CRS(UTM).to_wkt("WKT1_ESRI"))
    assert_same(town.read(flood={"path": name}), clean)
    assert file.with_suffix(".prj") in files_behind(file, "[flood]")


def test_an_ascii_grid_in_a_folder_or_a_zip(town, clean):
    (town.folder / "out").mkdir()
    write_grid(town.folder / "out/res.max", depths())
    with zipfile.ZipFile(town.folder / "out.zip", "w") as archive:
        archive.write(town.folder / "out/res.max", "res.max")
        archive.writestr("readme.txt", "Generated.")
    for path in ("out", "out.zip"):
        assert_same(town.read(flood={"path": path, "crs": UTM}), clean)


@pytest.mark.parametrize("dtype", ["float32", "float64", "int16", "uint8"])
@pytest.mark.parametrize("nodata", [None, 7])
def test_what_is_transparent_has_no_value(town, dtype, nodata):
    values, alpha = depths() * 100, np.full((200, 200), 255)
    values[100:], alpha[100:] = 200, 0
    colours = [ColorInterp.gray, ColorInterp.alpha]
    town.raster("flood.tif", np.stack([values, alpha]).astype(dtype), nodata=nodata)
    with rasterio.open(town.folder / "flood.tif", "r+") as file:
        file.colorinterp = colours
    np.testing.assert_allclose(mosaic(town.read(flood={"unit": "cm"})), depths())


def test_every_layer_may_be_gzipped(town, clean):
    town.tables["roads"]["path"] = town.vector("roads.gpkg", ROADS)
    for keys in town.tables.values():
        keys["path"] = gzipped(town.folder / keys["path"])
    before = sorted(town.folder.iterdir())
    assert_same(town.read(), clean)
    assert sorted(town.folder.iterdir()) == before


def test_gzipped_files_keep_the_files_beside_them(town, clean):
    write_grid(town.folder / "depth.asc", depths())
    town.text("depth.prj", CRS(UTM).to_wkt("WKT1_ESRI"))
    flood = gzipped(town.folder / "depth.asc")
    town.vector("roads.shp", ROADS)
    for suffix in ("shp", "shx", "dbf", "prj"):
        gzipped(town.folder / f"roads.{suffix}")
    assert_same(town.read(flood={"path": flood}, roads={"path": "roads.shp.gz"}), clean)


def test_a_packed_extract(town):
    (west, south), (east, north) = moved(ROADS[0], "EPSG:4326").coords[::2]
    extract = (
        f'<osm version="0.6"><node id="1" lon="{west}" lat="{south}"/>'
        f'<node id="2" lon="{east}" lat="{north}"/><way id="1"><nd ref="1"/><nd ref="2"/>'
        '<tag k="highway" v="path"/></way></osm>'
    )
    (town.folder / "town.osm.bz2").write_bytes(bz2.compress(extract.encode()))
    for path in (gzipped(town.folder / town.text("town.osm", extract)), "town.osm.bz2"):
        assert len(town.read(roads={"path": path}).arcs) == 1


def test_a_changed_gzipped_file_is_unpacked_again(town):
    for people in (5, 6000):
        town.text("people.csv", f"people,lon,lat\n{people},-73.85,18.495\n")
        keys = {"path": gzipped(town.folder / "people.csv"), "wealth": None}
        assert people_of(town.read(population=keys))["people"].sum() == people


def test_a_gzipped_file_that_is_too_large_or_cut_short(town, monkeypatch):
    keys = {"path": gzipped(town.folder / "flood.tif")}
    with monkeypatch.context() as patch:
        patch.setattr(limits, "UNZIPPED_BYTES", limits.Limit(100_000, "bytes"))
        assert_says(town.refusal(flood=keys), "flood.tif.gz unzips to", "100,000")
    file = town.folder / keys["path"]
    file.write_bytes(file.read_bytes()[:-100])
    assert_says(town.refusal(flood=keys), "flood.tif.gz", "cut short")


def test_a_file_that_only_points_to_other_data_is_refused(town):
    """Its source would escape both the hashes and the check that it is on this machine."""
    raster = (
        f'<VRTDataset rasterXSize="200" rasterYSize="200"><SRS>{UTM}</SRS>'
        "<GeoTransform>620000, 10, 0, 2047000, 0, -10</GeoTransform>"
        '<VRTRasterBand dataType="Float32" band="1"><SimpleSource><SourceFilename>'
        f"{town.folder / 'flood.tif'}</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>"
    )
    assert "format is not known" in town.refusal(flood={"path": town.text("map.nc", raster)})
    lines = (
        '<OGRVRTDataSource><OGRVRTLayer name="roads"><SrcDataSource>'
        f"{town.folder / 'roads.geojson'}</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
    )
    path = gzipped(town.folder / town.text("lines.gml", lines))
    assert "only the address of other data" in town.refusal(roads={"path": path})
