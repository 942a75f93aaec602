"""[lives], cover_share, and the floors of designs and upgrades. See tests/lives/valley.py."""

from math import hypot

import pytest
from shapely import Point

from tests.keys.cases import Case, each
from tests.keys.published import one
from tests.lives.valley import COST, TWO_FLOODS, write_valley
from tests.regions import HandRegion, hours

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def study_file(tmp_path_factory):
    folder = tmp_path_factory.mktemp("valley")
    villages = [Point(x, 250) for x in (250, 2250, 4250)]
    HandRegion(folder, 0, 0).vector("wealth", villages, wealth=[1.0, 2.0, 2.0])
    return write_valley(folder)


def built(tables):
    return {row["site_id"]: row["cost"] for row in tables["flood_run_sites"] if row["built"]}


ADDED = one("runs", "objective")
PRESENT_COST = one("run_appraisal", "present_cost")
# The west is twice as vulnerable. With no existing shelter, a avoids 1 death and b avoids 1.6.
ONE_OF_TWO = {
    "existing": None,
    "wealth": {"path": "wealth.gpkg"},
    "shelters.floor_m": 0.6,
    "plan.shelters": 1,
}
# a avoids 0.04 deaths a year. One year from now, 1 is worth 0.8.
MONEY = {
    "flood": TWO_FLOODS,
    "accept": ["unusual-years", "unusual-discount_rate"],
    "lives.years": 1,
    "lives.discount_rate": 0.25,
    "lives.upkeep_share": 0.1,
    "lives.value_of_life": 1e7,
}
ONE_YEAR = COST * (1 + 0.1 * 0.8)
TO_A_M = hypot(100, 500)  # the school is 100 m farther, so everyone goes to a

CASES = [
    Case("lives.mortality", [[1, 0.05]], ADDED, 40 * 0.01, 40 * 0.05),
    Case(
        "lives.walk_loss_per_hour",
        0.5,
        ADDED,
        before=0.4,
        after=1.0 * (1 - 0.5 * hours(TO_A_M)) - 0.6 * (1 - 0.5 * hours(TO_A_M + 100)),
        given={"walking.speed_loss_kmh_per_m": 0},
    ),
    Case("lives.equity", 1, built, {"b": COST}, {"a": COST}, ONE_OF_TWO),
    Case("lives.years", 2, PRESENT_COST, ONE_YEAR, COST * (1 + 0.1 * (0.8 + 0.64)), MONEY),
    Case("lives.discount_rate", 0, PRESENT_COST, ONE_YEAR, COST * (1 + 0.1), MONEY),
    Case("lives.upkeep_share", 0, PRESENT_COST, ONE_YEAR, COST, MONEY),
    Case(
        "lives.value_of_life",
        3e7,
        one("run_appraisal", "net_present_value"),
        before=1e7 * 0.04 * 0.8 - ONE_YEAR,
        after=3e7 * 0.04 * 0.8 - ONE_YEAR,
        given=MONEY,
    ),
    # The school alone shelters a third of the need.
    Case("plan.cover_share", 0.3, built, {"a": COST}, {}),
    Case(
        "design.floor_m",
        0.6,
        built,
        before={"a": 5},
        after={"a": 5, "b": 5},
        given={"design": [{"name": "hall", "area_m2": 300, "cost": 5}]},
    ),
    Case(
        "upgrade.floor_m",
        0.6,
        built,
        before={"a": COST},
        after={"a": COST, "hall": 9},
        given={"upgrade": {"cost": 9, "added_places": 1}, "plan.budget": COST + 9},
    ),
]


@each(CASES)
def test_the_key_changes_the_plan_in_a_refresh_as_in_a_forced_run(case, study_file, check):
    check(case, study_file)
