"""Evidence of a misreading either is acted on, or stops the run. A clean file is never stopped."""

import re
import tomllib
from pathlib import Path

import numpy as np
import pytest
import shapely

import highground
from highground.inputs.examination import examine
from highground.study import Study, read_study
from highground.study.table import validate
from tests.inputs.town import (
    assert_says,
    at,
    box,
    depths,
    from_origin,
    line,
    mosaic,
    people_of,
    said_of,
)

pytestmark = pytest.mark.slow
DOUBTS = {
    "not-depth": ["levels", "water-level-tif"],
    "unit": ["metres-as-cm"],
    "class-order": ["classes-reversed"],
    "unknown-ground": ["undeclared-nodata", "unknown-people", "nodata-outside-model"],
    "flood-order": ["rare-zone-is-a-ring", "aep-as-return-period"],
    "several-maps": ["folder-of-floods"],
    "density": ["density-raster", "density-table"],
    "not-everybody": ["one-sex", "households"],
    "counted-twice": ["nested", "total-row"],
    "oversampled": ["worldpop-oversampled"],
    "district-names": ["district-same-name"],
    "capacity-unit": ["capacity-families"],
    "floor-height": ["floor-above-datum"],
}


def codes(study):
    return {doubt.code for doubt in examine(study).findings.doubts}


@pytest.mark.parametrize(("code", "case"), [(c, each) for c in DOUBTS for each in DOUBTS[c]])
def test_a_doubt_stops_the_study_until_it_is_accepted(shared_data, code, case):
    study = read_study(shared_data / "cases" / case / "study.toml")

    inputs, findings = examine(study)

    assert inputs is None
    assert f'accept = ["{code}"]' in "\n".join(findings.stops)
    accepted = examine(study.model_copy(update={"accept": tuple(codes(study))})).inputs
    assert code in [notice.code for notice in accepted.notices]


def people(inputs):
    return round(inputs.people)


@pytest.mark.parametrize(
    ("case", "result", "right"),
    [
        ("density-raster", people, 1050),
        ("density-table", people, 2200),
        ("nested", people, 1000),
        ("total-row", people, 960),
        ("worldpop-oversampled", people, 1600),
        ("unknown-people", people, 1050),
        ("district-same-name", lambda inputs: len(inputs.districts), 5),
        ("capacity-families", lambda inputs: inputs.sites["capacity"].sum(), 500),
        ("floor-above-datum", lambda inputs: inputs.sites["floor_m"].count(), 0),
        ("metres-as-cm", lambda inputs: inputs.maps[0].deepest_m, 2),
        ("rare-zone-is-a-ring", lambda inputs: len({m.deepest_m for m in inputs.maps}), 1),
    ],
)
def test_the_line_of_the_first_answer_gives_the_right_result(shared_data, case, result, right):
    file = shared_data / "cases" / case / "study.toml"
    (doubt,) = examine(read_study(file)).findings.doubts
    table, key = re.fullmatch(r'\[+(\w+)\]+(?: "[^"]*")? (.*)', doubt.answers[0][1]).groups()
    tables = tomllib.loads(file.read_text())
    (tables[table][-1] if isinstance(tables[table], list) else tables[table]).update(
        tomllib.loads(key)
    )

    assert result(examine(validate(Study, tables, "study", file.parent)).inputs) == right


@pytest.mark.parametrize("region", ["reference", "marikina", "pontianak", "tacloban"])
def test_a_clean_study_has_no_doubt(shared_data, region):
    assert examine(read_study(shared_data / "regions" / region / "study.toml")).inputs


def test_every_code_is_in_the_manual():
    source = "".join(file.read_text() for file in Path(highground.__file__).parent.rglob("*.py"))
    manual = (Path(__file__).parents[2] / "docs/own-data.md").read_text()

    listed = set(re.findall(r"(?m)^\| `([a-z-]+)` ", manual)) - {"tunnels"}
    assert set(re.findall(r'\.doubt(?:\(|_if\([^,]+,)\s*"([a-z-]+)"', source)) == listed


def test_the_line_to_accept_keeps_the_codes_before_it(town):
    town.raster("wse.tif", depths())

    assert 'accept = ["unit", "not-depth"]' in town.refusal(
        accept="unit", flood={"path": "wse.tif"}
    )
    assert "Move it to the top" in town.refusal(roads={"accept": ["not-depth"]})


@pytest.mark.parametrize("code", [-9999, -999, -32768, np.finfo("float32").min])
def test_a_usual_code_is_nodata_even_if_it_is_not_declared(town, code):
    values = depths()
    values[:10, :10] = code

    inputs = town.read(flood={"path": town.raster("coded.tif", values)})

    assert shapely.contains_xy(shapely.union_all(inputs.maps[0].unknown), *at(50, 1950))
    assert "is read as nodata" in said_of(inputs)


