"""Flows against a real Prefect server, and a database whose owner has a password."""

import json
import os
import pickle
import re
import shutil
import signal
import sys
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

import pandas as pd
import pytest
from distributed import Client, WorkerPlugin

from highground.database.connection import database_url
from highground.solver import PAPER_WEIGHTS, Infeasible, Request, attempt_many
from highground.stages import STAGES
from tests.faults.planting import before_writing, on_insert, sql
from tests.faults.processes import SCRIPTS, Process, complete, free_port, start, wait_until
from tests.faults.tiny import TinyStudy
from tests.flows.team import finish_in_time, messages, what_was_watched
from tests.solver.regions import generated

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("discreet")]


@pytest.fixture(scope="module")
def first_run(team, team_study):
    """`highground run`, and its run in Prefect."""
    result = complete("run", team_study.file, "--json", env=team.analyst)
    assert result.returncode == 0, result.stderr
    return result, team.last_run()


@pytest.fixture
def study(first_run, team_study):
    return team_study


def artifacts(team, flow_run):
    found = team.of_run("artifacts", flow_run)
    return {each["key"].partition("-")[0]: each["data"] for each in found if each["key"]}


def test_a_run_is_one_task_a_stage_and_shows_its_summary_and_tests(team, first_run):
    result, flow_run = first_run
    plan = json.loads(result.stdout)
    steps = [line[:5] for line in messages(result) if not line.startswith("decided:")]
    assert steps == [f"[{n}/8]" for n in range(1, 9)]
    assert Path(plan["report"]).parent == team.home / "reports"
    assert Path(plan["report"]).stat().st_size > 10_000

    def completed():
        tasks = team.of_run("task_runs", flow_run)
        return {t["name"].rpartition("-")[0] for t in tasks if t["state_type"] == "COMPLETED"}

    assert (flow_run["name"], flow_run["state_type"]) == ("tiny", "COMPLETED")
    wait_until(lambda: completed() == set(STAGES), "the server to record the tasks")
    shown = artifacts(team, flow_run)
    assert f"tiny, run {plan['run_id']}" in shown["plan"]
    assert re.match(r"\*\*(\d\d+) of \1 dbt tests passed", shown["tests"])
    assert "capacity_is_respected" in shown["tests"]
    # So the checks of `discreet` cover dbt too.
    assert any("dbt.worker" in entry["program"] for entry in what_was_watched(team.folder))
    assert list(team.home.glob("dbt/*/dbt.log"))


def test_the_worker_publishes_on_its_cron_and_runs_do_not_pile_up(team, study):
    def scheduled(state):
        by_cron = {"state": {"name": {"any_": [state]}}, "deployment_id": {"is_null_": False}}
        return team.ask("flow_runs", flow_runs=by_cron, deployments={"name": {"any_": ["tiny"]}})

    before = study.latest_run(team.database)
    study.new_budget()
    eager = {
        "PREFECT_RUNNER_POLL_FREQUENCY": "1",
        "PREFECT_RUNNER_SERVER_MISSED_POLLS_TOLERANCE": "20",
    }
    with team.start("worker", **eager) as worker:
        with before_writing(team.database, "highground.studies") as gate:
            gate.catch(worker)
            worker.wait_for(lambda: scheduled("Skipped"), "a run to be skipped")
            assert "Another run" not in worker.output()
        completed = worker.wait_for(lambda: scheduled("Completed"), "a run to complete")
        for service in ("database", "prefect", "worker"):
            worker.wait_for(partial(team.is_healthy, service), f"a healthy {service}")
        worker.popen.send_signal(signal.SIGTERM)
        result = worker.finish()
    assert not team.is_healthy("worker")

    assert result.returncode == 0
    assert f"tiny: run {before + 1}\n" in result.stdout
    assert team.secret not in result.stdout + result.stderr
    assert study.latest_run(team.database) == before + 1
    assert completed[0]["auto_scheduled"]
    assert f"run {before + 1}" in artifacts(team, completed[0])["plan"]
    [deployment] = team.ask("deployments")
    assert (deployment["name"], deployment["paused"]) == ("tiny", True)
    assert deployment["schedules"][0]["schedule"]["timezone"] == "America/Port-au-Prince"


def test_the_worker_starts_though_a_study_file_is_misnamed(team, study):
    folder = study.file.parent.with_name("a-new-region")
    folder.mkdir()
    (folder / "stduy.toml").touch()
    with team.start("worker", REFRESH_CRON="0 0 1 1 *") as worker:
        worker.wait_to_say("Refreshing a-new-region/study.toml (file 1), tiny at")
        assert f"warning: {folder}/study.toml: No such file" in worker.output()
    shutil.rmtree(folder)


