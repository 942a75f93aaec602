"""A refresh redoes what its changes touch, and prune deletes what it says. One study's history."""

import os
import shutil
from contextlib import ExitStack

import pytest

from highground import analyses, stages
from highground.database.connection import open_database
from highground.database.working_schemas import lock_study, work_schema
from tests.faults.planting import on_insert, sql
from tests.faults.processes import start, wait_until
from tests.faults.tiny import TinyStudy

STORES = {
    "maps": "highground_store.flood_maps",
    "networks": "highground_store.networks",
    "snapshots": "highground.snapshots",
    "runs": "highground.runs",
    "sweeps": "highground.sweeps",
    "comparisons": "highground.comparisons",
    "why_not": "highground.why_not",
}


@pytest.fixture(scope="module")
def study(database, tmp_path_factory):
    study = TinyStudy(tmp_path_factory.mktemp("tiny"))
    stages.run(study.file, force=True)
    return study


@pytest.fixture
def counts(database, study):
    return lambda: {name: study.stored(database, table) for name, table in STORES.items()}


@pytest.fixture
def refresh(counts, study):
    """Run the study. Returns the stages done, and the stores that gained a row."""

    def run(file=study.file, force=False):
        before = counts()
        with stages.Build(file, force=force) as build:
            build.finish()
        return list(build.seconds), {name for name, n in counts().items() if n > before[name]}

    return run


def test_touched_and_moved_files_change_nothing(refresh, study, tmp_path):
    assert refresh() == (["publish"], set())
    for file in study.file.parent.iterdir():
        os.utime(file)
    study.file.write_text("# a comment\n" + study.file.read_text())
    assert refresh() == (["publish"], set())
    moved = shutil.copytree(study.file.parent, tmp_path / "moved")
    assert refresh(moved / "study.toml") == (["publish"], set())


def test_a_new_budget_skips_loading_and_routing(refresh, study):
    study.new_budget()
    assert refresh() == (["plan", "verify", "publish"], {"runs"})


def test_a_new_cost_and_demand_share_route_nothing_again(database, refresh, study):
    demand = "select demand from highground.latest_plans where study = :study"
    before = study.scalar(database, demand)
    study.set("shelters", "cost", 500_000)
    study.set("risk", "demand_share", 0.147 / 2)
    with on_insert(database, "highground_store.network_walks", "raise 'routed again'"):
        assert refresh()[1] == {"snapshots", "runs"}
    assert study.scalar(database, demand) == pytest.approx(before / 2)


def test_a_changed_file_is_noticed_though_its_size_and_date_are_not(database, refresh, study):
    people = "select sum(people) from highground.cell_risk where study = :study"
    before = study.scalar(database, people)
    file = study.file.with_name("population.csv")
    status = file.stat()
    file.write_text(file.read_text().replace("\n1,", "\n9,", 1))
    os.utime(file, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert refresh()[1] == {"snapshots", "runs"}
    assert study.scalar(database, people) == pytest.approx(before + 8)


def test_force_redoes_all(refresh):
    assert refresh(force=True) == (list(stages.STAGES), {"maps", "networks", "snapshots", "runs"})


def test_a_mart_that_was_changed_by_hand_is_built_again(refresh, study, database):
    sql(database, f"update {study.schema}.mart_site_risk set cost = 1")
    study.new_budget()
    assert refresh()[0] == list(stages.STAGES)


def test_prune_deletes_nothing_unless_told_what_and_asked(command, counts, study):
    analyses.solve(study.name, shelters=1)
    before = counts()
    assert command("prune", "--delete").returncode == 2
    assert command("prune", "no such study", "--keep", 0, "--delete").returncode == 2
    listed = command("prune", study.name, "--keep", 1)
    assert "tiny: would delete" in listed.stdout
    assert f"  {before['runs'] - 2} run" in listed.stdout  # the newest and the latest stay
    assert "Working tables" in listed.stdout
    assert counts() == before


def test_prune_frees_the_working_schema_and_the_study_still_runs(command, database, refresh, study):
    def prune():
        return command("prune", study.name, "--older-than", 1, "--delete").stdout

    assert "Working tables" in prune()
    assert study.scalar(database, f"select to_regnamespace('{study.schema}')") is None
    assert prune() == "Nothing to delete.\n"
    study.new_budget()
    assert refresh() == (list(stages.STAGES), {"runs"})


def test_prune_frees_the_schema_of_an_unknown_study_unless_it_is_running(command, empty_database):
    schema = work_schema("never finished")
    empty_database.execute(f"create schema {schema}")

    def is_left():
        assert command("prune", "--keep", 9, "--delete").returncode == 0
        return empty_database.execute(f"select to_regnamespace('{schema}')").fetchone()[0]

    with open_database().connect() as connection:
        lock_study(connection, "never finished")
        assert is_left()
    wait_until(lambda: not is_left(), "the end of the lock")


def test_prune_keeps_families_whole_and_the_latest_plan(command, counts, database, study):
    def prune(*flags):
        assert command("prune", study.name, *flags, "--delete").returncode == 0
        left = counts()
        return [left[name] for name in ("runs", "sweeps", "comparisons", "why_not")]

    def age(*tables):
        for table in tables:
            sql(database, f"update {table} set created_at = created_at - interval '10 days'")

    elder = analyses.solve(study.name, shelters=2)
    latest = stages.adopt(study.file, analyses.solve(study.name, shelters=1))
    assert prune("--keep", 2) == [2, 0, 0, 0]
    unbuilt = (
        "select min(site_id) from highground.site_risk where study = :study and kind = 'candidate' "
        "and site_id not in (select site_id from highground.latest_sites where study = :study)"
    )
    analyses.why_not(study.name, [study.scalar(database, unbuilt)])
    analyses.compare(runs=[elder, latest])
    analyses.sweep(study.name, shelters=[1, 2, 3])

    # The newest three are the families. The comparison holds on to the elder plan.
    assert prune("--keep", 3) == [6, 1, 1, 1]
    assert prune("--keep", 2) == [5, 1, 1, 0]
    assert prune("--keep", 0, "--older-than", 5) == [5, 1, 1, 0]
    age("highground.comparisons")
    assert prune("--older-than", 5) == [5, 1, 0, 0]
    assert prune("--keep", 1) == [4, 1, 0, 0]
    assert prune("--keep", 0) == [1, 0, 0, 0]

    assert study.latest_run(database) == latest
    assert [counts()[name] for name in ("snapshots", "networks", "maps")] == [1, 1, 1]
    walks = "select count(geom) from highground.latest_assignments where study = :study"
    assert study.scalar(database, walks) > 0


def test_prune_waits_for_a_run_and_deletes_what_a_failed_one_left(counts, database, study):
    study.set("flood", "dry_below_m", 0.2)
    with stages.Build(study.file) as build:
        for stage in build.pending[: build.pending.index("plan")]:
            build.do(stage)
        with ExitStack() as stack:
            prune = stack.enter_context(start("prune", study.name, "--keep", 9, "--delete"))
            prune.wait_to_say("Another run of tiny is under way")
            running = stack.pop_all()
        held = counts()
    with running:
        assert prune.finish().returncode == 0

    assert counts() == held | {"networks": held["networks"] - 1, "maps": held["maps"] - 1}
    with stages.Build(study.file) as build:
        assert build.pending == tuple(stages.STAGES)
