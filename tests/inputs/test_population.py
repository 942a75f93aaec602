import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Transformer

from tests.inputs.town import (
    POPULATION,
    UTM,
    Town,
    assert_says,
    at,
    box,
    from_origin,
    moved,
    people_of,
    said_of,
)

pytestmark = pytest.mark.slow
HALVES = [box(0, 0, 1000, 2000), box(1000, 0, 2000, 2000)]


def layer(path, **keys):
    return {"path": path, "wealth": None, **keys}


def people_inside(inputs):
    people = people_of(inputs)
    area = shapely.union_all(inputs.districts["geometry"])
    inside = shapely.area(shapely.intersection(people["geometry"], area))
    return (people["people"] * inside / shapely.area(people["geometry"])).sum()


def test_scale_and_total(town):
    assert people_of(town.read(population={"scale": 2}))["people"].tolist() == [2692, 41, 1400]
    assert people_of(town.read(population={"total": 100}))["people"].sum() == pytest.approx(100)


def test_polygons_on_the_edge_go_on_whole_and_those_outside_do_not(town):
    shapes = [box(1500, 0, 2500, 1000), box(3000, 0, 4000, 1000)]
    census = layer(town.vector("census.gpkg", shapes, population=["1,000.0", "7"]))
    inputs = town.read(population=census, boundary=town.boundary())
    assert people_of(inputs)["people"].tolist() == [1000]
    assert people_inside(inputs) == 500


def test_the_parts_of_one_row_share_its_people(town):
    islands = shapely.MultiPolygon([box(0, 0, 100, 100), box(500, 0, 800, 100)])
    hamlets = shapely.MultiPoint([at(1500, 1500), at(1600, 1600)])
    census = layer(town.vector("census.gpkg", [islands, hamlets], people=[40, 8]))
    assert people_of(town.read(population=census))["people"].tolist() == [10, 30, 4, 4]


def test_a_city_among_its_districts_counts_twice(town):
    shapes = [box(0, 0, 2000, 2000), *HALVES]
    path = town.vector("census.gpkg", shapes, people=[30, 10, 20], level=["6", "10", "10"])
    warned = said_of(town.read(population=layer(path)))
    assert_says(warned, "counts people twice", "30 of its 60", "where = \"level = '10'\"")
    assert said_of(town.read(population=layer(path, where="level = '10'"))) == ""


def joined(town, table):
    join = {"path": town.text("table.csv", table), "key": "Code", "layer_key": "pcode"}
    return layer(town.vector("areas.gpkg", HALVES, pcode=["01", "02"]), join=join, wealth="index")


def test_polygons_take_people_and_wealth_from_a_table(town):
    table = "Code;Habitants;index\n02;1 200;0,5\n03;9;1\n01;300;2\nTotal;1 509;\n"
    inputs = town.read(population=joined(town, table))
    assert people_of(inputs)[["people", "wealth"]].to_numpy().tolist() == [[300, 2], [1200, 0.5]]
    assert "table.csv: 1 row left out: no such pcode" in said_of(inputs)


@pytest.mark.parametrize(
    ("rows", "phrase"),
    [
        ("1,5,1\n2,5,1\n", "leading zeros"),
        ("01,5,1\n", "areas.gpkg, row 2: the joined table has no row"),
        ("01,5,1\n02,5,1\n02,6,1\n", 'table.csv, row 4: Code is "02"'),
        ("01,5,1\n02,-5,1\n", "table.csv, row 3"),
    ],
)
def test_a_join_that_fails(town, rows, phrase):
    assert phrase in town.refusal(population=joined(town, f"Code,people,index\n{rows}"))


def test_footprints_share_the_total_of_the_region(town):
    shapes = [box(0, 0, 10, 10), box(50, 0, 80, 10), box(5000, 0, 5010, 10)]
    buildings = layer(town.vector("buildings.gpkg", shapes))
    assert "total" in town.refusal(population=buildings)
    inputs = town.read(population=buildings | {"total": 80}, boundary=town.boundary())
    assert people_of(inputs)["people"].tolist() == [20, 60]


