"""Every refresh leaves a record, however it ends. Drift is measured between them."""

import json

import pytest

from highground import stages
from highground.stages import STAGES
from tests.analysts.hamlet import Hamlet
from tests.faults.planting import before_writing, on_insert
from tests.faults.processes import start, wait_until


def test_each_refresh_has_its_outcome_cause_and_stage_times(hamlet, run, database):
    run(hamlet.write())
    run(hamlet.write(plan={"shelters": 2}))
    run(hamlet.write())

    found = hamlet.rows(database, "refreshes", rest="order by refresh_id")
    assert found[["outcome", "cause"]].to_numpy().tolist() == [
        ["published", "the study had no plan yet"],
        ["unchanged", "nothing changed"],
        ["published", "[plan] changed"],
        ["published", "[plan] changed"],
    ]
    assert (found.run_id - found.run_id[0]).tolist() == [0, 0, 1, 0]
    assert (found.started_at < found.finished_at).all()
    done = hamlet.rows(database, "refresh_stages", rest="order by refresh_id, position")
    assert done.stage.tolist() == [*STAGES, "publish", "plan", "verify", "publish", "publish"]
    first = done[done.refresh_id == found.refresh_id[0]].seconds.sum()
    took = (found.finished_at[0] - found.started_at[0]).total_seconds()
    assert first == pytest.approx(took, rel=0.5)


def test_a_failed_refresh_keeps_its_tests_and_the_last_good_one(hamlet, run, database):
    run(hamlet.write())
    good = hamlet.last_refresh(database)

    with on_insert(database, f"{hamlet.schema}.plan_assignments", "new.people = 1e6"):
        assert run(hamlet.write(plan={"shelters": 3})).returncode == 1

    latest = hamlet.rows(database, "latest_refreshes").iloc[0]
    assert (latest.outcome, latest.stage) == ("failed", "verify")
    assert "capacity_is_respected found" in latest.cause
    assert (latest.last_good_refresh_id, latest.last_good_at) == (good.refresh_id, good.finished_at)
    status = hamlet.tests_of_last_refresh(database).status
    assert (status["capacity_is_respected"], status["budget_is_respected"]) == ("fail", "pass")
    rows = hamlet.rows(database, "data_test_failures", rest="and name = 'capacity_is_respected'")
    assert rows.failing_row[0]["people"] >= 1e6


@pytest.mark.parametrize(
    ("spoil", "cause", "stage"),
    [
        (lambda file: file.write_text("name = "), "not valid TOML", None),
        (lambda file: file.with_name("flood.tif").unlink(), "flood.tif", None),
        (lambda file: file.with_name("population.csv").write_text("x,y\n1,\0\n"), "popul", "load"),
    ],
    ids=["study file", "missing file", "bad file"],
)
def test_bad_input_is_a_failed_refresh(hamlet, run, database, spoil, cause, stage):
    spoil(file := hamlet.write())

    assert run(file).returncode == 2

    last = hamlet.last_refresh(database)
    assert (last.outcome, cause in last.cause) == ("failed", True)
    assert (None if last.isna().stage else last.stage) == stage


def test_a_killed_refresh_does_not_go_on_running(hamlet, database):
    with (
        before_writing(database, "highground.studies") as gate,
        start("run", hamlet.write(), "--direct") as run,
    ):
        gate.catch(run)
        assert hamlet.last_refresh(database).outcome == "running"
        run.kill_outright()
    wait_until(lambda: hamlet.last_refresh(database).outcome == "interrupted", "its outcome")


def test_prune_keeps_the_refreshes_behind_what_is_shown(hamlet, run, command, database):
    for _ in range(3):
        run(hamlet.write())
    shown = [hamlet.rows(database, "latest_data_tests", "test_id", "order by 1").test_id.tolist()]
    last = hamlet.last_refresh(database)

    assert "refreshes" in command("prune", hamlet.name, "--keep", 0, "--delete").stdout

    kept = hamlet.rows(database, "refreshes", rest="order by refresh_id")
    assert set(kept.run_id) == {last.run_id}
    assert kept.outcome.tolist() == ["published"] * (len(kept) - 1) + ["unchanged"]
    shown.append(
        hamlet.rows(database, "latest_data_tests", "test_id", "order by 1").test_id.tolist()
    )
    assert shown[0] == shown[1] != []


def test_drift_beyond_the_share_warns_and_still_publishes(run, database, tmp_path):
    hamlet = Hamlet(tmp_path, "drifting")
    hamlet.region.existing("hall", 1250, 250)
    stages.run(hamlet.write())

    def drift(**tables):
        result = run(hamlet.write(**tables), "--json", "--accept-drift")
        assert result.returncode == 0, result.stderr
        test = hamlet.tests_of_last_refresh(database).loc["drift_since_last_snapshot"]
        rows = hamlet.rows(database, "data_test_failures", rest=f"and test_id = {test.test_id}")
        is_told = any("drift" in each for each in json.loads(result.stdout)["warnings"])
        assert is_told == ("drift" in result.stderr) == (test.status == "warn")
        return {row["measure"]: (row["before"], row["now"]) for row in rows.failing_row}

    hamlet.region.village(1260, 250, 20)  # exactly a tenth more
    hamlet.region.water(0, 0, 500, 100, 0)
    hamlet.region.candidate("third", 1200, 250)
    hamlet.region.rows["existing"][0]["area_m2"] = 150
    assert drift() == {
        "flooded area in square metres": (250_000, 200_000),
        "usable candidates": (2, 3),
        "places at candidates": (200, 300),
        "places in existing shelters": (100, 50),
    }
    assert hamlet.last_refresh(database).cause.startswith("the files of [candidates], [existing]")

    hamlet.region.village(1270, 250, 80)
    hamlet.region.existing("church", 750, 250, area_m2=3)
    assert drift(dbt={"drift_share": 0.5}) == {"usable existing shelters": (1, 2)}

    hamlet.region.rows["population"].pop()
    assert drift() == {"people": (300, 220)}
