"""What must hold on any scene. These run the whole pipeline; tests/solver has many more seeds."""

import random

import pytest

from tests.defaults.scenes import random_scene, write

pytestmark = pytest.mark.slow
TODAY = ("people_in_water", "people_in_deep_water", "demand", "deaths_avoided_today")
WET_FLOORS = """
select people from flood_run_sites where run_id = :run_id and flood_depth_m::real > floor_m::real
"""


@pytest.mark.parametrize("seed", range(3))
def test_a_random_scene(seed, tmp_path, planned, solved, query):
    region = random_scene(tmp_path, seed)
    keys = {"lives": {"shorten_walks": True}, "plan": {"budget": 1_200_000}}

    def today(plan):
        flooded = query("select * from flood_totals where snapshot_id = :snapshot_id", **plan)
        own = flooded[["places_usable", "need_at_flooded_with_no_other"]].iloc[0].tolist()
        nothing = solved(study, "--budget", 0)
        return [*map(plan.get, TODAY), *own, nothing["covered_pct"], nothing["people_leave_early"]]

    whole = planned(study := write(region, **keys))
    whole_today, richer = today(whole), solved(study, "--budget", 1_800_000)
    assert richer["objective"] >= whole["objective"] > 0
    for plan in (whole, *(solved(study, "--model", m, "--fill") for m in ("risk", "coverage"))):
        assert not query(WET_FLOORS, **plan)["people"].any()

    for rows in (*region.rows.values(), region.roads):
        random.Random(seed).shuffle(rows)
    shuffled = planned(write(region, **keys))
    assert shuffled["sites"] == whole["sites"]
    assert shuffled["objective"] == pytest.approx(whole["objective"])

    del region.rows["candidates"][1:]
    fewer = planned(study := write(region, **keys), "--accept-drift")
    assert today(fewer) == pytest.approx(whole_today)
    assert fewer["objective"] <= whole["objective"] * (1 + 1e-9)
