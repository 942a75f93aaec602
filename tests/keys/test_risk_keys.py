"""The top level, [grid], [risk], [shelters] and the weights of floods.

Five villages of 1,000 people stand in a row of cells, with a road and four sites north of them:

                                    field
             school    old hall                new hall
    -----------------------------------------------o        road
    0.25 m    0.5 m     0.75 m      1 m       2.5 m         depth in a strip 60 m wide

So 12% of each cell is wet, and the cells' gross risks are as 1 : 2 : 3 : 4 : 10.
"""

import math

import pytest
from shapely import box

from tests.keys.cases import Case, each
from tests.keys.published import by, cells, one, site
from tests.regions import CRS, NORTH, HandRegion

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def study_file(tmp_path_factory):
    region = HandRegion(tmp_path_factory.mktemp("risks"), 2500, 1000)
    for west, depth_m in (0, 0.25), (500, 0.5), (1000, 0.75), (1500, 1), (2000, 2.5):
        region.village(west + 250, 250, people=1000, wealth=2)
        region.water(west, 0, west + 500, 60, depth_m)
    region.road((250, 750), (2250, 750))
    region.candidate("school", 750, 760)
    region.water(700, 700, 800, 800, 0.5)
    region.candidate("field", 1750, 950)
    region.existing("old hall", 1250, 760, area_m2=300, age="old")
    region.water(1200, 700, 1300, 800, 0.25)
    region.existing("new hall", 2250, 750, area_m2=150, age="new")
    return region.write(name="risks")


def two_floods(key, first, second):
    flood = {"path": "flood.tif", "unit": "m"}
    return {"flood": [flood | {"name": "a", key: first}, flood | {"name": "b", key: second}]}


def first_word_of_name(tables):
    return one("snapshots", "study")(tables).split()[0]


FLOOD_WEIGHTS = by("snapshot_floods", "flood", "weight")
HAZARD = cells("hazard_class")
WEALTH_LAYER = {"path": "population.csv", "x": "x", "y": "y", "crs": CRS}
SPREAD = {"population.spread_m": 500}  # each village fills its cell

CASES = [
    Case("name", "renamed", first_word_of_name, "risks", "renamed"),
    Case("generated", True, one("snapshots", "is_generated"), False, True),
    Case("currency", "HTG", one("runs", "currency"), None, "HTG"),
    # The same zone's southern CRS counts northings from 10,000 km farther south.
    Case("crs", "EPSG:32718", cells("y"), [NORTH + 250] * 5, [10_000_000 + NORTH + 250] * 5),
    Case("grid.cell_m", 1000, cells("people"), [1000] * 5, [2000, 2000, 1000]),
    # Only the southern row of 50 m pixels has its centres in the strip.
    Case("grid.pixel_m", 50, cells("flooded_area_m2"), [500 * 60] * 5, [500 * 50] * 5),
    Case("risk.demand_share", 0.25, cells("demand"), [147] * 5, [250] * 5),
    Case("risk.hazard_share", 0.1, HAZARD, ["safe"] * 4 + ["low"], ["medium"] * 4 + ["high"]),
    Case("risk.hazard_depth_m", 0.8, HAZARD, ["safe"] * 4 + ["low"], ["safe"] * 3 + ["low"] * 2),
    Case(
        "risk.deep_water_m",
        0.75,
        cells("people_in_deep_water"),
        before=[0, 0, 0, 0, 120],
        after=[0, 0, 0, 120, 120],
        given=SPREAD,
    ),
    Case(
        "risk.displaced_above_m",
        0.8,
        cells("people_displaced"),
        before=[0, 0, 120, 120, 120],
        after=[0, 0, 0, 120, 120],
        given=SPREAD,
    ),
    # The quartiles are 2 and 4, so the upper fence moves from 7 to 5.
    Case(
        "risk.fence_iqr",
        0.5,
        cells("gross_risk_norm"),
        before=[0, 1 / 6, 2 / 6, 3 / 6, 1],
        after=[0, 1 / 4, 2 / 4, 3 / 4, 1],
    ),
    # The wet old hall's 100 places join the new hall's 50 once a shelter's risk weighs nothing.
    Case(
        "risk.cover_weights",
        [1, 0, 0],
        cells("uncovered_share"),
        before=[1, 1, 1, 1, 1 - 50 / 147],
        after=[1, 1, 1, 1 - 3 / 147, 0],
    ),
    Case("shelters.m2_per_person", 4, site("school", "capacity"), 300 / 3, 300 / 4),
    Case("shelters.area_m2", 450, site("school", "capacity"), 300 / 3, 450 / 3),
    Case("shelters.cost", 90_000, site("school", "cost"), 560_000, 90_000),
    # A site's risk is depth x vulnerability x area, where all of it is wet.
    Case("shelters.candidate_vulnerability", 0.2, site("school", "risk"), 15, 0.5 * 0.2 * 300),
    Case("shelters.old_vulnerability", 0.8, site("old hall", "risk"), 75, 0.25 * 0.8 * 300),
    Case("shelters.new_vulnerability", 0.3, site("new hall", "vulnerability"), 0.5, 0.3),
    # The field is 200 m from the road, and the old hall 500 m from the school.
    Case("shelters.road_within_m", 210, site("field", "left_out_reason"), "no road access", None),
    Case(
        "shelters.neighbours_within_m",
        510,
        one("snapshot_screening", "existing_nearby", site_id="school"),
        before=0,
        after=1,
    ),
    Case("shelters.floor_m", 0.6, site("school", "usable_places"), 0, 100),
    Case("shelters.max_depth_m", 0.4, site("school", "left_out_reason"), None, "flooded"),
    Case(
        "population.wealth_kind",
        "centred",
        cells("vulnerability"),
        before=[1 / 2] * 5,
        after=[math.exp(-2)] * 5,
        given={"population.wealth": "wealth"},
    ),
    Case(
        "wealth.kind",
        "vulnerability",
        cells("vulnerability"),
        before=[1 / 2] * 5,
        after=[2] * 5,
        given={"wealth": WEALTH_LAYER},
    ),
    Case("flood.name", "2016", FLOOD_WEIGHTS, {"flood": 1}, {"2016": 1}),
    Case(
        "flood.weight",
        9,
        FLOOD_WEIGHTS,
        before={"a": 3 / 4, "b": 1 / 4},
        after={"a": 9 / 10, "b": 1 / 10},
        given=two_floods("weight", 3, 1),
    ),
    # Of 100 years, 2 see the 50-year flood. 10 - 2 see only the 10-year one, or 5 - 2 the 20-year.
    Case(
        "flood.return_period",
        20,
        FLOOD_WEIGHTS,
        before={"a": 8 / 10, "b": 2 / 10},
        after={"a": 3 / 5, "b": 2 / 5},
        given=two_floods("return_period", 10, 50),
    ),
]


@each(CASES)
def test_the_key_changes_the_risks_in_a_refresh_as_in_a_forced_run(case, study_file, check):
    check(case, study_file)


def test_wealth_polygons_count_by_their_area_in_the_cell(tmp_path, publish):
    region = HandRegion(tmp_path, 1000, 500)
    region.village(250, 250)
    region.candidate("school", 600, 250)
    region.road((0, 250), (1000, 250))
    region.vector("wealth", [box(0, 0, 100, 500), box(100, 0, 900, 500)], wealth=[1.0, 6.0])

    tables = publish(region.write(name="wealth", wealth={"path": "wealth.gpkg"}))

    assert cells("wealth")(tables) == pytest.approx([0.2 * 1 + 0.8 * 6])
