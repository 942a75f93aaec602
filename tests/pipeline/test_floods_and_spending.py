"""Several floods, designs, upgrades and fair shares, from the study file to the published tables.

Two villages of 147 people in need lie 10 km apart. The west has two candidates: one beside it that
is dry in the small flood and drowned in the large, and one on a hill. The east has a candidate and
a small existing shelter.
"""

import json

import pytest
from shapely import box

from highground import stages
from highground.analyses import solve
from tests.regions import HandRegion

FLOODS = [
    {"name": "small", "path": "small.tif", "unit": "m", "return_period": 10},
    {"name": "large", "path": "flood.tif", "unit": "m", "return_period": 50},
]


@pytest.fixture(scope="module")
def region(database, tmp_path_factory):
    region = HandRegion(tmp_path_factory.mktemp("floods"), 13_000, 1000)
    region.vector("boundary", [box(0, 0, 6000, 1000), box(6000, 0, 13_000, 1000)], side=["W", "E"])
    for west, depth in (0, 2.0), (10_000, 1.6):
        region.village(west + 250, 250, people=1000)
        region.village(west + 2750, 750, people=1)  # dry, and the longest walks
        region.water(west, 0, west + 500, 100, depth)
        region.water(west, 0, west + 500, 100, depth / 2, on="small")
        region.road(*((west + x, 255) for x in (250, 550)))
        region.road(*((west + x, 255) for x in (550, 900)))
    region.candidate("valley", 550, 250)
    region.water(520, 220, 580, 250, 2.0)
    region.candidate("hill", 900, 250)
    region.candidate("east", 10_900, 250)
    region.existing("church", 10_550, 250, area_m2=30)
    return region


@pytest.fixture(scope="module")
def run(region):
    def run(**tables):
        study = region.write(
            flood=FLOODS,
            boundary={"path": "boundary.gpkg", "district": "side"},
            design=[
                {"name": "standard", "area_m2": 300, "cost": 500},
                {"name": "large", "area_m2": 450, "cost": 700},
            ],
            upgrade={"cost": 200, "added_places": 90},
            **tables,
        )
        return stages.run(study)

    return run


@pytest.fixture(scope="module")
def run_id(run):
    return run(plan={"budget": 900})


@pytest.fixture
def built(query):
    def built(run_id):
        sites = query("select site_id, design from run_sites where run_id = :r and built", r=run_id)
        return dict(sites.to_numpy())

    return built


def test_floods_are_normalised_together(run_id, query):
    cells = query(
        "select c.flood, max(risk_norm) from snapshot_cells c join runs using (snapshot_id) "
        "where run_id = :run group by 1",
        run=run_id,
    )

    assert dict(cells.to_numpy()) == pytest.approx({"large": 1, "small": 0.5})


def test_return_periods_weigh_the_expected_objective(run_id, query):
    floods = query("select * from run_floods where run_id = :run", run=run_id).set_index("flood")
    run = query("select * from runs where run_id = :run", run=run_id).iloc[0]

    # 1/10 - 1/50 of years see the small flood at worst, and 1/50 the large.
    assert run.objective == pytest.approx(
        floods.objective @ [{"small": 0.8, "large": 0.2}[f] for f in floods.index]
    )
    assert run.pr == floods.pr["large"] > floods.pr["small"]


def test_a_site_drowned_in_one_flood_loses_to_one_that_is_always_dry(run_id, query, built):
    valley = query(
        "select flood, flood_depth_m from snapshot_sites join runs using (snapshot_id) "
        "where run_id = :run and site_id = 'valley'",
        run=run_id,
    )

    assert dict(valley.to_numpy()) == {"small": 0, "large": 2}
    assert built(solve("by hand", budget=900, weights=(0.5, 0.5, 0.05)))["hill"] == "large"
    assert built(solve("by hand", budget=900, weights=(0.5, 0, 0.05)))["valley"] == "large"


def test_an_upgrade_beats_a_new_building_and_no_place_counts_twice(run_id, query, built):
    church = query("select * from run_sites where run_id = :r and site_id = 'church'", r=run_id)
    steps = query(
        "select step, sum(people) from assignments "
        "where run_id = :r and site_id = 'church' group by 1",
        r=run_id,
    )

    assert built(run_id)["church"] == "upgrade"
    assert "east" not in built(run_id)
    assert (church.capacity[0], church.people[0], church.cost[0]) == (100, pytest.approx(100), 200)
    assert dict(steps.to_numpy()) == pytest.approx({"new": 90, "existing": 10})


def test_the_everyday_views_count_each_person_once(run_id, query):
    totals = query(
        "select demand, (select sum(people) from assignments where run_id = :r) "
        "+ (select sum(people) from unserved where run_id = :r) as placed, "
        "(select sum(demand) from cell_risk where study = 'by hand') as in_cells "
        "from runs where run_id = :r",
        r=run_id,
    )

    assert totals.iloc[0].tolist() == pytest.approx([0.147 * 2002] * 3)


def test_the_worst_regret_is_that_of_one_flood(run_id, query, command):
    result = command("solve", "by hand", "--floods", "regret", "--json")
    plan = json.loads(result.stdout)

    regrets = query("select regret from run_floods where run_id = :r", r=plan["run_id"]).regret
    assert plan["objective"] == pytest.approx(regrets.max())
    assert plan["objective"] > 0


def test_forcing_a_site_in_never_lowers_the_regret(run_id, command):
    asked = "--json", "--run", solve("by hand", floods="regret")

    answers = json.loads(command("why-not", "by hand", "east,valley,hill", *asked).stdout)

    lost = sorted(answer["objective_lost"] for answer in answers)
    assert lost[0] == 0 < lost[-1]


def test_under_coverage_forcing_a_site_in_loses_people(run_id, command):
    """700 buys 100 places in the west and 90 in the church. The east alone has 147.147 in need."""
    asked = "--json", "--run", solve("by hand", model="coverage", budget=700)

    (answer,) = json.loads(command("why-not", "by hand", "east", *asked).stdout)

    assert answer["objective_lost"] == pytest.approx(100 + 90 - 147.147)


def test_a_fair_share_is_kept_and_priced(run, run_id, query, built, command):
    fair = run(plan={"budget": 900}, fairness={"min_shelters": {"W": 0, "E": 2}})

    costs = query("select * from run_rule_costs where run_id = :r", r=fair).iloc[0]
    objectives = query(
        "select objective from runs where run_id in (:a, :b) order by run_id", a=run_id, b=fair
    )
    assert set(built(fair)) == {"east", "church"}
    assert costs.objective_lost == pytest.approx(objectives.objective.diff().iloc[1])
    assert "min_shelters" in command("solve", "by hand", "--verbose").stdout

    refusal = command("solve", "by hand", "--budget", 300)
    assert (refusal.returncode, "min_shelters" in refusal.stderr) == (2, True)
