"""Maps that hold something else than depths, or hold them in another unit or order."""

import numpy as np
import pyogrio.raw
import pytest
import rasterio

from highground.inputs.findings import Findings
from highground.inputs.fingerprint import input_hashes
from highground.inputs.formats.flood_words import content_named, rank_of, unit_in
from highground.inputs.formats.rasters import open_rasters
from highground.inputs.layers.flood.class_order import depths_in
from highground.inputs.layers.flood.doubts import likely_content
from highground.inputs.layers.flood.maps import OpenedMap
from highground.study.layers import FloodLayer
from tests.inputs.town import (
    assert_same,
    assert_says,
    at,
    box,
    depths,
    from_origin,
    mosaic,
    moved,
)

pytestmark = pytest.mark.slow
ROW, COLUMN = np.indices((200, 200), dtype="float32")
VALLEY = np.abs(COLUMN - 100) / 15  # the ground's height above the river
WATER = np.maximum(3 - VALLEY, 0)
NOISE = np.random.default_rng(1).random((200, 200), dtype="float32")
FEET_CRS = "+proj=utm +zone=18 +datum=WGS84 +units=ft"


@pytest.fixture
def doubts(town, clean):
    """The warnings that the clean town does not have."""

    def read(**keys):
        return "\n".join(w for w in town.read(flood=keys).warnings if w not in clean.warnings)

    return read


def opened(town, path):
    return open_rasters(town.study(flood={"path": path}).flood[0], Findings())[0]


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("depth", ["Depth (Max)", "hmax", "run_d_Max", "depth_from_wse", "MaxDepth100yr", "h"]),
        ("level", ["WSE (Max)", "zsmax", "MaxWSE100", "res.mxe", "flood_elevation", "Cote d'eau"]),
        ("ground", ["DEM_5m", "zb", "Terrain", "sea_floor_depth_below_geoid"]),
        ("velocity", ["Velocity (Max)", "run_V_Max", "res.maxVc", "vitesse_Q100"]),
        ("time", ["time_of_max_depth", "Arrival Time", "flood_duration", "res.inittm"]),
        ("rating", ["depth_x_velocity", "res.maxHaz", "hazard rating"]),
        (None, ["flood_hazard", "flood_merit_dem", "sea_level_rise", "Demerara", "v2_max"]),
    ],
)
def test_what_a_name_says(content, names):
    assert [content_named(name) for name in names] == [content] * len(names)


def test_units_ranks_and_ranges_in_words():
    names = ["depth_ft", "Depth (cm) 100y", "q100_feet_v2", "slr_3ft", "ft_myers", "depth_30m"]
    assert list(map(unit_in, names)) == ["ft", "cm", "ft", None, None, None]
    labels = ["High(1)", "Très faible", "Not flooded (4)", "muy alta", "low to high", "A"]
    assert list(map(rank_of, labels)) == [4, 1, 0, 5, None, None]
    labels = ["Low (0.1-0.5m)", "50 cm to 1,5 m", "> 2 m", "0.5-1 m/s", "10 - 20 years"]
    assert list(map(depths_in, labels)) == [(0.1, 0.5), (0.5, 1.5), (2, np.inf), None, None]


@pytest.mark.parametrize(
    ("name", "attributes", "keys", "phrase"),
    [
        ("WSE.tif", {}, {}, "water levels"),
        ("run.tif", {"descriptions": ["Flow speed"]}, {}, "velocity"),
        ("duration.tif", {}, {"unit": "m"}, "times or durations"),
        ("velocity/1.tif", {}, {}, "velocity"),
        ("run.tif", {"units": ["m/s"]}, {"unit": "m"}, "m/s"),
    ],
)
def test_a_name_that_says_something_else(town, doubts, name, attributes, keys, phrase):
    (town.folder / "velocity").mkdir()
    keys = keys | {"path": town.raster(name, depths(), **attributes)}
    assert_says(doubts(**keys), phrase, "is_depth = true")
    assert doubts(**keys, is_depth=True) == ""


def test_a_depth_may_keep_the_band_name_of_its_terrain(town, doubts):
    assert doubts(path=town.raster("depth.tif", depths(), descriptions=["elevation"])) == ""


