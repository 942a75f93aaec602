"""[plan] and [fairness].

Four villages each reach one candidate of 100 places. All walks take the same time, so with equal
weights a site gains (people x their risk) - (100 x its own risk):

    site   district   x (m)    people in need   their risk   its own risk   gain
    a      west         250          60            1            0            60
    b      west       1,750         100            0.75         0            75
    c      east       3,750          80            0.5          0.25         15
    d      east       5,750          90            0            1          -100

In a second flood, a's people have the risk 0.75 and c's 1. Then a gains 45, b nothing and c 55.
"""

import pytest
from shapely import box

from highground import analyses
from tests.keys.cases import Case, each
from tests.keys.published import by, one, published
from tests.regions import HandRegion

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def study_file(tmp_path_factory):
    region = HandRegion(tmp_path_factory.mktemp("plans"), 6000, 1000)
    for site_id, x, people, depth_m, second_depth_m, site_depth_m in (
        ("a", 250, 600, 1, 0.75, 0),
        ("b", 1750, 1000, 0.75, 0, 0),
        ("c", 3750, 800, 0.5, 1, 0.25),
        ("d", 5750, 900, 0, 0, 1),
    ):
        region.village(x, 250, people)
        region.water(x - 250, 0, x + 250, 100, depth_m)
        region.water(x - 250, 0, x + 250, 100, second_depth_m, on="second")
        region.road((x, 750), (x, 800))
        region.candidate(site_id, x, 750)
        for flood in "flood", "second":
            region.water(x - 50, 700, x + 50, 800, site_depth_m, on=flood)
    region.vector(
        "boundary", [box(0, 0, 3000, 1000), box(3000, 0, 6000, 1000)], side=["west", "east"]
    )
    return region.write(
        name="plans",
        boundary={"path": "boundary.gpkg", "district": "side"},
        risk={"demand_share": 0.1},
        walking={"radius_m": 1000, "speed_loss_kmh_per_m": 0},
    )


SHELTERED = by("flood_run_sites", "site_id", "people", flood="flood")
STATUS = one("runs", "status")
BEST = {"a": 60, "b": 100, "c": 80}
ONE_SHELTER_IN_TWO_FLOODS = {
    "plan.shelters": 1,
    "flood": [
        {"name": "flood", "path": "flood.tif", "unit": "m", "weight": 9},
        {"name": "second", "path": "second.tif", "unit": "m", "weight": 1},
    ],
}
TWO_APART = {"plan.shelters": 2, "fairness.min_distance_m": 1600}

CASES = [
    Case("plan.model", "coverage", SHELTERED, BEST, BEST | {"d": 90}),
    # c now gains 40 - 2 x 25.
    Case("plan.weights", [1, 2, 1], SHELTERED, BEST, {"a": 60, "b": 100}),
    Case("plan.budget", 2 * 560_000, SHELTERED, BEST, {"a": 60, "b": 100}),
    Case("plan.shelters", 1, SHELTERED, BEST, {"b": 100}),
    Case("plan.sites", ["a", "c"], SHELTERED, BEST, {"a": 60, "c": 80}),
    Case("plan.phases", [600_000, 520_000], SHELTERED, BEST, {"a": 60, "b": 100}),
    Case("plan.require", ["d"], SHELTERED, BEST, BEST | {"d": 0}),
    Case("plan.exclude", ["b"], SHELTERED, BEST, {"a": 60, "c": 80}),
    Case("plan.fill", True, SHELTERED, {"d": 0}, {"d": 90}, given={"plan.sites": ["d"]}),
    # Expected gains: a 58.5, b 67.5 and c 19. Worst regrets: a 15, b 55 and c 60.
    Case("plan.floods", "regret", SHELTERED, {"b": 100}, {"a": 60}, ONE_SHELTER_IN_TWO_FLOODS),
    # The best plan, b and c, gains 90. Without the rule, a and b gain 135, so it needs a search.
    Case("plan.time_limit_s", 1e-9, STATUS, "optimal", "time limit", TWO_APART),
    Case("plan.gap", 0.9, STATUS, "optimal", "gap limit", TWO_APART),
    Case("fairness.min_shelters", {"east": 2}, SHELTERED, BEST, BEST | {"d": 0}),
    Case("fairness.max_shelters", 1, SHELTERED, BEST, {"b": 100, "c": 80}),
    # 40% of the east's 170 people are 68.
    Case(
        "fairness.min_share",
        {"east": 0.4},
        SHELTERED,
        before={"a": 60, "b": 100},
        after={"b": 100, "c": 80},
        given={"plan.shelters": 2},
    ),
    Case("fairness.min_distance_m", 1600, SHELTERED, BEST, {"b": 100, "c": 80}),
]


@each(CASES)
def test_the_key_changes_the_plan_in_a_refresh_a_forced_run_and_solve(
    case, study_file, check, database
):
    changed = check(case, study_file)

    assert case.result(published(database, analyses.solve(changed))) == pytest.approx(case.after)
