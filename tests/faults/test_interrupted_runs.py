"""Whatever befalls a run, readers see the old results or the new, and the next run succeeds."""

import signal
from contextlib import ExitStack

import pytest
from sqlalchemy import text

from highground import stages
from highground.errors import RetryableError
from tests.faults.dashboard import ANALYSTS_VIEW, Reader, figures, is_whole, published
from tests.faults.planting import after_stage, before_writing, on_insert, sql, while_dbt_builds
from tests.faults.processes import start, wait_until
from tests.faults.tiny import TinyStudy

pytestmark = pytest.mark.slow
MAPS = "highground_store.flood_maps"
UNROUTED = "(select * from highground_store.networks where not is_routed) as networks"


@pytest.fixture(scope="module")
def study(database, tmp_path_factory):
    study = TinyStudy(tmp_path_factory.mktemp("tiny"))
    stages.run(study.file)
    sql(database, ANALYSTS_VIEW)
    yield study
    sql(database, "drop view public.dashboard")


def start_run(study, *flags):
    return start("run", study.file, "--direct", "--no-report", *flags)


def error_of(result):
    assert result.returncode == 1
    assert "Traceback" not in result.stderr
    assert not result.stdout
    return result.stderr.partition("error: ")[2]


def test_a_run_killed_in_each_stage_leaves_the_old_results(database, study):
    # In this order each run has to pass the point where the one before it died. The last two
    # start at the plan, from the marts of a run that died as it published.
    gates = {
        "load": before_writing(database, "highground_store.flood_tiles"),
        "measure": while_dbt_builds(database, "int_edges"),
        "route": before_writing(database, "highground_store.network_walks"),
        "cover": while_dbt_builds(database, "int_gross_risk"),
        "risk": while_dbt_builds(database, "mart_cell_risk"),
        "publish": before_writing(database, "highground.studies"),
        "plan": after_stage(database, "plan"),
        "verify": before_writing(database, f"{study.schema}.plan_unserved"),
    }
    assert gates.keys() == stages.STAGES.keys()
    old = published(database, study.name)
    study.set("flood", "dry_below_m", 0.25)

    with Reader(database, study.name) as reader:
        for stage, closing in gates.items():
            with closing as gate, start_run(study) as run:
                gate.catch(run)
                assert f"] {stage}:" in run.output().splitlines()[-1]
                run.kill_outright()
                if stage == "publish":  # though its statement is stuck, its lock is given up
                    wait_until(lambda gate=gate: not gate.waiting(), "the server to notice")
            assert published(database, study.name) == old
        stages.run(study.file)
        new = published(database, study.name)

    assert reader.seen == {old, new}
    assert is_whole(old)
    assert is_whole(new)
    assert figures(new) != figures(old)
    assert (new.runs, new.snapshots) == (old.runs + 1, old.snapshots + 1)
    assert not study.stored(database, UNROUTED)


def test_after_the_database_stops_mid_run_the_next_run_starts_it(cluster, database, study):
    old = published(database, study.name)
    with while_dbt_builds(database, "int_edges") as gate, start_run(study, "--force") as run:
        gate.catch(run)
        cluster.stop()
        result = run.finish()
        cluster.start()
    assert error_of(result).startswith("the database failed")
    assert published(database, study.name) == old

    cluster.stop()
    stages.run(study.file, force=True)
    new = published(database, study.name)
    # Made afresh, these also vouch for the results that followed the killed runs.
    assert figures(new) == figures(old)
    assert new.snapshots == old.snapshots + 1


def test_a_failed_write_or_data_test_publishes_nothing(command, database, study):
    old = published(database, study.name)
    study.new_budget()
    disk_full = "raise disk_full using message = 'No space left on device'"
    with Reader(database, study.name) as reader:
        with on_insert(database, "highground_store.unused", disk_full):
            failed_write = command("run", study.file, "--direct")
        with on_insert(database, f"{study.schema}.plan_assignments", "new.people = 1e6"):
            failed_test = command("run", study.file, "--direct")
    assert "No space left on device" in error_of(failed_write)
    assert "a data test failed" in error_of(failed_test)
    assert "capacity_is_respected" in error_of(failed_test)
    assert reader.seen == {old}


def test_a_second_run_waits_and_then_finds_the_work_done(database, study):
    old = published(database, study.name)
    study.new_budget()
    with ExitStack() as runs, database.connect() as slow_reader:
        # A reader's open transaction holds up neither run.
        slow_reader.execute(text("select * from public.dashboard")).all()
        with before_writing(database, "highground.studies") as gate:
            first = runs.enter_context(start_run(study))
            gate.catch(first)
            second = runs.enter_context(start_run(study))
            second.wait_to_say("Another run of tiny is under way. Waiting")
        results = first.finish(), second.finish()

    assert [result.returncode for result in results] == [0, 0]
    assert "Nothing has changed" in results[1].stderr
    new = published(database, study.name)
    assert is_whole(new)
    assert new.runs == old.runs + 1


def test_a_file_replaced_while_it_is_read_is_not_stored_under_the_old_hash(database, study):
    old, maps = published(database, study.name), study.stored(database, MAPS)
    people = study.file.with_name("population.csv")
    study.set("flood", "dry_below_m", 0.3)
    with stages.Build(study.file) as build:
        people.write_text(people.read_text().replace("\n1,", "\n2,"))
        with pytest.raises(RetryableError, match=r"files of \[population\] changed"):
            build.finish()
    assert published(database, study.name) == old
    assert study.stored(database, MAPS) == maps


def test_ctrl_c_ends_a_run_at_once_and_quietly(database, study):
    old = published(database, study.name)
    gate = before_writing(database, "highground_store.flood_tiles")
    with gate, start_run(study, "--force") as run:
        gate.catch(run)
        run.popen.send_signal(signal.SIGINT)
        result = run.finish()
    assert result.returncode == 1
    assert result.stderr.splitlines()[1:] == ["Stopped. Published results are unharmed."]
    assert published(database, study.name) == old