NOT_DEPTHS = {
    "levels inland": (np.where(WATER, 9 + ROW / 100, np.nan), "level"),
    "levels by the sea": (np.where(WATER, 2.2 + ROW / 200, 0), "level"),
    "levels from the sea up": (np.where(WATER, 0.3 + ROW / 20, np.nan), "level"),
    "one level": (np.where(WATER, 7.3, np.nan), "level"),
    "ground": (1 + VALLEY + NOISE, "ground"),
    "ground and sea": (np.maximum(ROW - 40, 0) / 8, "ground"),
    "levels, and the ground where dry": (np.maximum(VALLEY, 3) + ROW / 100, "ground"),
}
DEPTHS = {
    "valley": WATER,
    "valley with dry land as nodata": np.where(WATER, WATER, np.nan),
    "deep valley": WATER * 3,
    "deep valley with dry land as nodata": np.where(WATER, WATER * 3, np.nan),
    "evenly flooded": np.full((200, 200), 1.5),
    "evenly and deeply flooded in part": np.where(WATER, 3.5, 0),
    "all flooded, gently sloping": 1 + ROW / 150,
    "rough and deep to its edge": np.where(WATER, 2 + 2 * NOISE, 0),
    "deep beside a river of nodata": np.where(VALLEY < 0.3, np.nan, WATER),
}


@pytest.mark.parametrize("form", NOT_DEPTHS)
def test_levels_with_an_innocent_name(town, doubts, form):
    values, content = NOT_DEPTHS[form]
    town.raster("flood.tif", values.astype("float32"))
    assert_says(doubts(), "does not look like depths", "levels", "is_depth = true")
    assert "like depths" not in doubts(is_depth=True)
    assert likely_content(opened(town, "flood.tif")) == content


@pytest.mark.parametrize("form", DEPTHS)
def test_real_depths_raise_no_doubt(town, doubts, form):
    town.raster("flood.tif", DEPTHS[form].astype("float32"))
    assert "is_depth" not in doubts()
    assert likely_content(opened(town, "flood.tif")) is None


def test_feet_by_the_name_or_by_the_crs(town, doubts):
    corner = from_origin(*np.divide([*at(0, 2000), 10, 10], 0.3048))
    zone = moved(box(0, 0, 500, 500), FEET_CRS)
    named = town.raster("depth_ft.tif", depths() / 0.3048)
    assert doubts(path=named) == "[flood] is read in feet, as its name says."
    for path in (
        town.raster("depth_10_ft.tif", depths() / 0.3048),
        town.raster("flood.tif", depths() / 0.3048, corner, FEET_CRS),
        town.vector("zones.gpkg", [zone], FEET_CRS, depth=[1.64]),
    ):
        assert_says(doubts(path=path), "feet", '[flood] unit = "ft"')
        assert doubts(path=path, unit="ft") == doubts(path=path, unit="m") == ""
    assert doubts(path=town.raster("depth_m.tif", depths(), corner, FEET_CRS)) == ""


@pytest.mark.parametrize(
    ("values", "keys", "phrase"),
    [
        (depths(), {"unit": "cm"}, "only 1.5 cm"),
        (depths(), {"unit": "cm", "dry_below_m": 0.1}, "only 1.5 cm"),
        (np.where(NOISE > 0.9999, 45, WATER), {"unit": "cm"}, "only 45 cm"),
        (depths() * 100, {"unit": "mm"}, "only 15 cm"),
        (WATER * 9, {"unit": "m"}, "another unit"),
        (np.where(depths() > 1, 120, depths()), {"unit": "ft"}, "depth of 37 m"),
    ],
)
def test_a_unit_that_makes_no_flood_or_an_impossible_one(town, doubts, values, keys, phrase):
    town.raster("flood.tif", values.astype("float32"))
    assert_says(doubts(**keys), phrase, "is_depth = true")
    assert phrase not in doubts(**keys, is_depth=True)


def test_a_shallow_flood_in_its_own_unit_raises_no_doubt(town, doubts):
    town.raster("flood.tif", (depths() * 16).astype("int16"))
    assert "is_depth" not in doubts(unit="cm")
    town.raster("flood.tif", depths() * 3, units=["cm"])
    assert "is_depth" not in doubts()


def test_a_code_is_found_in_any_unit(town):
    town.raster("flood.tif", np.where(ROW > 150, 999, depths()).astype("float32"))
    assert "holds 999, which looks like a code" in town.refusal(flood={"unit": "mm"})


