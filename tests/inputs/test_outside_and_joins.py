"""Rows outside the region, keys that are spelt in two ways, and the units of sites."""

import numpy as np
import pandas as pd
import pytest

from highground.inputs.examination import examine
from tests.inputs.town import (
    EXISTING,
    POPULATION,
    assert_says,
    at,
    box,
    from_origin,
    people_of,
    said_of,
)

pytestmark = pytest.mark.slow
OUTSIDE, INSIDE = "-73.83,18.5", "-73.851,18.501"
HALVES = [box(0, 0, 1000, 2000), box(1000, 0, 2000, 2000)]


@pytest.mark.parametrize("cells", ["-5,1", "many,1", "1e12,1", "5,-1", "5,poor", '"1,5",1'])
def test_bad_people_or_wealth_stop_a_study_only_inside(town, cells):
    town.text("population.csv", f"{POPULATION}{cells},{OUTSIDE}\n")
    inputs, findings = examine(town.study(boundary=town.boundary()))
    assert people_of(inputs)["people"].tolist() == [1346, 20.5, 700]
    assert "1 bad value of" in " ".join(findings.facts["[population]"])
    town.text("population.csv", f"{POPULATION}{cells},{INSIDE}\n")
    assert "row 5" in town.refusal(boundary=town.boundary())


def test_rows_outside_still_show_the_decimal_mark(town):
    rows = f"1.346;{INSIDE}\n1.200.000;{OUTSIDE}\nmany;{OUTSIDE}\n".replace(",", ";")
    town.text("population.csv", f"people;lon;lat\n{rows}")
    inputs = town.read(population={"wealth": None}, boundary=town.boundary())
    assert people_of(inputs)["people"].tolist() == [1346]


def test_a_neighbour_that_overlaps_a_little_is_outside(town):
    path = town.vector("a.gpkg", [*HALVES, box(1998, 0, 4000, 2000)], people=[10, 20, -1])
    inputs = town.read(population={"path": path, "wealth": None}, boundary=town.boundary())
    assert people_of(inputs)["people"].tolist() == [10, 20]
    assert "no count of people (row 3)" in said_of(inputs)


def test_a_site_outside_keeps_its_row_without_the_bad_value(town):
    rows = f"E1,Far,big,ruined,{OUTSIDE}\n,Farther,-4,1990,{OUTSIDE}\nE9,Good,50,new,{OUTSIDE}\n"
    town.text("existing.csv", EXISTING.replace("\n", f"\n{rows}", 1))
    town.text("candidates.csv", f"id,n,price,lon,lat\na,9,5 USD,{INSIDE}\nb,0,7 HTG,{OUTSIDE}\n")
    inputs = town.read(boundary=town.boundary(), candidates={"capacity": "n", "cost": "price"})
    sites = inputs.sites.replace(r"^[\d.]+N-[\d.]+W-\w{4}$", "placed", regex=True)
    sites.loc[sites["site_id"] == "placed", "site_id"] = ["row 2", "row 3"]
    sites = sites.set_index("site_id")[["area_m2", "capacity", "cost", "age"]]
    assert {site: row.dropna().tolist() for site, row in sites.iterrows()} == {
        "a": [9, 5],
        "b": [],
        "row 2": [],
        "row 3": ["old"],
        "E9": [50, "new"],
        "E1": [1346.5, "old"],
        "E2": [90, "new"],
    }
    assert said_of(inputs) == ""


def test_bad_wealth_outside_is_left_out(town):
    def wealth(path):
        inputs = town.read(
            population={"wealth": None}, wealth={"path": path}, boundary=town.boundary()
        )
        assert "left out" in said_of(inputs)
        return pd.concat(inputs.wealth())["wealth"].tolist()

    assert wealth(town.text("w.csv", f"wealth,lon,lat\n2,{INSIDE}\n-9,{OUTSIDE}\n")) == [2]
    grid = from_origin(*at(0, 2000), 2000, 2000)
    assert wealth(town.raster("w.tif", np.array([[2, -9.0]]), grid)) == [2]


def joined(town, names, table, shapes=HALVES):
    join = {"path": town.text("table.csv", f"name,people\n{table}"), "key": "name"}
    return {"path": town.vector("areas.gpkg", shapes, name=names), "wealth": None, "join": join}


