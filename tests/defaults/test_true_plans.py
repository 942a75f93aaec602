"""What the plain command gives, on scenes that can be worked out by hand."""

import json

import pytest
import shapely

from highground import analyses
from tests.defaults.scenes import NEED, street, write
from tests.inputs.town import assert_says
from tests.regions import EAST

pytestmark = pytest.mark.slow


def test_no_model_uses_a_floor_under_water_unless_it_follows_the_paper(
    tmp_path, planned, solved, command, query
):
    region = street(tmp_path)
    region.water(300, 300, 400, 400, 2)
    region.existing("church", 330, 330)
    region.candidate("wet", 370, 370)
    region.candidate("dry", 2000, 250)
    study = write(region, plan={"shelters": 1})

    plans = [planned(study), *(solved(study, "--model", model) for model in ("risk", "coverage"))]
    assert plans[0]["model"] == "lives"
    assert all("wet" not in plan["sites"] and not plan["people_existing"] for plan in plans)
    assert [plans[0]["sites"], plans[2]["sites"]] == [["dry"], ["dry"]]
    cells = query("select * from snapshot_cells where snapshot_id = :snapshot_id", **plans[0])
    assert cells["uncovered_share"].tolist() == [1]
    said = " ".join(command("why-not", study, "wet", "--run", plans[0]["run_id"]).stdout.split())
    assert "floods, to a depth of 2.00 m. The water is above its floor" in said

    paper = planned(region.write(plan={"model": "coverage", "sites": ["wet"]}))
    assert paper["people_new"] == pytest.approx(NEED)
    assert "above floor level" in " ".join(paper["dangers"])


def test_when_every_site_floods_the_summary_says_so_and_what_would_help(tmp_path, command):
    region = street(tmp_path)
    region.candidate("wet", 400, 250)

    said = command("run", write(region), "--direct", "--no-report").stdout

    assert_says(" ".join(said.split()), "every site floods", "floor_m", "find = true")


def test_nothing_is_built_on_unknown_ground(tmp_path, planned, query):
    region = street(tmp_path)
    region.water(600, 0, 900, 500, float("nan"))
    region.candidate("unmapped", 750, 250)
    region.candidate("dry", 2000, 250)

    plan = planned(write(region, plan={"shelters": 1}))

    assert plan["sites"] == ["dry"]
    left_out = query("select site_id, reason from sites_left_out where study = 'by hand'")
    assert left_out.to_numpy().tolist() == [["unmapped", "flood unknown"]]


def test_a_candidate_takes_nobodys_shelter_away(tmp_path, planned):
    region = street(tmp_path)
    region.water(1400, 0, 1600, 1000, 2)
    region.existing("hall", 2750, 250)
    region.candidate("unbuilt", 750, 250)

    plan = planned(write(region, plan={"budget": 0}))

    assert [plan["people_existing"], plan["people_leave_early"]] == pytest.approx([NEED, NEED])


@pytest.mark.parametrize(("walking_m", "share"), [(None, 0.25), (0.6, 0)])
def test_those_who_cannot_wade_out_leave_early_on_a_safe_route(
    tmp_path, planned, query, walking_m, share
):
    region = street(tmp_path)
    region.water(0, 0, 100, 100, 2.2)
    region.village(50, 50, 200)
    region.candidate("school", 1000, 250, capacity=500)
    region.water(0, 0, 500, 500, walking_m or 0, on="early")

    plan = planned(write(region, flood={"walking_path": "early.tif"} if walking_m else {}))

    assert plan["people_leave_early"] == pytest.approx(share * 0.147 * 800)
    assert [plan["covered_pct"], plan["covered_early_pct"]] == pytest.approx([100, 100 * share])
    sent = query("select * from assignments where run_id = :run", run=plan["run_id"])
    assert not sent["leave_early"].any()
    assert sent["people_leave_early"].sum() == pytest.approx(plan["people_leave_early"])