def test_a_palette(town, clean, doubts):
    town.raster("flood.tif", (depths() * 100).astype("uint8"))
    with rasterio.open(town.folder / "flood.tif", "r+") as file:
        file.write_colormap(1, {25: (150, 200, 255), 150: (0, 0, 160)})
    refusal = town.refusal()
    assert_says(refusal, "25 and 150", "colour table")
    assert "centimetres" not in refusal
    assert "colour table" in doubts(unit="cm")
    classes = {"25": 0.25, "150": 1.5}
    assert doubts(classes=classes) == doubts(unit="cm", is_depth=True) == ""
    assert_same(town.read(flood={"classes": classes}), clean)


LABELS = {1: "High", 2: "Low"}
RIGHT, REVERSED = {"1": 1.5, "2": 0.25}, {"1": 0.25, "2": 1.5}


def each(template, labels=LABELS):
    return "".join(template.format(code, label) for code, label in labels.items())


def qml(labels):
    items = each('<item value="{}" label="{}"/>', labels)
    return f"<qgis><colorrampshader>{items}</colorrampshader></qgis>"


PAM = '<PAMDataset><PAMRasterBand band="1">{}</PAMRasterBand></PAMDataset>'
LEGENDS = {
    "ramp": ("flood.qml", qml(LABELS)),
    "ranges": ("flood.qml", qml({1: "1 - 2 m", 2: "10 - 50 cm"})),
    "palette": (
        "flood.tif.qml",
        "<qgis>" + each('<paletteEntry value="{}" label="{}"/>') + "</qgis>",
    ),
    "sld": (
        "flood.sld",
        '<s:ColorMap xmlns:s="sld">'
        + each('<s:ColorMapEntry quantity="{}.0" label="{}"/>')
        + "</s:ColorMap>",
    ),
    "categories": (
        "flood.tif.aux.xml",
        PAM.format(f"<CategoryNames><Category/>{each('<Category>{1}</Category>')}</CategoryNames>"),
    ),
    "table": (
        "flood.tif.aux.xml",
        PAM.format(
            "<GDALRasterAttributeTable><FieldDefn><Name>Value</Name><Type>0</Type></FieldDefn>"
            "<FieldDefn><Name>Zone</Name><Type>2</Type></FieldDefn>"
            + each("<Row><F>{}</F><F>{}</F></Row>")
            + "</GDALRasterAttributeTable>"
        ),
    ),
}


def class_map(town, deep=1, shallow=2):
    codes = np.select([depths() == 1.5, depths() == 0.25], [deep, shallow])
    return town.raster("flood.tif", codes.astype("uint8"))


@pytest.mark.parametrize("form", LEGENDS)
def test_classes_are_checked_against_the_legend(town, doubts, form):
    class_map(town)
    legend = town.text(*LEGENDS[form])
    assert_says(doubts(classes=REVERSED), "contradict", legend, "has 0.25 m", "has 1.5 m")
    assert doubts(classes=RIGHT) == doubts(classes=REVERSED, is_depth=True) == ""
    assert "labels its values as classes" in doubts(unit="m")
    assert legend in input_hashes(town.study())["flood:flood"]


def test_the_attribute_table_of_arcgis(town, doubts):
    class_map(town)
    columns = [np.array([1, 2]), np.array(["Élevé", "Faible"], dtype=object)]
    pyogrio.raw.write(
        str(town.folder / "flood.tif.vat.dbf"),
        None,
        columns,
        ["Value", "Alea"],
        driver="ESRI Shapefile",
        encoding="utf-8",
    )
    assert '1 ("Élevé") has 0.25 m' in doubts(classes=REVERSED)


@pytest.mark.parametrize("label", ["Not flooded", "0 - 0.1 m"])
def test_a_depth_outside_its_own_label(town, doubts, label):
    class_map(town)
    town.text("flood.qml", qml({2: label}))
    assert f'2 ("{label}") has 0.25 m' in doubts(classes=RIGHT)


@pytest.mark.parametrize("style", ["<qgis", qml({1: "0.5 - 1", 2: "1 - 2"})])
def test_a_style_that_says_nothing_raises_no_doubt(town, doubts, style):
    class_map(town)
    town.text("flood.qml", style)
    assert doubts(classes=RIGHT) == ""


def test_the_style_of_another_layer_is_no_input(town):
    town.text("roads.qml", "<qgis/>")
    assert list(input_hashes(town.study())["roads"]) == ["roads.geojson"]


