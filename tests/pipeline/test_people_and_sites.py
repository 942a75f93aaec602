"""From layers to cells and sites, on regions worked out by hand."""

import json
import math
from collections import Counter

import numpy as np
import pytest
from shapely import Point, Polygon, box

from highground import stages
from tests.regions import EAST, NORTH, HandRegion, hours

pytestmark = pytest.mark.slow
AWKWARD = "Robert'); drop table runs; -- {{ 1 / 0 }} %s :name \\N \x1b[31m"


@pytest.fixture(scope="module")
def run_id(database, tmp_path_factory):
    region = HandRegion(tmp_path_factory.mktemp("polygons"), 4000, 2000)
    region.vector(
        "boundary",
        [box(0, 0, 700, 2000), box(700, 0, 3250, 2000)],
        district=["West", AWKWARD.replace("\x1b", "")],
    )
    region.vector(
        "census",
        # Three cells in a row, a third of it in the second; and one half outside the boundary.
        [box(250, 0, 1250, 500), box(3000, 0, 3500, 500)],
        people=[1000.0, 80.0],
    )
    region.vector("wealth", [Point(100, 100), Point(400, 400), Point(1200, 100)], rwi=[-1, 0, 1.0])
    region.water(0, 0, 100, 500, 1.0)
    region.water(100, 0, 200, 500, 3.0)
    region.water(500, 0, 1000, 500, 0.05)
    region.water(1000, 0, 1100, 100, 2.5)
    region.water(1500, 1000, 1510, 1010, 2.0)
    region.road((0, 900), (1500, 900))
    region.road((1500, 900), (3900, 900))
    region.candidate("007", 1500, 1000, name=AWKWARD)
    region.candidate("rural", 2700, 1000)
    region.candidate("remote", 1500, 1060)
    region.candidate("abroad", 3600, 950)
    region.existing("007", 1508, 1005, area_m2=33, age="new")
    region.existing("hut", 1400, 950, area_m2=2)
    region.existing("lonely", 1500, 1900)
    study = region.write(
        boundary={"path": "boundary.gpkg", "district": "district"},
        population={"path": "census.gpkg", "scale": 2},
        wealth={"path": "wealth.gpkg", "value": "rwi", "kind": "centred"},
        flood={"dry_below_m": 0.1},
        plan={"sites": ["007"]},
    )
    return stages.run(study)


@pytest.fixture(scope="module")
def snapshot(run_id, query):
    def read(table):
        rows = query(
            f"select t.* from snapshot_{table} t join runs using (snapshot_id) where run_id = :run",
            run=run_id,
        )
        if table == "cells":
            return rows.set_index(rows.x - EAST).sort_index()
        return rows.set_index([column for column in ("kind", "site_id") if column in rows])

    return read


def test_polygons_are_shared_by_area_and_clipped_to_the_boundary(snapshot):
    cells = snapshot("cells")

    assert cells.people.to_dict() == pytest.approx({250: 500, 750: 1000, 1250: 500, 3250: 80})
    assert (cells.y == NORTH + 250).all()


def test_a_cell_belongs_to_the_district_that_holds_most_of_its_people(snapshot):
    assert [district == "West" for district in snapshot("cells").district] == [1, 0, 0, 0]


def test_depth_is_the_mean_of_the_wet_part(snapshot):
    cells = snapshot("cells")

    assert cells.flood_depth_m.tolist() == [2, 0, 2.5, 0]
    assert cells.flooded_area_m2.tolist() == [100_000, 0, 10_000, 0]
    assert cells.hazard_class.tolist() == ["medium", "safe", "low", "safe"]


def test_a_cell_without_wealth_takes_the_nearest_and_is_counted(snapshot, query, run_id):
    cells = snapshot("cells")

    assert cells.vulnerability.tolist() == pytest.approx([math.exp(-w) for w in (-0.5, 0, 1, 1)])
    assert cells.wealth_is_borrowed.tolist() == [False, True, False, True]
    notices = query("select message from notices where run_id = :run", run=run_id).message
    assert "2 cells had no wealth value, and took the nearest." in notices.tolist()


