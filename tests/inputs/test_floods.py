import numpy as np
import pytest
import rasterio
from pyproj import Transformer
from rasterio.transform import Affine

from tests.inputs.town import (
    UTM,
    assert_same,
    assert_says,
    at,
    box,
    depths,
    from_origin,
    mosaic,
    said_of,
    tiles_of,
)


def with_code(code, dtype="float32", factor=1):
    values = (depths() * factor).astype(dtype)
    values[150:160, 10:20] = code
    return values


def by_class():
    return np.select([depths() == 0.25, depths() == 1.5], [1, 3]).astype("uint8")


FORMS = {
    "cm": ((depths() * 100).astype("int16"), {}, {"unit": "cm"}),
    "mm": ((depths() * 1000).astype("uint16"), {}, {"unit": "mm"}),
    "ft": (depths() / 0.3048, {}, {"unit": "ft"}),
    "unit in the file": (depths() * 100, {"units": ["centimetres"]}, {}),
    "scale and offset": (
        (depths() * 100 + 500).astype("uint16"),
        {"scales": [0.01], "offsets": [-5]},
        {},
    ),
    "nan": (with_code(np.nan), {}, {}),
    "declared nodata": (with_code(999), {"nodata": 999}, {}),
    "nodata in the study": (with_code(999), {}, {"nodata": 999}),
    "negative sentinel": (with_code(-9999), {}, {}),
    "least float": (with_code(np.finfo("float64").min, "float64"), {}, {"nodata": -1.8e300}),
    "thin film": (np.maximum(depths(), np.float32(0.1)), {}, {"dry_below_m": 0.1}),
    "classes": (by_class(), {}, {"classes": {"1": 0.25, "3": 1.5}}),
    "second band": (np.stack([depths() * 2, depths()]), {}, {"band": 2}),
    "finer": (
        depths().repeat(2, 0).repeat(2, 1),
        {"transform": from_origin(*at(0, 2000), 5, 5)},
        {},
    ),
    "south up": (depths()[::-1], {"transform": Affine(10, 0, at(0, 0)[0], 0, 10, at(0, 0)[1])}, {}),
    "no crs": (depths(), {"crs": None}, {"crs": UTM}),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_map_reads_the_same_however_it_was_saved(town, clean, form):
    values, attributes, keys = FORMS[form]
    town.raster("flood.tif", values, **attributes)
    assert_same(town.read(flood=keys), clean)


def test_an_aligned_map_is_passed_on_as_it_is(clean):
    np.testing.assert_array_equal(mosaic(clean), depths())
    tiles = tiles_of(clean).values()
    assert len(tiles) == 6
    assert all(tile.deepest_m is None and tile.permanent is None for tile in tiles)


@pytest.mark.parametrize(
    ("values", "attributes", "keys", "phrases"),
    [
        (depths() * 100, {}, {}, ["centimetres", "[flood] unit"]),
        (by_class(), {}, {}, ["1 and 3", "hazard classes", "[flood] classes"]),
        (np.ceil(with_code(3)), {}, {}, ["hazard classes"]),
        (by_class(), {}, {"classes": {"1": 0.25}}, ["holds 3", "does not list"]),
        (by_class(), {}, {"classes": {"low": 0.25}}, ["holds numbers"]),
        (with_code(999), {}, {"unit": "m"}, ["999", "looks like a code", "permanent_water"]),
        (with_code(3.4e38), {}, {}, ["looks like a code"]),
        (with_code(-32767, "int16", 100), {}, {"unit": "cm"}, ["-32767", "permanent_water"]),
        (depths() * 1000, {}, {"unit": "m"}, ["1,500 m"]),
        (depths(), {"units": ["m/s"]}, {}, ["m/s"]),
        (depths(), {"crs": None}, {}, ["no CRS", "[flood] crs"]),
        (depths(), {"crs": "EPSG:32617"}, {}, ["does not overlap", "longitude -79"]),
        (np.stack([depths()] * 2), {}, {}, ["2 bands", "[flood] band"]),
        (np.stack([by_class()] * 3), {}, {}, ["picture"]),
        (depths(), {}, {"where": "a = 1"}, ["Remove [flood] where"]),
    ],
)
def test_doubtful_values_stop_the_run(town, values, attributes, keys, phrases):
    town.raster("flood.tif", values, **attributes)
    assert_says(town.refusal(flood=keys), "flood.tif", *phrases)


def test_fathoms_code_declared_as_nodata_is_not_land_in_silence(town):
    town.raster("flood.tif", with_code(-32767), nodata=-32767)
    assert "as in Fathom's maps" in said_of(town.read())


def test_tiles_as_a_list_a_pattern_a_folder_or_a_vrt(town, clean):
    (town.folder / "tiles").mkdir()
    paths = [
        town.raster("tiles/west.tif", depths()[:, :63], from_origin(*at(0, 2000), 10, 10)),
        town.raster("tiles/east.tif", depths()[:, 63:], from_origin(*at(630, 2000), 10, 10)),
    ]
    sources = "".join(
        f'<SimpleSource><SourceFilename relativeToVRT="1">{path}</SourceFilename>'
        f'<SrcRect xOff="0" yOff="0" xSize="{width}" ySize="200"/>'
        f'<DstRect xOff="{left}" yOff="0" xSize="{width}" ySize="200"/></SimpleSource>'
        for path, left, width in zip(paths, (0, 63), (63, 137), strict=True)
    )
    vrt = town.text(
        "all.vrt",
        f'<VRTDataset rasterXSize="200" rasterYSize="200"><SRS>{UTM}</SRS>'
        "<GeoTransform>620000, 10, 0, 2047000, 0, -10</GeoTransform>"
        f'<VRTRasterBand dataType="Float32" band="1">{sources}</VRTRasterBand></VRTDataset>',
    )
    for path in (paths, "tiles/*.tif", "tiles", vrt):
        inputs = town.read(flood={"path": path})
        assert_same(inputs, clean)
        assert inputs.floods["flood"].extent.area == pytest.approx(4e6)
    (town.folder / paths[0]).unlink()
    assert "all.vrt refers to tiles/west.tif" in town.refusal(flood={"path": vrt})


def test_hazard_polygons(town, clean):
    zones = [box(500, 1400, 800, 1600), box(300, 1300, 1200, 1800)]
    path = town.vector("zones.gpkg", zones, hazard=["High", "low"], depth_cm=[150, 25])
    keys = {"path": path, "depth": "hazard"}
    assert_same(town.read(flood=keys | {"classes": {"low": 0.25, "high": 1.5}}), clean)
    assert_same(town.read(flood=keys | {"depth": "depth_cm"}), clean)
    assert "[flood] classes" in town.refusal(flood=keys)
    assert 'row 1: hazard is "High"' in town.refusal(flood=keys | {"classes": {"low": 0.25}})


@pytest.mark.parametrize(
    ("crs", "transform", "shape"),
    [
        ("EPSG:4326", from_origin(-73.87, 18.52, 0.0003, 0.0003), (120, 120)),
        ("EPSG:4326", from_origin(-73.87, 18.52, 0.00004, 0.00004), (900, 900)),
        (
            UTM,
            Affine(163**0.5, 5**0.5, at(-400, 0)[0], 5**0.5, -(163**0.5), at(0, 2100)[1]),
            (220, 220),
        ),
    ],
)
def test_resampling_agrees_with_transforming_every_point(town, crs, transform, shape):
    random = np.random.default_rng(1)
    values = (random.uniform(0.1, 3, shape) * (random.random(shape) < 0.2)).astype("float32")
    town.raster("flood.tif", values, transform, crs)
    inputs = town.read()

    def sampled(across, down):
        row, column = np.indices((200, 200))
        x, y = at((column + across) * 10, 2000 - (row + down) * 10)
        x, y = Transformer.from_crs(UTM, crs, always_xy=True).transform(x, y)
        rows, columns = rasterio.transform.rowcol(transform, x.ravel(), y.ravel())
        return np.pad(values, 50)[rows + 50, columns + 50].reshape(200, 200)

    np.testing.assert_array_equal(mosaic(inputs), sampled(0.5, 0.5))
    offsets = np.linspace(0.001, 0.999, 4)
    touched = np.max([sampled(across, down) for across in offsets for down in offsets], axis=0)
    deepest = mosaic(inputs, "deepest_m")
    assert (deepest >= touched).all()
    assert (deepest == touched).mean() > 0.85


def test_a_dry_map_is_no_error(town):
    town.raster("flood.tif", np.zeros((200, 200), dtype="uint8"))
    inputs = town.read()
    assert not tiles_of(inputs)
    assert "no flood in the region" in said_of(inputs)


def test_several_floods_and_a_map_for_walking(town):
    small = town.raster("small.tif", depths() / 2)
    floods = [
        {"name": "rare", "path": "flood.tif", "return_period": 100, "walking_path": small},
        {"name": "common", "path": small, "return_period": 10},
    ]
    inputs = town.read(flood=floods, walking={"routes": "safe"})
    assert [mosaic(inputs, name=name).max() for name in inputs.floods] == [1.5, 0.75]
    assert max(tile.depth_m.max() for tile in inputs.walking_floods["rare"].tiles()) == 0.75