def test_reversed_classes_with_no_legend(town, doubts):
    class_map(town)
    assert "reverse order" in doubts(classes=REVERSED)
    assert doubts(classes=RIGHT) == ""


def test_a_class_for_dry_land_that_is_given_the_greatest_depth(town, doubts):
    codes = np.select([depths() == 1.5, depths() == 0.25], [1, 2], 3)
    town.raster("flood.tif", codes.astype("uint8"))
    assert "deepest class covers" in doubts(classes=REVERSED | {"3": 3})
    assert doubts(classes=RIGHT | {"3": 0}) == ""


def test_a_code_for_rivers_does_not_make_a_map_one_of_levels(town):
    town.raster("flood.tif", np.where(ROW > 100, 999, WATER).astype("float32"))
    assert likely_content(opened(town, "flood.tif")) is None


def test_the_refusal_shows_shares_and_labels_but_no_depths(town):
    class_map(town)
    town.text("flood.qml", qml(LABELS))
    assert_says(
        town.refusal(population={"path": "absent.csv"}),  # with no region, the whole map counts
        '1 ("High") has 1.5% of the pixels; 2 ("Low") has 9.8%',
        "[flood] classes = { 1 = ?, 2 = ? }",
    )


def test_polygons_in_reverse_order(town, doubts):
    zones = [box(500, 1400, 800, 1600), box(300, 1300, 1200, 1800)]
    worded = {"path": town.vector("worded.gpkg", zones, zone=["Alta", "Baja"]), "depth": "zone"}
    assert '"alta" has 0.3 m' in doubts(**worded, classes={"alta": 0.3, "baja": 2})
    assert doubts(**worded, classes={"alta": 2, "baja": 0.3}) == ""

    categories = each('<category value="{}" label="{}"/>')
    town.text("styled.qml", f'<qgis><renderer-v2 attr="Var">{categories}</renderer-v2></qgis>')
    for path in (
        town.vector("styled.gpkg", zones, Var=[1, 2]),
        town.vector("labelled.gpkg", zones, Var=[1, 2], hazard=["High", "Low"]),
    ):
        assert "contradict" in doubts(path=path, depth="Var", classes=REVERSED)
        assert doubts(path=path, depth="Var", classes=RIGHT) == ""


def test_a_column_of_polygons_that_is_no_depth(town, doubts):
    columns = {"wse": [2.5], "value": [12.5], "depth_cm": [2.5]}
    path = town.vector("zones.gpkg", [box(0, 0, 500, 500)], **columns)
    assert "water levels" in doubts(path=path, depth="wse")
    assert "does not look like depths" in doubts(path=path, depth="value")
    assert "says it is in cm" in doubts(path=path, depth="depth_cm", unit="m")


def test_maps_of_the_same_ground_are_not_tiles(town, doubts):
    (town.folder / "maps").mkdir()
    paths = [town.raster(f"maps/rp{n}0.tif", depths() * n) for n in (1, 2)]
    for path in ("maps", "maps/*.tif", ["maps/rp*.tif"]):
        assert_says(doubts(path=path), "rp10.tif and rp20.tif cover the same ground", "[[flood]]")
    assert doubts(path=paths) == ""
    assert mosaic(town.read(flood={"path": paths})).max() == 3


def test_tiles_may_share_a_margin_but_each_name_counts(town, doubts):
    (town.folder / "maps").mkdir()
    town.raster("maps/a.tif", depths()[:, :105])
    east = depths()[:, 95:], from_origin(*at(950, 2000), 10, 10)
    town.raster("maps/b.tif", *east)
    town.text("maps/a.qml", "<qgis/>")
    assert doubts(path="maps/*") == ""
    (town.folder / "maps/b.tif").rename(town.folder / "maps/b_velocity.tif")
    assert "b_velocity.tif may hold the velocity" in doubts(path="maps")


def test_taclobans_classes_with_and_without_their_style(shared_data):
    for folder, phrase in (("regions/tacloban", "contradict"), ("files", "reverse order")):
        path = shared_data / folder / "noah-Leyte_TaclobanCity_Flood_100year.tif"
        for depths_m, count in (([2, 1, 0.3, 0], 0), ([0.3, 1, 2, 0], 1)):
            layer = FloodLayer(path=path, classes=dict(zip("1234", depths_m, strict=True)))
            OpenedMap(layer, findings := Findings("[flood]")).check_alone()
            assert [phrase in doubt.cause for doubt in findings.doubts] == [True] * count