def test_a_raster_arrives_as_pixels(town):
    values = np.array([[1, 0], [np.nan, -99999], [3, 4]], dtype="float32")
    grid = layer(town.raster("people.tif", values, from_origin(*at(0, 2000), 1000, 500)))
    assert_says(town.refusal(population=grid), "people.tif", "-99999", "[population] nodata")
    people = people_of(town.read(population=grid | {"nodata": -99999, "scale": 10}))
    assert people["people"].tolist() == [10, 30, 40]
    assert people["geometry"][2].equals(box(1000, 500, 2000, 1000))


@settings(derandomize=True, deadline=None, database=None, max_examples=15)
@given(
    crs=st.sampled_from(
        ["EPSG:4326", "EPSG:3857", "EPSG:32619", "ESRI:54009", "EPSG:6933", "EPSG:2263"]
    ),
    form=st.sampled_from(["points", "polygons", "pixels"]),
    seed=st.integers(0, 1000),
)
def test_people_are_conserved_under_any_reprojection(tmp_path_factory, crs, form, seed):
    town, random = Town(tmp_path_factory.mktemp("town")), np.random.default_rng(seed)
    people = random.uniform(0, 500, (6, 6))
    if form == "pixels":
        corner = Transformer.from_crs(UTM, crs, always_xy=True).transform(*at(500, 1500))
        size = random.uniform(20, 100) / (1e5 if crs == "EPSG:4326" else 1)
        path = town.raster("people.tif", people, from_origin(*corner, size, size), crs)
    else:
        shapes = shapely.points(np.column_stack(at(*random.uniform(200, 1800, (2, 36)))))
        shapes = shapely.buffer(shapes, 80) if form == "polygons" else shapes
        path = town.vector("people.gpkg", moved(shapes, crs), crs, people=people.ravel())
    for boundary in (None, town.boundary()):
        read = people_of(town.read(population=layer(path), boundary=boundary))
        assert read["people"].sum() == pytest.approx(people.sum(), rel=1e-12)
        assert shapely.within(read["geometry"], box(0, 0, 2000, 2000)).all()


def test_a_total_is_of_the_people_inside_the_boundary(town):
    path = town.raster("people.tif", np.ones((30, 30)), from_origin(*at(-450, 2450), 100, 100))
    boundary = town.boundary(shapely.Point(at(1000, 1000)).buffer(900))
    inputs = town.read(population=layer(path, total=5000), boundary=boundary)
    assert people_inside(inputs) == pytest.approx(5000)


@pytest.mark.parametrize(
    ("old", "new", "phrases"),
    [
        ("20.5", "-20", ["row 3", "negative"]),
        ("1.25", "0", ["row 3", "wealth must be positive", 'wealth_kind = "centred"']),
        ("people", "folk", ["[population] people", "folk, wealth, lon and lat"]),
        ("lon,lat", "lat,lon", ["swapped"]),
    ],
)
def test_bad_population(town, old, new, phrases):
    town.text("population.csv", POPULATION.replace(old, new))
    assert_says(town.refusal(), "population.csv", *phrases)


def test_a_row_without_people_is_counted(town):
    town.text("population.csv", POPULATION.replace("20.5", "n/a"))
    assert "1 row left out: no count of people (row 3)" in said_of(town.read())


def wealth_of(town, **keys):
    inputs = town.read(population={"wealth": None}, wealth=keys)
    return inputs.wealth_kind, pd.concat(inputs.wealth())["wealth"].tolist()


def test_wealth_as_a_layer_of_its_own(town):
    meta = town.text("meta.csv", "latitude,longitude,rwi\n18.5,-73.85,-0.402\n19.9,-72,1\n")
    assert wealth_of(town, path=meta) == ("centred", [-0.402])
    areas = town.vector("svi.gpkg", HALVES, svi=[0, 0.8])
    keys = {"path": areas, "value": "svi"}
    assert wealth_of(town, **keys, kind="vulnerability") == ("vulnerability", [0, 0.8])
    assert "[wealth] kind" in town.refusal(population={"wealth": None}, wealth=keys)
    grid = town.raster(
        "w.tif", np.array([[2, -9.0]]), from_origin(*at(0, 2000), 900, 900), nodata=-9
    )
    assert wealth_of(town, path=grid) == ("positive", [2])
    assert "Keep one" in town.refusal(wealth={"path": grid})
