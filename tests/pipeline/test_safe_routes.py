"""Walks worked out by hand. Each scene has one village and one site, out of range of the others."""

from typing import ClassVar

import pytest

from highground import stages
from highground.analyses import solve
from tests.regions import NORTH, PERMANENT, HandRegion, hours

SCENES = [
    *("bridge", "ford", "detour", "wading", "at the limit", "island", "lake", "tunnel"),
    *("stub", "next door", "river bank", "drowned site", "long way round", "pond in a corner"),
]
SPACING = 5000
LEGS = hours(5 + 5) / 0.6  # from the village to its road, and from the road to the site
FLOOD = {"permanent_water": PERMANENT}


def south_of(scene):
    return SCENES.index(scene) * SPACING


@pytest.fixture(scope="module")
def region(database, tmp_path_factory):
    region = HandRegion(tmp_path_factory.mktemp("scenes"), 3000, SPACING * len(SCENES))

    def scene(name, river_m=0.0, road=True, site_x=1750):
        """A village at x = 250, a road 5 m north of it, and a river from x = 1000 to 1100."""
        y = south_of(name)
        region.village(250, y + 250)
        region.water(0, y, 100, y + 100, 1 + y / 1e5)  # a corner of the cell, to give it risk
        region.candidate(name, site_x, y + 250)
        region.water(1000, y, 1100, y + 3000, river_m)
        if road:
            region.road((100, y + 255), (2000, y + 255))
        return y

    def crossing(y, **tags):
        region.road((100, y), (990, y))
        region.road((990, y), (1110, y), **tags)
        region.road((1110, y), (2000, y))

    crossing(scene("bridge", 2.0, road=False) + 255, bridge="yes")
    scene("ford", 2.0)
    y = scene("detour", 2.0, road=False)
    crossing(y + 255)
    region.road((990, y + 255), (990, y + 2255))
    region.road((990, y + 2255), (1110, y + 2255), bridge="yes")
    region.road((1110, y + 2255), (1110, y + 255))
    scene("wading", 0.5)
    scene("at the limit", 0.7)
    for name, depth in ("island", 1.5), ("lake", PERMANENT):
        y = scene(name)
        region.water(500, y, 600, y + 600, depth)
        region.water(0, y + 500, 600, y + 600, depth)
    crossing(scene("tunnel", 0.1, road=False) + 255, tunnel="yes")
    y = scene("stub", road=False)
    region.road((200, y + 255), (300, y + 255))
    region.road((1050, y + 250), (2000, y + 250))
    y = scene("next door", road=False, site_x=450)
    region.road((450, y + 390), (450, y + 2000))
    y = scene("river bank")
    region.water(200, y + 200, 260, y + 300, PERMANENT)
    y = scene("drowned site")
    region.water(1700, y + 200, 1800, y + 250, 0.6)
    # 60 km by road, which no first window of the search holds.
    y = scene("long way round", PERMANENT, road=False)
    region.road((100, y + 255), (900, y + 255), (900, y + 30_255))
    region.road((900, y + 30_255), (1200, y + 30_255), (1200, y + 255), (2000, y + 255))
    y = scene("pond in a corner")
    region.water(400, y + 400, 500, y + 500, PERMANENT)
    region.village(2750, 4750)  # dry, so that every other cell's risk is above the least
    region.water(1000, south_of("ford"), 1100, south_of("ford") + 3000, 0.5, on="early")
    return region


