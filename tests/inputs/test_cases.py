"""The generated cases of the outside test data. Each differs from the case "base" in one way.

The base has 2,200 people in four villages, 0.5 m of water over the two in the south-west, a river
2 m deep, the sites A and B, and no bridge.
"""

import tomllib

import pytest
import shapely

from highground.inputs.draft.study_text import draft_study
from highground.inputs.examination import examine
from highground.study import read_study
from tests.inputs.town import assert_says, people_of, read_accepting_doubts, said_of, tiles_of


@pytest.fixture
def examined(shared_data):
    return lambda case: examine(read_study(shared_data / "cases" / case / "study.toml"))


def depths_at_homes(inputs):
    """From the largest village to the smallest."""
    tiles, depths_m = tiles_of(inputs), []
    homes = people_of(inputs).sort_values("people", ascending=False)["geometry"]
    for x, y in shapely.get_coordinates(shapely.centroid(homes.to_numpy())):
        tile = tiles.get((x // 500, y // 500))
        depths_m.append(tile.depth_m[49 - int(y % 500 // 10), int(x % 500 // 10)] if tile else 0)
    return depths_m


@pytest.mark.parametrize(
    "case",
    [
        *("base", "netcdf-variables", "netcdf-time-steps", "lisflood-max", "ascii-txt"),
        *("raster-in-geopackage", "fiji-boundary", "density-unit", "merged-header", "kontur-gz"),
        *("geopoint-column", "ods-title"),
    ],
)
def test_read_as_the_base_with_no_warning(examined, case):
    inputs = examined(case).inputs
    assert people_of(inputs)["people"].sum() == pytest.approx(2200)
    assert depths_at_homes(inputs) == pytest.approx([0.5, 0.5, 0, 0])
    assert inputs.sites["site_id"].tolist() == ["A", "B"]
    assert said_of(inputs) == ""


@pytest.mark.parametrize(
    ("case", "people", "phrases"),
    [
        ("water-level-tif", 2200, ["may hold water levels", "is_depth"]),
        ("feet-unstated", 2200, ["read in feet"]),
        ("folder-of-floods", 2200, ["not the tiles of one", "velocity"]),
        ("metres-as-cm", 2200, ["only 2 cm", "[flood] unit"]),
        ("nodata-outside-model", 2200, ["600 people", "unknown"]),
        ("float-alpha", 2200, ["600 people", "unknown"]),
        ("density-table", 8800, ["density", 'unit = "per_km2"']),
        ("density-column", 2200, ["pop_per_km2 is a density"]),
        ("households", 440, ["households", "[population] scale"]),
        ("people-by-year", 2200, ["a row for each year"]),
        ("negative-pixels", 2200, ["3 negative pixels"]),
        ("duplicate-shelter", 2200, ["listed twice counts once"]),
        ("capacity-families", 2200, ["count families", "capacity_scale"]),
        ("shapefile-thai", 2200, ["guessed", "โรงเรียน"]),
        ("osmnx-merged-bridge", 2200, ["2.5 km", "ordinary roads"]),
    ],
)
def test_what_is_odd_is_named(shared_data, case, people, phrases):
    inputs = read_accepting_doubts(read_study(shared_data / "cases" / case / "study.toml"))
    assert people_of(inputs)["people"].sum() == pytest.approx(people, abs=0.5)
    assert_says(said_of(inputs), *phrases)


def test_a_picture_is_refused(examined):
    inputs, findings = examined("palette-picture")
    assert inputs is None
    assert_says(findings.problems[0], "40 and 160", "colour table")


@pytest.mark.parametrize(
    ("case", "has_bridge"),
    [
        *((case, False) for case in ("motorway-lines", "proposed-bridge-lines", "bridge-word-no")),
        *((case, False) for case in ("osmnx-merged-bridge", "osm-collapsed", "osm-boardwalk")),
        *((case, True) for case in ("overture-segments", "gdal-osm-lines")),
    ],
)
def test_only_a_true_bridge_is_one(examined, case, has_bridge):
    arcs = examined(case).inputs.arcs
    bridge_m = shapely.length(arcs.loc[arcs["bridge"], "geometry"].to_numpy()).sum()
    assert bridge_m == pytest.approx(300 if has_bridge else 0, abs=1)


def test_square_feet_become_square_metres(examined):
    sites = examined("area-sq-ft").inputs.sites
    assert sites["area_m2"].dropna().tolist() == pytest.approx([929.03], abs=0.01)


def test_ilike_matches_accented_capitals(examined):
    assert (examined("accented-where").inputs.sites["kind"] == "candidate").sum() == 36


@pytest.mark.parametrize(
    ("case", "table", "key", "value"),
    [
        ("init-model-folder", "flood", "path", "hmax.tif"),
        ("density-column", "population", "people", "pop_2020"),
    ],
)
def test_the_draft(shared_data, case, table, key, value):
    folder = shared_data / "cases" / case
    assert tomllib.loads(draft_study(folder, folder).text)[table][key] == value