def test_so_it_is_in_polygons_and_another_code_is_a_doubt(town):
    zones = [box(0, 0, 100, 100), box(300, 1300, 1200, 1800)]

    inputs = town.read(flood={"path": town.vector("a.gpkg", zones, depth=[-9999, 0.5])})

    assert shapely.area(inputs.maps[0].unknown).sum() == pytest.approx(10_000, rel=0.01)
    path = town.vector("b.gpkg", zones, depth=[-777, 0.5])
    assert codes(town.study(flood={"path": path})) == {"nodata"}


def test_beyond_the_edge_may_be_declared_dry(town):
    flood = {"path": town.raster("west.tif", depths()[:, :130])}

    assert codes(town.study(flood=flood)) == {"unknown-ground"}
    assert said_of(town.read(flood=flood | {"beyond_edge": "dry"})) == ""


def test_a_ring_gets_the_water_of_the_flood_inside_it(town):
    inner = np.where(depths() > 1, depths(), 0)
    common = {"name": "a", "path": town.raster("a.tif", inner), "return_period": 10}
    ring = {"name": "b", "path": town.raster("b.tif", depths() - inner), "return_period": 100}

    assert codes(town.study(flood=[common, ring])) == {"flood-order"}
    assert codes(town.study(flood=[common, ring | {"path": "flood.tif"}])) == set()
    inputs = town.read(flood=[common, ring | {"includes": "a"}])
    np.testing.assert_array_equal(mosaic(inputs, name="b"), depths())
    assert "shorter return_period" in town.refusal(flood=[common | {"includes": "b"}, ring])


@pytest.mark.parametrize(
    ("times", "found"), [(1, set()), (2, {"oversampled"}), (2.5, {"oversampled"})]
)
def test_a_raster_of_repeated_counts(town, times, found):
    source = (np.arange(round(20 * times)) // times).astype(int)
    values = np.random.default_rng(0).uniform(0, 9, (20, 20))[np.ix_(source, source)]
    path = town.raster("people.tif", values, from_origin(*at(0, 2000), 100 / times, 100 / times))

    assert codes(town.study(population={"path": path, "wealth": None})) == found


def test_roads_that_end_before_their_junctions(town):
    roads = [line((0, 1000), (2000, 1000)), line((1000, 1004), (1000, 2000))]
    path = town.vector("gaps.gpkg", roads)

    assert codes(town.study(roads={"path": path})) == {"road-gaps"}
    assert codes(town.study(roads={"path": path, "snap_m": 10})) == set()


def test_villages_that_have_no_count(town):
    town.text("population.csv", "people,wealth,lon,lat\n9,1,-73.86,18.494\n,1,-73.85,18.495\n")

    assert codes(town.study()) == {"lost-rows"}
    assert people_of(town.read())["people"].sum() == 9


def test_areas_that_are_merged_into_districts_are_no_doubt(town):
    areas = [box(x, 0, x + 500, 2000) for x in range(0, 2000, 500)]
    path = town.vector("a.gpkg", areas, town=list("ABAB"), pcode=list("wxyz"))

    assert codes(town.study(boundary={"path": path, "district": "town"})) == set()


@pytest.mark.parametrize(
    ("header", "cells", "ids"),
    [
        ("School code", ("K7", "K2"), ["K7", "K2"]),
        ("school_id", ("1", "2"), ["18.50000N-73.85250W", "18.50250N-73.84750W"]),
        ("school_id", ("K7", "K7"), ["18.50000N-73.85250W", "18.50250N-73.84750W"]),
    ],
)
def test_an_id_is_a_unique_column_or_else_the_position(town, header, cells, ids):
    rows = f"{cells[0]},-73.8525,18.5\n{cells[1]},-73.8475,18.5025\n"
    town.text("candidates.csv", f"{header},lon,lat\n{rows}")

    assert town.read().sites["site_id"].tolist()[:2] == ids


def test_sites_at_one_position_keep_their_own_ids(town):
    def ids(*names):
        town.text("candidates.csv", "name,lon,lat\n" + "".join(f"{n},-73.85,18.5\n" for n in names))
        return dict(town.read().sites[["name", "site_id"]].to_numpy())

    assert ids("East", "West") == ids("West", "East")
    assert len(set(ids("East", "West").values())) == 4


@pytest.mark.parametrize("case", ["osm-culvert", "osm-clipped-river"])
def test_the_extract_of_the_roads_gives_the_water_too(shared_data, case):
    named = read_study(shared_data / "cases" / case / "study.toml")
    unsaid = named.model_copy(update={"water": None})

    inputs, findings = examine(unsaid)

    assert shapely.area(inputs.water).sum() == shapely.area(examine(named).inputs.water).sum() > 0
    assert_says(" ".join(findings.decisions), "read from map.osm too")
    assert not len(examine(unsaid.model_copy(update={"method": "paper"})).inputs.water)