@pytest.fixture(scope="module")
def walks(region, query):
    """Run the region with some settings. Returns the run and what each scene's village does."""

    def run(**tables):
        tables = {"flood": FLOOD, "plan": {"model": "coverage", "shelters": 20}} | tables
        run_id = stages.run(region.write(**tables))
        villages = query(
            """
            select c.y, c.has_safe_route, a.site_id, a.walk_hours, a.length_m, a.max_depth_m,
                a.in_water_m, a.too_deep, a.leave_early, u.reason
            from cell_risk c
            left join assignments a on a.run_id = :run and a.cell_id = c.cell_id
            left join unserved u on u.run_id = :run and u.cell_id = c.cell_id
            where study = 'by hand' and x < 601000
            """,
            run=run_id,
        )
        villages.index = [SCENES[int(y - NORTH) // SPACING] for y in villages.y]
        return query("select * from runs where run_id = :run", run=run_id).iloc[0], villages

    return run


@pytest.fixture(scope="class")
def result(walks, request):
    return walks(**request.cls.settings)


class TestThePapersRoutes:
    settings: ClassVar = {}

    def test_the_audit_finds_the_river_that_the_walk_jumps(self, result):
        ford = result[1].loc["ford"]

        assert ford.max_depth_m == 2
        assert ford.in_water_m == pytest.approx(100, abs=0.01)
        assert ford.too_deep

    def test_shallow_water_is_measured_but_is_not_too_deep(self, result):
        villages = result[1]

        assert villages.max_depth_m["wading"] == 0.5
        assert not villages.too_deep[["wading", "at the limit", "stub"]].any()

    def test_the_summary_counts_them_and_names_the_setting(self, result, command):
        run, villages = result

        assert run.people_too_deep == pytest.approx(14.7 * villages.too_deep.sum())
        summary = " ".join(command("solve", "by hand").stdout.split())
        assert f"{run.people_too_deep:.0f} of the people sheltered would cross water" in summary
        assert 'routes = "safe"' in summary


class TestSafeRoutes:
    settings: ClassVar = {"walking": {"routes": "safe"}}

    @pytest.mark.parametrize(
        ("scene", "expected_hours", "max_depth_m"),
        [
            ("bridge", LEGS + hours(1500), 0),
            ("detour", LEGS + hours(1500 + 2 * 2000), 0),
            ("wading", LEGS + hours(1400) + hours(100, 0.5), 0.5),
            ("at the limit", LEGS + hours(1400) + hours(100, 0.7), 0.7),
            ("stub", hours(800) / 0.6 + hours(700), 0),
            ("long way round", LEGS + hours(1500 + 2 * 30_000), 0),
            ("pond in a corner", LEGS + hours(1500), 0),
            ("next door", hours(200) / 0.6, 0),
        ],
    )
    def test_a_safe_walk_takes_the_time_worked_out(
        self, result, scene, expected_hours, max_depth_m
    ):
        village = result[1].loc[scene]

        assert village.walk_hours == pytest.approx(expected_hours, rel=1e-6)
        assert village.max_depth_m == pytest.approx(max_depth_m)
        assert (village.has_safe_route, village.leave_early) == (True, False)

    @pytest.mark.parametrize("scene", ["ford", "island", "tunnel"])
    def test_those_cut_off_are_sheltered_if_they_leave_early(self, result, scene):
        village = result[1].loc[scene]

        assert (village.has_safe_route, village.leave_early, village.site_id) == (
            False,
            True,
            scene,
        )
        assert village.walk_hours == pytest.approx(LEGS + hours(1500))

    def test_they_are_counted_and_nobody_else_is_in_deep_water(self, result):
        run, villages = result

        assert run.people_leave_early == pytest.approx(14.7 * villages.leave_early.sum())
        assert run.people_too_deep == 0

    def test_the_risk_model_does_not_lose_them(self, result, query):
        run_id = solve("by hand", model="risk")

        early = query("select site_id from assignments where run_id = :r and leave_early", r=run_id)
        assert {"island", "tunnel"} <= set(early.site_id)

    def test_permanent_water_cannot_be_crossed_even_early(self, result):
        assert result[1].reason["lake"] == "no route"

    def test_a_village_centred_on_a_river_starts_from_the_bank(self, result):
        village = result[1].loc["river bank"]

        assert village.has_safe_route
        assert village.length_m == pytest.approx(1500, abs=15)


class TestStricterSettings:
    settings: ClassVar = {
        "flood": FLOOD | {"walking_path": "early.tif"},
        "walking": {"routes": "safe", "max_depth_m": 0.4, "leave_early": False, "max_hours": 1},
        "shelters": {"max_depth_m": 0.5},
    }

    def test_a_walk_may_be_too_long(self, result):
        assert result[1].reason["long way round"] == "walk too long"

    def test_the_map_of_the_walking_hour_decides(self, result):
        villages = result[1]

        assert villages.walk_hours["island"] == pytest.approx(LEGS + hours(1500))
        assert villages.reason["ford"] == "no safe route"
        assert result[0].people_leave_early == 0

    def test_a_site_flooded_above_the_limit_is_barred(self, result, query, command):
        barred = query("select site_id, reason from sites_left_out where study = 'by hand'")
        refusal = command("solve", "by hand", "--require", "drowned site")

        assert barred.to_numpy().tolist() == [["drowned site", "flooded"]]
        assert result[1].reason["drowned site"] == "no site in range"
        assert (refusal.returncode, "flooded" in refusal.stderr) == (2, True)
