"""[walking], with the paper's routes and with safe routes."""

import pytest

from tests.keys.cases import Case, each
from tests.keys.published import one, sites_in_reach, walk
from tests.regions import DRY_KMH, HandRegion, hours

pytestmark = pytest.mark.slow
# Model 2 fills every shelter, so every route is traced and audited.
EVERY_ROUTE = {"model": "coverage"}


@pytest.fixture(scope="module")
def paper_study(tmp_path_factory):
    """P is 300 m from the village, and Q 500 m. The market stands in 1 m of water.

                                        school      100 m from Q
    market     P-------clinic-------Q   ~           a pond 1 m deep, 10 m from Q
     100 m        240 m      160 m

            village
    """
    region = HandRegion(tmp_path_factory.mktemp("paper"), 1000, 1000)
    region.village(250, 250, people=10_000)
    region.road((250, 550), (650, 550))
    region.candidate("school", 650, 650)
    region.candidate("clinic", 490, 550)
    region.candidate("market", 150, 550)
    region.water(130, 530, 170, 570, 1)
    region.water(660, 540, 670, 560, 1)
    return region.write(name="paper's routes", plan=EVERY_ROUTE)


# A link from dry ground into 1 m of water takes the mean of two speeds: that in 0.5 m.
PAPER_CASES = [
    Case("walking.dry_speed_kmh", 5, walk("school"), hours(500 + 100), 0.6 / 5),
    Case(
        "walking.speed_loss_kmh_per_m",
        2,
        walk("market"),
        before=hours(300) + hours(100, 0.5),
        after=hours(300) + 0.1 / (DRY_KMH - 2 * 0.5),
    ),
    Case("walking.cell_link_m", 400, walk("school"), hours(500 + 100), hours(300 + 400 + 100)),
    Case("walking.site_link_m", 200, walk("clinic"), hours(300 + 240), hours(500 + 160)),
    # The larger square around Q reaches the pond.
    Case("walking.node_square_m", 30, walk("school"), hours(500 + 100), hours(500 + 100, 0.5)),
    Case(
        "walking.speed_loss_kmh_per_m",
        2,
        walk("school"),
        before=hours(500 + 100, 0.5),
        after=0.6 / (DRY_KMH - 2 * 0.5),
        given={"walking.node_square_m": 30},
    ),
    # In a straight line: 316 m to the market, 384 m to the clinic and 566 m to the school.
    Case("walking.radius_m", 350, sites_in_reach, ["clinic", "market", "school"], ["market"]),
    # On foot: 0.125 h, 0.159 h and 0.177 h.
    Case(
        "walking.max_hours",
        0.17,
        sites_in_reach,
        before=["clinic", "market", "school"],
        after=["clinic", "market"],
    ),
    Case(
        "walking.max_depth_m",
        1.2,
        one("flood_assignments", "too_deep", site_id="market"),
        before=True,
        after=False,
    ),
    # A safe route goes by the road, and is slower on the 400 m to and from it.
    Case("walking.routes", "safe", walk("school"), hours(600), hours(400) + hours(400) / 0.6),
]


@pytest.fixture(scope="module")
def safe_study(tmp_path_factory):
    """The village and the church are 300 m from the road, and 600 m apart.

                                    school          100 m from the road
       o--------~~~~~~-----------------o            200 m of the 1,000 are 0.5 m under water
         350 m  200 m      450 m

    village            church
    """
    region = HandRegion(tmp_path_factory.mktemp("safe"), 1500, 1000)
    region.village(250, 250, people=10_000)
    region.road((250, 550), (1250, 550))
    region.water(600, 500, 800, 600, 0.5)
    region.water(600, 500, 800, 600, 0.25, on="early")
    region.candidate("school", 1250, 650)
    region.existing("church", 850, 250)
    return region.write(name="safe routes", walking={"routes": "safe"}, plan=EVERY_ROUTE)


OFF_ROAD, DRY_ROAD, WET_ROAD = hours(300 + 100) / 0.6, hours(800), hours(200, 0.5)
TO_SCHOOL = OFF_ROAD + DRY_ROAD + WET_ROAD
TO_CHURCH = hours(300 + 300) / 0.6 + hours(400) + WET_ROAD

SAFE_CASES = [
    Case(
        "walking.dry_speed_kmh",
        5,
        walk("school"),
        before=TO_SCHOOL,
        after=0.4 / 5 / 0.6 + 0.8 / 5 + 0.2 / (5 - 1.2446 * 0.5),
    ),
    Case(
        "walking.speed_loss_kmh_per_m",
        2,
        walk("school"),
        before=TO_SCHOOL,
        after=OFF_ROAD + DRY_ROAD + 0.2 / (DRY_KMH - 2 * 0.5),
    ),
    Case(
        "walking.off_road_speed_share",
        0.25,
        walk("school"),
        before=TO_SCHOOL,
        after=hours(300 + 100) / 0.25 + DRY_ROAD + WET_ROAD,
    ),
    Case("walking.off_road_m", 700, walk("church"), TO_CHURCH, hours(600) / 0.6),
    Case("walking.cell_link_m", 200, sites_in_reach, ["church", "school"], []),
    Case(
        "walking.site_link_m",
        350,
        sites_in_reach,
        before=["school"],
        after=["church", "school"],
        given={"walking.off_road_m": 200},
    ),
    # The road closes, so people leave before it is wet.
    Case("walking.max_depth_m", 0.4, walk("school"), TO_SCHOOL, OFF_ROAD + hours(1000)),
    Case(
        "walking.leave_early",
        False,
        sites_in_reach,
        before=["church", "school"],
        after=[],
        given={"walking.max_depth_m": 0.4},
    ),
    Case(
        "flood.walking_path",
        "early.tif",
        walk("school"),
        before=TO_SCHOOL,
        after=OFF_ROAD + DRY_ROAD + hours(200, 0.25),
    ),
]


@each(PAPER_CASES)
def test_the_key_changes_the_papers_walks_in_a_refresh_as_in_a_forced_run(case, paper_study, check):
    check(case, paper_study)


@each(SAFE_CASES)
def test_the_key_changes_safe_walks_in_a_refresh_as_in_a_forced_run(case, safe_study, check):
    check(case, safe_study)
