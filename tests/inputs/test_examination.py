import struct
import zipfile

import pytest
import shapely

from highground.inputs import limits
from tests.inputs.town import (
    CANDIDATES,
    EXISTING,
    POPULATION,
    assert_says,
    box,
    line,
    said_of,
)


def test_every_problem_is_listed_at_once(town):
    town.text("population.csv", POPULATION.replace("20.5", "-1"))
    town.text("existing.csv", EXISTING.replace("E2", "E1").replace("90", "big"))
    refusal = town.refusal(roads={"path": "road.geojson"}, flood={"unit": None, "band": 2})
    assert len(refusal.splitlines()) == 5
    assert_says(refusal, "negative", "repeated id", '"big"', "Did you mean roads.geojson?", "band")


def test_optional_layers_may_be_absent_or_empty(town):
    inputs = town.read(existing=None, population={"wealth": None})
    assert (len(inputs.sites), inputs.wealth, len(inputs.districts)) == (2, None, 0)
    town.text("existing.csv", EXISTING.splitlines()[0])
    assert "no shelter in the region" in said_of(town.read())


@pytest.mark.parametrize(
    ("crs", "phrase"),
    [
        ("EPSG:4326", "not metres"),
        ("EPSG:2263", "not metres"),
        ("EPSG:3857", "distorts distances by up to 6%"),
        ("EPSG:32651", "distorts"),
        ("+proj=tmerc +lon_0=-73.123", "no EPSG code"),
        ("Haiti", "unknown"),
    ],
)
def test_the_study_needs_a_true_metric_crs(town, crs, phrase):
    assert phrase in town.refusal(crs=crs)


def test_a_neighbouring_zone_will_do(town):
    assert town.read(crs="EPSG:32619").srid == 32619


def test_layers_that_do_not_overlap(town):
    town.text("candidates.csv", CANDIDATES.replace("-73.", "-63."))
    roads = {"path": town.vector("far.gpkg", [line((9e4, 0), (9e4, 900))])}
    assert_says(
        town.refusal(roads=roads),
        "candidates.csv does not overlap the region: it is at longitude -63.85",
        "far.gpkg does not overlap",
    )


@pytest.mark.parametrize("position", ["0,0", "-7.385,18.5", "140,-35"])
@pytest.mark.parametrize(
    ("file", "rows"),
    [("population.csv", f"{POPULATION}5,1,"), ("candidates.csv", f"{CANDIDATES}9,X,")],
)
def test_one_stray_point_does_not_blow_up_the_grid(town, file, rows, position):
    town.text(file, rows + position)
    assert f"{file}, row {rows.count(chr(10)) + 1}" in town.refusal()
    west, south, east, north = town.read(boundary=town.boundary()).bounds
    assert max(east - west, north - south) <= 3000


def test_sites_outside_the_boundary_are_passed_on(town):
    town.text("candidates.csv", CANDIDATES + "011,Far,-73.5,18.5\n")
    inputs = town.read(boundary=town.boundary())
    assert "011" in inputs.sites["site_id"].tolist()
    assert inputs.bounds == box(-500, -500, 2500, 2500).bounds


def test_bounds_hold_every_footprint(town):
    town.text("existing.csv", EXISTING.replace("1346.5", "9000000"))
    inputs = town.read()
    assert shapely.box(*inputs.bounds).contains(inputs.sites["geometry"][2].buffer(1500))


@pytest.mark.parametrize(
    ("grid", "things"),
    [({"cell_m": 0.5, "pixel_m": 0.5}, "cells"), ({"cell_m": 10, "pixel_m": 0.01}, "pixels")],
)
def test_too_fine_a_grid_is_refused_before_anything_else_is_read(town, grid, things):
    refusal = town.refusal(grid=grid, roads={"path": "missing.gpkg"})
    assert f"{things}, and the limit is" in refusal
    assert "missing.gpkg" not in refusal


@pytest.mark.parametrize("limit", ["SITES", "PAIRS", "ROWS"])
def test_too_many(town, monkeypatch, limit):
    lowered = getattr(limits, limit)._replace(most=1)
    monkeypatch.setattr(limits, limit, lowered)
    assert f"{lowered.things}, and the limit is 1." in town.refusal()


def test_a_zip_is_judged_by_what_it_says_it_holds(town):
    file = town.folder / "huge.zip"
    with zipfile.ZipFile(file, "w") as archive:
        for number in range(6):
            archive.writestr(f"{number}.csv", "x")
    file.write_bytes(
        file.read_bytes().replace(struct.pack("<II", 1, 1), struct.pack("<II", 1, 4_000_000_000))
    )
    assert "unzips to 24,000,000,000 bytes" in town.refusal(candidates={"path": "huge.zip"})
