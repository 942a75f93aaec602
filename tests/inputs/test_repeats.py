"""People and sites that a file lists more than once."""

import numpy as np
import pytest
import shapely

from tests.inputs.town import UTM, about_the_files, assert_says, at, box, people_of, said_of

pytestmark = pytest.mark.slow
A, B, C = "-73.86,18.495", "-73.85,18.5", "-73.847,18.505"
HALVES = [box(0, 0, 1000, 2000), box(1000, 0, 2000, 2000)]


def people_in(town, header, *rows, **keys):
    town.text("population.csv", "\n".join([f"{header},lon,lat", *rows]))
    inputs = town.read(population={"wealth": None, **keys})
    return people_of(inputs)["people"].sum(), said_of(inputs)


def by(*values):
    """A row at each of two places for each value. The second place has twice the people."""
    return [f"{value},{n * k},{xy}" for k, xy in ((1, A), (2, B)) for value, n in values]


@pytest.mark.parametrize(
    ("header", "rows", "people", "phrase"),
    [
        ("village,people", [f"a,100,{A}", f"b,7,{B}", f"A ,100,{A}"], 107, "repeats an earlier"),
        ("id,name,people", [f"1,a,100,{A}", f"2,b,70,{B}", f"3,a,100,{A}"], 170, "repeats an"),
        ("people", [f"4,{A}", f"5,{B}", f"3,{C}"] * 2, 12, "3 rows left out"),
        ("id,people", [f"1,100,{A}", f"2,70,{B}", f"3,100,{A}"], 270, "may count people twice"),
        ("Année,people", by((2020, 100), (2010, 90), (2090, 500)), 300, "Only 2020 is used"),
        ("date,people", by(("2010-05-01", 90), ("2020-05-01", 100)), 300, "Only 2020-05-01"),
        ("year,people", by((2010, 90), (2020, 100))[:-1], 370, "a row for each year"),
        ("v,year,people", [f"a,2010,90,{A}", f"a,2020,99,{B}"], 189, "a row for each year"),
        ("urtea,people", by((2010, 90), (2020, 100)), 570, "where = \"urtea = '2020'\""),
        ("sexo,people", by(("H", 48), ("M", 52), ("Ambos", 100)), 300, 'sexo is "Ambos"'),
        ("x1,people", by(("p", 48), ("q", 52), ("r", 100)), 300, 'x1 is "r"'),
        ("source,people", by(("un", 90), ("office", 100)), 570, "a row for each source"),
        (
            "year,sex,people",
            by(*((f"{y},{s}", n) for y in (2010, 2020) for s, n in (("F", 50), ("T", 90)))),
            270,
            'sex is "T"',
        ),
    ],
)
def test_rows_that_count_people_again(town, header, rows, people, phrase):
    found, warned = people_in(town, header, *rows)
    assert found == people
    assert_says(warned, phrase, "keep_duplicates = true")
    every_row = sum(int(row.split(",")[-3]) for row in rows)
    assert people_in(town, header, *rows, keep_duplicates=True) == (every_row, "")


@pytest.mark.parametrize(
    ("header", "rows", "people"),
    [
        ("sex,people", by(("Male", 48), ("Female", 52)), 300),
        ("band,people", by(("0-14", 40), ("15-64", 50), ("65+", 10)), 300),
        ("id,people", [f"1,4,{A}", f"2,4,{A}", f"3,2,{A}", f"4,4,{B}", f"5,3,{C}"], 17),
        ("people", [f"4,{A}", f"4,{A}", f"2,{A}", f"4,{B}", f"3,{C}"], 17),
        ("year,people", [f"2018,100,{A}", f"2020,70,{B}"], 170),
    ],
)
def test_rows_that_add_up(town, header, rows, people):
    assert people_in(town, header, *rows) == (people, "")


def test_homes_that_share_buildings_all_count_unless_they_are_pasted(town):
    random = np.random.default_rng(0)
    homes = sorted(zip(random.integers(0, 40, 600), random.integers(1, 6, 600), strict=True))
    rows = [f"Block {at},{size},-73.85,{18.495 + at / 4000}" for at, size in homes]
    people = sum(size for _, size in homes)
    for order in (rows, list(random.permutation(rows))):
        assert people_in(town, "address,people", *order) == (people, "")
        assert people_in(town, "address,people", *order, *order[100:400])[0] == people