def test_a_lost_connection_and_a_killed_dbt_are_retried(team, study):
    before = study.latest_run(team.database)
    study.new_budget()
    with start("schedule", study.file, "--once", "--retry-delay", 0, env=team.analyst) as run:
        with before_writing(team.database, f"{study.schema}.plan_limits") as gate:
            [lost] = gate.catch(run)
            sql(team.database, f"select pg_terminate_backend({lost}, 60000)")
            gate.catch(run)
            [dbt] = run.descendants("dbt.worker")
            assert not any(team.secret in " ".join(p.cmdline()) for p in run.descendants())
            dbt.kill()
        result = run.finish()
    assert result.returncode == 0, result.stderr
    assert re.findall("warning: ([^:]*)", result.stderr) == ["the database failed", "dbt stopped"]
    assert study.latest_run(team.database) > before


def test_bad_input_and_a_failed_data_test_are_not_retried(team, study, tmp_path):
    broken = TinyStudy(tmp_path, "{broken}")
    broken.file.with_name("roads.gpkg").unlink()
    before = study.latest_run(team.database)
    study.new_budget()
    with on_insert(team.database, f"{study.schema}.plan_assignments", "new.people = 1e6"):
        words = ("schedule", broken.file, study.file, "--once", "--retry-delay", 0)
        result = complete(*words, env=team.analyst)

    assert result.returncode == 1
    assert "warning" not in result.stderr
    assert result.stderr.count("] verify") == 1
    message = result.stderr.partition("error: ")[2]
    assert "roads.gpkg" in message
    assert "capacity_is_respected" in message
    assert "Traceback" not in result.stderr
    assert study.latest_run(team.database) == before
    flow_run = team.last_run()
    assert flow_run["state_type"] == "FAILED"
    shown = artifacts(team, flow_run)
    assert re.search(r"fail +capacity_is_respected", shown["tests"])
    assert "plan" not in shown


def test_bad_input_inside_the_flow_gives_one_message(team, study, tmp_path):
    broken = TinyStudy(tmp_path)
    broken.set("population", "people", '"nobody"')
    result = complete("run", broken.file, env=team.analyst)
    assert (result.returncode, result.stdout) == (2, "")
    [_, message] = result.stderr.splitlines()
    assert message.startswith('error: population.csv has no column "nobody"')


def test_a_refused_password_is_not_repeated(team, study):
    wrong = {"HIGHGROUND_DATABASE_URL": team.url.replace(team.secret, f"{team.secret}x")}
    result = complete("run", study.file, env=team.analyst | wrong)
    assert result.returncode == 1
    assert "password authentication failed" in result.stderr
    assert team.secret not in result.stderr


class Dask:
    """A scheduler and two worker processes, as someone else would have started them."""

    def __init__(self, stack, env):
        port = free_port()
        self.address = f"tcp://127.0.0.1:{port}"
        dask, alone = SCRIPTS / "dask", ("--host", "127.0.0.1", "--no-dashboard")
        alone += ("--dashboard-address", "127.0.0.1:0")
        env = env | {"DO_NOT_TRACK": "1", "TMPDIR": env["HOME"]}
        stack.enter_context(Process(dask, "scheduler", *alone, "--port", port, env=env))
        worker = (dask, "worker", self.address, *alone, "--nthreads", 1, "--no-nanny")
        self.workers = [stack.enter_context(Process(*worker, env=env)) for _ in range(2)]
        for worker in self.workers:
            worker.wait_to_say("Registered to")


@pytest.fixture(scope="module")
def dask(team):
    with ExitStack() as stack:
        yield Dask(stack, team.analyst)


def test_studies_fan_out_to_dask_workers(team, study, dask, tmp_path):
    other = TinyStudy(tmp_path, "other")
    other.budget = study.budget
    for each in (study, other):
        each.new_budget()
    words = ("schedule", study.file, other.file, "--once", "--dask", dask.address)
    result = complete(*words, env=team.analyst)

    assert result.returncode == 0, result.stderr
    assert "] publish" not in result.stderr
    assert [worker.output().count("] publish") for worker in dask.workers] == [1, 1]
    # One study's risks were worked out on a worker, and the other's by `run`.
    objective = "select objective from highground.latest_plans where study = :study"
    assert other.scalar(team.database, objective) == pytest.approx(
        study.scalar(team.database, objective)
    )