def test_bad_joined_rows_outside(town):
    shapes = [*HALVES, *(box(x, 0, x + 500, 500) for x in (3000, 4000, 5000))]
    census = joined(town, list("abccd"), "a,1\nb,2\nc,3\nd,?!x\nd,-4\n", shapes)
    inputs = town.read(population=census, boundary=town.boundary())
    assert (people_of(inputs)["people"].tolist(), said_of(inputs)) == ([1, 2], "")


@pytest.mark.parametrize(
    ("names", "table"),
    [
        (["Barangay  2", "San José"], "SAN JOSE,2\nBarangay 2,1\n"),
        (["Đông Hà", "Zone\xa01"], "dong ha,1\nZone1,2\n"),
        (["Peña", "Pena"], "Pena,2\nPeña,1\n"),
    ],
)
def test_keys_match_whatever_their_case_spaces_and_accents(town, names, table):
    inputs = town.read(population=joined(town, names, table))
    assert (people_of(inputs)["people"].tolist(), said_of(inputs)) == ([1, 2], "")


def test_keys_that_differ_only_so_are_not_merged(town):
    refusal = town.refusal(population=joined(town, ["a", "PENA"], "a,1\nPeña,2\nPena,3\n"))
    assert_says(refusal, 'no row for "PENA"', '"Peña" and "Pena"', "none is chosen")
    inputs = town.read(population=joined(town, ["a", "Pena"], "a,1\nPeña,2\nPena,3\n"))
    assert people_of(inputs)["people"].tolist() == [1, 3]
    assert '"Peña"' in said_of(inputs)


def test_unmatched_keys_are_named_on_both_sides(town):
    refusal = town.refusal(population=joined(town, ["a", "St Marc"], "a,1\nSaint-Marc,2\n"))
    assert_says(refusal, 'no row for "St Marc"', 'No area matches "Saint-Marc" of table.csv')


def shelter(town, header, cell, **keys):
    town.text("existing.csv", f'"{header}",lon,lat\n{cell},{INSIDE}\n')
    inputs = town.read(existing=keys)
    return inputs.sites.iloc[-1], said_of(inputs)


@pytest.mark.parametrize(
    ("header", "cell", "area_m2"),
    [
        *(
            (header, 10_000, 929.03)
            for header in (
                *("Floor area (sq. feet)", "AREASQFT", "AreaSF", "area_ft", "Sq Ft of floor"),
                *("Area [ft²] 2020", "Superficie (pi²)", "Área en pies cuadrados", "sqft"),
            )
        ),
        ("size", "10000 sq. feet", 929.03),
        ("Area (sq yd)", 1000, 836.13),
        ("Area in acres", 0.25, 1011.71),
        ("พื้นที่ (ไร่)", 2, 3200),
        ("Luas (Ha)", 0.1, 1000),
        ("Area (sq ft)", "500 m²", 500),
        ("Ha Noi floor", 500, 500),
    ],
)
def test_units_of_area(town, header, cell, area_m2):
    site, warned = shelter(town, header, cell, area=header)
    assert (site["area_m2"], warned) == (pytest.approx(area_m2, abs=0.01), "")


def test_an_area_in_square_feet_is_found_and_a_local_unit_is_doubted(town):
    assert shelter(town, "Floor area (sq ft)", 1000)[0]["area_m2"] == pytest.approx(92.903, 1e-4)
    for header in ("Area (decimals)", "m2 or sqft"):
        assert "is read as floor area in m²" in shelter(town, header, 40, area=header)[1]


@pytest.mark.parametrize("header", ["Capacity (families)", "Capacidad de familias", "Kapasitas KK"])
def test_capacity_in_families(town, header):
    site, warned = shelter(town, header, 100, capacity=header)
    assert site["capacity"] == 100
    assert_says(warned, "seems to count families", "[existing] capacity_scale")
    site, warned = shelter(town, header, 100, capacity=header, capacity_scale=4.1)
    assert (site["capacity"], warned) == (410, "")


def test_families_in_the_cells(town):
    assert shelter(town, "n", "20 families", capacity="n", capacity_scale=5)[0]["capacity"] == 100
    assert "[existing] capacity_scale" in town.refusal(existing={"capacity": "n"})
    assert "none is named" in town.refusal(candidates={"capacity_scale": 5})