def test_polygons_pasted_twice_and_polygons_by_sex(town):
    pasted = town.vector("a.gpkg", HALVES * 2, people=[10, 20] * 2)
    inputs = town.read(population={"path": pasted, "wealth": None})
    assert (people_of(inputs)["people"].sum(), len(about_the_files(inputs.warnings))) == (30, 1)
    by_sex = town.vector("b.gpkg", HALVES * 2, people=[10, 20, 11, 21], sex=list("FFMM"))
    inputs = town.read(population={"path": by_sex, "wealth": None})
    assert (people_of(inputs)["people"].sum(), said_of(inputs)) == (62, "")


@pytest.mark.parametrize(
    ("table", "phrase"),
    [
        ("code,people\na,10\nb,20\na,10\n", "repeats an earlier row"),
        (
            "code,year,people\na,2010,9\na,2020,10\nb,2010,18\nb,2020,20\n",
            "join] where",
        ),
        ("code,sex,people\na,F,4\na,M,6\nb,F,9\nb,M,11\n", ""),
        ("code,sex,people\na,F,4\na,M,6\na,Total,10\nb,F,9\nb,M,11\nb,Total,20\n", '"Total"'),
    ],
)
def test_a_joined_table_with_several_rows_for_an_area(town, table, phrase):
    join = {"path": town.text("table.csv", table), "key": "code"}
    path = town.vector("areas.gpkg", HALVES, code=["a", "b"])
    inputs = town.read(population={"path": path, "wealth": None, "join": join})
    assert people_of(inputs)["people"].tolist() == [10, 20]
    assert [phrase in warning for warning in about_the_files(inputs.warnings)] == (
        [True] if phrase else []
    )


def shelters(town, header, *rows, **keys):
    """Each row ends with its metres east of the town's centre."""
    lines = [f"{cells},{at(1000 + east, 0)[0]},{at(0, 1000)[1]}" for cells, east in rows]
    town.text("existing.csv", "\n".join([f"{header},x,y", *lines]))
    inputs = town.read(existing={"crs": UTM, "capacity": "places", **keys})
    existing = inputs.sites[inputs.sites["kind"] == "existing"]
    ids = existing["site_id" if header.startswith("id") else "list_position"].astype(str)
    return dict(zip(ids, existing["capacity"], strict=True)), said_of(inputs)


@pytest.mark.parametrize(
    ("header", "rows", "kept"),
    [
        ("name,places", [("Hall,100", 0), ("Hall,100", 0)], {"1": 100}),
        ("id,name,places", [("a,Hall,100", 0), ("a,Hall,100", 0)], {"a": 100}),
        ("id,name,places", [("a,École 1,100", 0), ("b,ECOLE-1,100", 12)], {"a": 100}),
        ("id,name,places", [("a,Hall,n/a", 0), ("b,Hall,100", 3)], {"b": 100}),
        ("No.,Sekolah,places", [("1,SD 1,50", 0), ("2,SD 1,50", 0)], {"1": 50}),
        ("name,places", [("Hall,100", 0)] * 30, {"1": 100}),
    ],
)
def test_a_site_that_is_listed_twice_counts_once(town, header, rows, kept):
    found, warned = shelters(town, header, *rows)
    assert found == kept
    assert_says(warned, "counts once", "[existing] keep_duplicates = true")


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("name,places", [("Hall,100", 0), ("Hall,100", 120)]),
        ("name,places", [("Hall,100", 0), ("Hall,60", 0)]),
        ("name,wing,places", [("Hall,east,100", 0), ("Hall,west,100", 0)]),
        ("name,places", [("St Mary,100", 0), ("Saint Mary,100", 0)]),
        ("id,places", [("a,100", 0), ("b,100", 0)]),
    ],
)
def test_a_doubtful_repeat_is_kept_with_a_warning(town, header, rows):
    found, warned = shelters(town, header, *rows)
    assert len(found) == 2
    assert_says(warned, "may have sites that are listed twice", "rows 2 and 3")
    assert shelters(town, header, *rows, keep_duplicates=True) == (found, "")


def test_neighbours_and_distant_namesakes_are_no_repeats(town):
    rows = [("School 1,9", 0), ("School 2,9", 10), ("School 1,9", 600)]
    assert shelters(town, "name,places", *rows) == ({"1": 9, "2": 9, "3": 9}, "")


def test_a_point_and_its_outline(town):
    shapes = [shapely.Point(at(110, 110)), box(100, 100, 400, 400)]
    shapes += [shapely.Point(at(390, 390)), shapely.Point(at(390, 110))]
    names = ["North School", "North School", None, "Nursery"]
    path = town.vector("pois.gpkg", shapes, osm_id=list("abcd"), name=names)
    inputs = town.read(candidates={"path": path}, existing=None)
    assert inputs.sites["site_id"].tolist() == ["b", "d"]
    assert "2 rows left out" in said_of(inputs)