def test_footprints_weigh_pixels_by_area_even_when_smaller_than_one(snapshot):
    sites = snapshot("sites")
    new, old = sites.loc["candidate", "007"], sites.loc["existing", "007"]

    # An 18 m square with 9 x 9 m in the wet pixel, and a 6 m square with 5 x 6 m in it.
    assert (new.flood_depth_m, new.flooded_share) == (2, pytest.approx(1 / 4))
    assert new.risk == pytest.approx(2 * 0.1 * 300 / 4)
    assert (old.capacity, old.flooded_share) == (11, pytest.approx(5 / 6))
    assert old.risk == pytest.approx(2 * 0.5 * 33 * 5 / 6)


def test_a_site_far_from_any_node_is_linked_along_its_road(snapshot):
    walks = snapshot("paths").loc["candidate", "rural"]

    # From the cell at x = 3250 straight to the road's end, back along it, and 100 m off it.
    assert walks.walk_hours.min() == pytest.approx(hours(math.hypot(650, 650) + 1200 + 100))


def test_every_site_left_out_has_its_reason(query, run_id):
    reasons = query(
        "select site_id, kind, reason from unused_sites where run_id = :run", run=run_id
    )

    assert dict(reasons[reasons.site_id != "007"][["site_id", "reason"]].to_numpy()) == {
        "rural": "not in the given plan",
        "remote": "no road access",
        "abroad": "outside boundary",
        "hut": "no capacity",
        "lonely": "no road access",
    }


def test_screening_counts_neighbours_and_people_in_range(snapshot, query, run_id):
    figures = query(
        "select s.* from snapshot_screening s join runs using (snapshot_id) "
        "where run_id = :run and site_id = '007'",
        run=run_id,
    ).iloc[0]

    assert figures.existing_nearby == 2
    assert figures.people_in_range == pytest.approx(2080)
    assert figures.people_flooded_in_range == pytest.approx(500 * 0.4 + 500 * 0.04)


def test_a_name_stays_text_in_the_database_and_the_terminal(snapshot, command):
    summary = command("solve", "by hand").stdout

    assert snapshot("sites").name["candidate", "007"].startswith(AWKWARD.partition("\x1b")[0])
    assert "drop table runs; -- {{ 1 / 0 }}" in summary
    assert "\x1b" not in summary


def test_a_budget_too_small_gives_an_empty_plan_that_says_why(run_id, command):
    plan = json.loads(command("solve", "by hand", "--budget", 1000, "--json").stdout)

    assert (plan["sites"], plan["people_new"], plan["pr"]) == ([], 0, None)
    assert any("budget" in note for note in plan["notes"])


def test_bad_input_exits_2_and_leaves_the_published_plan(run_id, command, query, tmp_path):
    before = query("select * from studies where study = 'by hand'")
    region = HandRegion(tmp_path, 1000, 1000)
    region.village(250, 250, people=-5)
    region.candidate("A", 300, 300)
    region.road((0, 310), (900, 310))

    result = command("run", region.write(), "--direct")

    assert (result.returncode, result.stdout) == (2, "")
    assert "population.csv, row 2" in result.stderr
    assert query("select * from studies where study = 'by hand'").equals(before)


def test_a_dry_map_with_no_shelters_or_wealth_gives_a_plan_that_says_why(command, query, tmp_path):
    region = HandRegion(tmp_path, 1000, 1000)
    region.village(250, 250)
    region.village(500, 250)  # on the line between two cells, so in the eastern
    region.candidate("A", 300, 300)
    region.road((0, 310), (900, 310))

    result = command("run", region.write(), "--direct", "--verbose")

    assert result.returncode == 0
    assert "This plan builds nothing." in result.stdout
    assert "No shelter: too little risk" in result.stdout
    for reason in ("Every inhabited cell is dry", "no existing shelters", "has no wealth"):
        assert reason in result.stdout
    cells = query("select * from cell_risk where study = 'by hand' order by x")
    assert cells[
        ["people", "vulnerability", "uncovered_share", "risk_norm"]
    ].to_numpy().tolist() == [
        [100, 1, 1, 0],
        [100, 1, 1, 0],
    ]


