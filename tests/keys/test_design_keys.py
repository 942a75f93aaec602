"""[[design]] and [upgrade].

Each site is 100 m north of a road node, and the nodes lie due east of the one village:

                    bank     hill     church     marsh
    village          o--------o---------o----------o
                   750 m   1,000 m   1,250 m    1,750 m

The candidates' risks run from 0 at the bank to 2 x 0.1 x 300 = 60 in the marsh. Those of the
existing shelters run from 0 on the hill to 0.5 x 1 x 300 = 150 at the church.
"""

from itertools import pairwise

import pytest

from tests.keys.cases import Case, each
from tests.keys.published import one, walk
from tests.regions import HandRegion, hours

pytestmark = pytest.mark.slow
UPGRADE = {"cost": 200, "added_places": 50}


@pytest.fixture(scope="module")
def study_file(tmp_path_factory):
    region = HandRegion(tmp_path_factory.mktemp("designs"), 2500, 500)
    region.village(250, 250, people=10_000)
    for west, east in pairwise([1000, 1250, 1500, 2000]):
        region.road((west, 250), (east, 250))
    region.candidate("bank", 1000, 350)
    region.water(1010, 300, 1050, 400, 1)
    region.candidate("marsh", 2000, 350)
    region.water(1950, 300, 2050, 400, 2)
    region.existing("hill", 1250, 350)
    region.existing("church", 1500, 350)
    region.water(1450, 300, 1550, 400, 0.5)
    return region.write(
        name="designs",
        design=[{"name": "small", "area_m2": 360, "cost": 500}],
        upgrade=UPGRADE,
        plan={"model": "coverage"},
    )


def option(site_id, *columns):
    picks = [one("snapshot_designs", column, site_id=site_id) for column in columns]
    return lambda tables: [pick(tables) for pick in picks]


def built(site_id, column):
    return one("flood_run_sites", column, site_id=site_id)


TO_BANK, TO_HILL, TO_MARSH = hours(750 + 100), hours(1000 + 100), hours(1750) + hours(100, 2 / 2)

CASES = [
    Case("design.name", "basic", built("bank", "design"), "small", "basic"),
    Case("design.cost", 800, built("bank", "cost"), 500, 800),
    Case("design.capacity", 70, built("bank", "people"), 360 / 3, 70),
    # The water starts 10 m from the bank's site, so 5 m of a 30 m square are wet.
    Case(
        "design.area_m2",
        900,
        option("bank", "capacity", "risk_norm"),
        before=[360 / 3, 0],
        after=[900 / 3, 1 * 0.1 * (5 / 30) * 900 / 60],
    ),
    Case("upgrade.cost", 350, built("church", "cost"), 200, 350),
    # The added places are on the candidates' scale, and the old ones on the existing shelters'.
    Case(
        "upgrade.added_places",
        80,
        option("church", "capacity", "risk_norm"),
        before=[50, 0.5 * 0.1 * (50 * 3) / 60],
        after=[80, 0.5 * 0.1 * (80 * 3) / 60],
    ),
    Case(
        "upgrade.vulnerability",
        0.4,
        option("church", "risk_norm", "upgraded_risk_norm"),
        before=[0.5 * 0.1 * (50 * 3) / 60, 0.5 * 0.1 * 300 / 150],
        after=[0.5 * 0.4 * (50 * 3) / 60, 0.5 * 0.4 * 300 / 150],
    ),
    # The shortest walk to an existing shelter is not the shortest on the candidates' scale.
    Case(
        "upgrade",
        UPGRADE,
        walk("hill", "upgrade_risk_norm"),
        before=None,
        after=(TO_HILL - TO_BANK) / (TO_MARSH - TO_BANK),
        given={"upgrade": None},
    ),
]


@each(CASES)
def test_the_key_changes_what_is_built_in_a_refresh_as_in_a_forced_run(case, study_file, check):
    check(case, study_file)