def test_a_budget_is_a_limit(tmp_path, planned, solved, query):
    region = street(tmp_path)
    region.existing("hall", 2750, 250, area_m2=3000)
    region.candidate("near", 750, 250)
    study = write(region)

    plan = planned(study)

    assert (plan["sites"], plan["covered_pct"]) == ([], pytest.approx(100))
    assert_says(" ".join(plan["notes"]), "are enough", "7,000,000", "only shorten the mean walk")
    unused = query("select reason from unused_sites where run_id = :run", run=plan["run_id"])
    assert unused["reason"].tolist() == ["only shortens walks"]
    test = query("select * from stresses where stress_id = :id", id=analyses.stress(study, draws=4))
    assert test["offered_run_id"].item() == plan["run_id"]
    assert solved(study, "--shelters", 1)["sites"] == ["near"]


def test_people_leave_a_river_bed_and_no_leg_crosses_it(tmp_path, planned, query):
    region = street(tmp_path)
    region.water(380, 0, 430, 1000, 6)
    region.roads.clear()
    region.road((250, 250), (250, 900), (600, 900), (600, 250))
    region.rows["population"].clear()
    region.vector("census", [shapely.box(0, 0, 500, 500)], people=[1000])
    region.candidate("school", 600, 250, capacity=500)

    plan = planned(write(region, population={"path": "census.gpkg"}))

    assert [plan["people_in_water"], plan["people_in_deep_water"]] == pytest.approx([1000, 0])
    assert "100 people who were spread into river channels" in " ".join(plan["decisions"])
    sent = query("select length_m from assignments where run_id = :run", run=plan["run_id"])
    assert sent["length_m"].item() == pytest.approx(1650)


def test_a_point_stays_in_a_channel_and_can_still_walk(tmp_path, planned):
    region = street(tmp_path)
    region.water(220, 0, 280, 1000, 6)
    region.road((0, 250), (250, 250))
    region.candidate("school", 1000, 250)

    plan = planned(write(region, population={"spread_m": 0}))

    assert [plan["people_in_deep_water"], plan["people_new"]] == pytest.approx([600, NEED])


def test_no_site_is_found_in_a_gap_of_the_map(tmp_path, planned, query):
    region = street(tmp_path)
    region.water(0, 0, 2000, 1000, 2.3)
    region.water(700, 0, 820, 1000, 0)

    plan = planned(write(region, candidates={"find": True}, plan={"shelters": 1}))

    found = query(
        "select x, nearby_depth_m from snapshot_sites where snapshot_id = :snapshot_id", **plan
    )
    assert found["x"].min() - EAST > 2000 + 10 + 50 + 13
    assert found["nearby_depth_m"].max() == pytest.approx(2.3)


def test_a_rows_number_is_refused_with_the_id_to_use(tmp_path, command, planned, query):
    region = street(tmp_path)
    region.rows["candidates"] = []
    for name, x in (("Far", 2750), ("Refused", 750), ("Second best", 1500)):
        region.candidate(None, x, 250, name=name)
    keys = {"candidates": {"id": ""}}

    done = command("run", write(region, plan={"exclude": ["2"]}, **keys), "--direct")
    assert (done.returncode, "Refused" in done.stderr) == (2, True)

    del region.rows["candidates"][0]
    plan = planned(write(region, plan={"exclude": [done.stderr.split('"')[-2]]}, **keys))
    built = query("select name from run_sites where run_id = :run_id and built", **plan)
    assert built["name"].tolist() == ["Second best"]


def test_runs_on_different_floods_are_judged_on_one(tmp_path, planned, command):
    region = street(tmp_path)
    region.candidate("school", 1000, 250)
    first = planned(write(region))
    region.water(0, 0, 500, 500, 1.5)
    second = planned(write(region))
    region.rows["candidates"].clear()
    region.candidate("school", 2000, 250)
    moved = planned(write(region))
    assert second["deaths_avoided"] > 1.5 * first["deaths_avoided"]

    def shares(*plans):
        runs = ",".join(str(plan["run_id"]) for plan in plans)
        done = command("compare", "--runs", runs, "--json")
        return [plan["gain_pct"] for plan in json.loads(done.stdout)]

    assert shares(first, second) == pytest.approx([100, 100])
    assert shares(first, moved) == [None, 100]