def test_a_site_is_barred_if_no_design_fits_on_its_dry_ground(query, tmp_path):
    region = HandRegion(tmp_path, 1000, 1000)
    region.village(250, 250)
    region.water(310, 200, 400, 300, 2.0)
    region.candidate("verge", 300, 250)  # dry at the standard 18 m, but not at the design's 30 m
    region.candidate("field", 200, 250)
    region.road((0, 310), (250, 310))
    design = {"name": "hall", "area_m2": 900, "cost": 1}

    stages.run(region.write(design=[design], shelters={"max_depth_m": 1}))

    barred = query("select site_id, reason from sites_left_out where study = 'by hand'")
    assert barred.to_numpy().tolist() == [["verge", "flooded"]]


def test_points_are_counted_by_their_own_place_in_cut_cells_and_whole_ones(query, tmp_path):
    """The districts and the map end in the middle of some cells, and along the edges of others."""
    region = HandRegion(tmp_path, 2730, 2000)
    west = Polygon([(0, 0), (1700, 0), (1000, 1000), (1000, 2000), (0, 2000)])
    districts = {"west": west, "east": box(0, 0, 3240, 2000) - west}
    region.vector("boundary", list(districts.values()), district=list(districts))
    region.water(0, 0, 500, 500, 0.6)
    region.road((0, 900), (2000, 900))
    region.candidate("school", 700, 900)
    x, y = np.random.default_rng(0).uniform(0, [[3500], [2000]], (2, 600))
    x[:100], y[100:200] = x[:100] // 500 * 500 + 0.01, y[100:200] // 500 * 500 + 499.99
    for place in zip(x, y, strict=True):
        region.village(*place, people=1)
    boundary = {"path": "boundary.gpkg", "district": "district"}
    run_id = stages.run(region.write(boundary=boundary, accept=["unknown-ground"]))

    found = query(
        "select x, y, parts.district, parts.people, share * cells.people_off_map as off_map "
        "from runs join snapshot_cells as cells using (snapshot_id) "
        "join snapshot_cell_districts as parts using (snapshot_id, cell_id) where run_id = :run",
        run=run_id,
    )

    assert found.set_index(["x", "y", "district"]).people.to_dict() == pytest.approx(
        Counter(
            (EAST + east // 500 * 500 + 250, NORTH + north // 500 * 500 + 250, name)
            for east, north in zip(x, y, strict=True)
            for name, shape in districts.items()
            if shape.contains(Point(east, north))
        )
    )
    assert found.off_map.sum() == pytest.approx(((x > 2730) & (x < 3240)).sum())


def test_no_plan_of_the_database_compares_every_point_with_every_cell(database, tmp_path):
    """PostgreSQL chooses a loop when it expects few cells, and a large region then takes hours."""
    region = HandRegion(tmp_path, 5000, 5000)
    region.water(0, 0, 500, 500, 0.6)
    region.road((0, 900), (2000, 900))
    region.candidate("school", 700, 900)
    for place in np.random.default_rng(0).uniform(0, 5000, (500, 2)):
        region.village(*place, people=1)
    with stages.Build(region.write(), force=True) as build:
        build.do("load")
        build.do("measure")
        [model] = build.refresh.dbt.folder.glob("target/compiled/**/int_people_by_district.sql")

    with database.connect() as connection, connection.connection.cursor() as cursor:
        cursor.execute("set local enable_hashjoin = off; set local enable_mergejoin = off")
        plan = cursor.execute(f"explain (analyze, format json) {model.read_text()}").fetchone()[0]

    def compared_in_vain(step):
        own = step.get("Rows Removed by Join Filter", 0) * step["Actual Loops"]
        return own + sum(map(compared_in_vain, step.get("Plans", ())))

    assert compared_in_vain(plan[0]["Plan"]) < 500