def test_a_deployment_refreshes_on_dask_workers(team, dask, tmp_path):
    def published():
        return sum(worker.output().count("] publish") for worker in dask.workers)

    def deployed():
        return team.ask("deployments", deployments={"name": {"any_": ["yearly"]}})

    yearly, before = TinyStudy(tmp_path, "yearly"), published()
    words = ("schedule", yearly.file, "--cron", "0 0 1 1 *", "--dask", dask.address)
    with start(*words, env=team.analyst) as schedule:
        [deployment] = schedule.wait_for(deployed, "the deployment")
        # One run only: a cron's next one would still be busy on the workers in the next test.
        team.api.post(f"/deployments/{deployment['id']}/create_flow_run", json={})
        schedule.wait_to_say("yearly: run")
        schedule.popen.send_signal(signal.SIGTERM)
        result = finish_in_time(schedule)
    assert result.returncode == 0, result.stderr
    assert f"yearly: run {yearly.latest_run(team.database)}\n" in result.stdout
    assert published() == before + 1


def test_on_dask_neither_a_bad_file_nor_a_hung_server_stops_a_study(team, study, dask, tmp_path):
    words = ("schedule", tmp_path / "study.toml", study.file, "--once", "--dask", dask.address)
    with start(*words, env=team.analyst) as once, ExitStack() as stack:
        with before_writing(team.database, "highground.studies") as gate:
            once.wait_to_say("The Dask cluster")
            team.prefect.popen.suspend()
            stack.callback(team.prefect.popen.resume)
            gate.catch(once)
        result = finish_in_time(once)
    assert result.returncode == 2, result.stderr
    assert "tiny: run" in result.stdout
    assert f"error: {tmp_path}/study.toml: No such file" in result.stderr
    assert "its record there is incomplete" in result.stderr


def test_a_dask_worker_with_another_database_publishes_nothing(team, study, dask, database):
    elsewhere = {"HIGHGROUND_DATABASE_URL": database_url()}
    before = study.latest_run(team.database)
    study.new_budget()
    words = ("schedule", study.file, "--once", "--dask", dask.address)
    result = complete(*words, env=team.analyst | elsewhere)
    assert result.returncode == 1
    assert "or another database" in result.stderr
    assert study.latest_run(team.database) == before


def test_the_draws_of_a_stress_test_are_the_same_on_dask(team, study, dask):
    def drawn(*flags):
        result = complete("stress", study.file, "--draws", 8, "--json", *flags, env=team.analyst)
        assert result.returncode == 0, result.stderr
        assert "Solving 8 draws." in result.stderr
        assert ("The Dask cluster" in result.stderr) == bool(flags)
        return json.loads(result.stdout)["stress_draws"]

    assert drawn("--dask", dask.address) == drawn()


SWEEP = """
import pickle, sys
from functools import partial
from pathlib import Path
from highground.flows.dask import on_dask
from highground.solver.sweep import attempt_on
from highground.solver.workspace import Workspace

file = Path(sys.argv[2])
region, requests = pickle.loads(file.read_bytes())
plans = attempt_on(partial(on_dask, sys.argv[1]), Workspace(region), requests)
file.write_bytes(pickle.dumps(plans))
"""


def test_a_sweep_that_loses_a_worker_gives_the_plans_of_one_process(team, dask, tmp_path):
    region = generated(2, cells=60, candidates=10, existing=3)
    requests = [Request(weights=w, shelters=n) for w in PAPER_WEIGHTS[:8] for n in (2, 4)]
    requests.insert(5, Request(budget=1, require=("S1",)))
    file = tmp_path / "sweep.pickle"
    file.write_bytes(pickle.dumps((region, requests)))

    class Doom(WorkerPlugin):
        """The first worker to start a third task is killed, with the results that it holds."""

        started = 0

        def transition(self, key, start, finish, **_):
            self.started += finish == "executing"
            if self.started == 3:
                with suppress(FileExistsError):
                    (tmp_path / "one is lost").touch(exist_ok=False)
                    os.kill(os.getpid(), signal.SIGKILL)

    with Client(dask.address, set_as_default=False) as client:
        client.register_plugin(Doom())
    with Process(sys.executable, "-c", SWEEP, dask.address, file, env=team.analyst) as sweep:
        result = sweep.finish()
    assert messages(result) == [f"The Dask cluster at {dask.address} has 2 workers."]
    assert {worker.popen.poll() for worker in dask.workers} == {None, -signal.SIGKILL}

    expected = attempt_many(region, requests, processes=1)
    for found, wanted in zip(pickle.loads(file.read_bytes()), expected, strict=True):
        assert type(found) is type(wanted)
        if isinstance(wanted, Infeasible):
            assert str(found) == str(wanted)
        else:
            assert (found.request, found.objective) == (wanted.request, wanted.objective)
            pd.testing.assert_frame_equal(found.sites, wanted.sites)
            pd.testing.assert_frame_equal(found.assignments, wanted.assignments)
    assert isinstance(expected[5], Infeasible)
