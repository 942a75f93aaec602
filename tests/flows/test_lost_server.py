"""The Prefect server is killed, hangs or comes back empty, and commands are interrupted."""

import json
import os
import signal
import sys
from contextlib import ExitStack, contextmanager, suppress

import httpx
import pytest

from highground import stages
from tests.faults.planting import before_writing
from tests.faults.processes import Process, free_port, is_alive, start, wait_until
from tests.faults.tiny import TinyStudy
from tests.flows.team import finish_in_time, messages

pytestmark = pytest.mark.slow


class Server:
    """A Prefect server of the user's, whose database is empty unless it is given a home."""

    def __init__(self, tmp_path_factory):
        self.new_folder = lambda: str(tmp_path_factory.mktemp("prefect"))
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}/api"
        self.env = os.environ | {"PREFECT_API_URL": self.url, "PREFECT_RUNNER_POLL_FREQUENCY": "1"}

    @contextmanager
    def running(self, home=None):
        words = (sys.executable, "-m", "prefect", "server", "start", "--no-ui", "--port", self.port)
        home = home or self.new_folder()
        own = {"PREFECT_HOME": home, "PREFECT_SERVER_ANALYTICS_ENABLED": "false"}
        with Process(*words, env=os.environ | own | {"DO_NOT_TRACK": "1"}) as process:
            process.wait_for(lambda: self.ask("flows") is not None, "the Prefect server")
            yield process.popen

    def ask(self, things):
        with suppress(httpx.TransportError):
            return httpx.post(f"{self.url}/{things}/filter", trust_env=False, timeout=60).json()

    def tell(self, path, **body):
        httpx.post(f"{self.url}/{path}", json=body, trust_env=False, timeout=60).raise_for_status()


@pytest.fixture(scope="module")
def study(database, tmp_path_factory):
    study = TinyStudy(tmp_path_factory.mktemp("tiny"))
    stages.run(study.file)
    return study


@pytest.mark.parametrize("loss", [signal.SIGKILL, signal.SIGSTOP], ids=["killed", "hung"])
def test_a_run_that_loses_its_server_prints_its_plan_in_time(database, study, loss):
    before = study.stored(database, "highground.runs")
    study.set("plan", "budget", 3_000_000 + loss)  # a plan that no other test has stored
    with start("run", study.file, "--json", "--no-report") as run:
        with before_writing(database, "highground.studies") as gate:
            run.wait_to_say("] plan")
            [server] = run.descendants("quick_server")
            server.send_signal(loss)
            gate.catch(run)
        result = finish_in_time(run)
    assert result.returncode == 0, result.stderr
    assert json.loads(result.stdout)["run_id"] == study.latest_run(database)
    assert study.stored(database, "highground.runs") == before + 1
    assert "its record there is incomplete" in result.stderr
    assert all(line.startswith(("The", "Start", "[", "warn")) for line in messages(result))


def test_a_single_pass_ends_in_time_when_its_server_hangs(database, study):
    with ExitStack() as stack:
        with before_writing(database, "highground.studies") as gate:
            once = stack.enter_context(start("schedule", study.file, "--once"))
            gate.catch(once)
            [server] = once.descendants("quick_server")
            server.suspend()
        result = finish_in_time(once)
    assert result.returncode == 0, result.stderr
    assert "tiny: run" in result.stdout
    assert "its record there is incomplete" in result.stderr


LOST_BEFORE_THE_FLOW = """
import sys, psutil
from highground.flows.stages import run_as_flow
from highground.flows.temporary_server import prefect_server
from highground.stages import Build

with Build(sys.argv[1]) as build, prefect_server():
    [server] = [p for p in psutil.Process().children() if "quick_server" in " ".join(p.cmdline())]
    server.kill()
    run_as_flow(build)
print(build.published_run_id)
"""


def test_a_server_that_is_lost_before_the_first_stage_does_not_stop_the_run(database, study):
    with Process(sys.executable, "-c", LOST_BEFORE_THE_FLOW, study.file) as run:
        result = run.finish()
    assert result.stdout == f"{study.latest_run(database)}\n", result.stderr
    assert "The stages are done without it" in result.stderr


@pytest.mark.parametrize(
    ("words", "stop", "code"),
    [
        (["run"], signal.SIGINT, 1),
        (["run"], signal.SIGTERM, -signal.SIGTERM),
        (["schedule", "--once"], signal.SIGINT, 1),
    ],
)
def test_a_stopped_command_leaves_no_server_even_a_hung_one(
    database, study, tmp_path, words, stop, code
):
    env = os.environ | {"TMPDIR": str(tmp_path)}
    with (
        before_writing(database, "highground.studies") as gate,
        start(*words, study.file, env=env) as command,
    ):
        gate.catch(command)
        [server] = command.descendants("quick_server")
        server.suspend()
        command.popen.send_signal(stop)
        result = finish_in_time(command)
    assert result.returncode == code
    wait_until(lambda: not is_alive(server) and not list(tmp_path.iterdir()), "the clean-up")


def test_a_schedule_outlasts_its_server_and_a_mistyped_file(database, study, tmp_path_factory):
    server = Server(tmp_path_factory)
    mistyped = tmp_path_factory.mktemp("other") / "study.toml"
    mistyped.write_text("name = ")
    words = ("schedule", mistyped, study.file, "--cron", "* * * * * */20")

    def refreshes():
        return schedule.output().count("tiny: run")

    with start(*words, env=server.env) as schedule:
        schedule.wait_to_say("does not answer. Waiting for it.")
        with before_writing(database, "highground.studies") as gate:
            with server.running():
                gate.catch(schedule)
                schedule.wait_to_say(f"error: {mistyped} is not valid TOML")
            schedule.wait_for(lambda: schedule.output().count("Waiting for it") > 1, "the loss")
        schedule.wait_for(refreshes, "the refresh that was under way")

        TinyStudy(mistyped.parent, "fixed")
        with server.running():
            schedule.wait_for(lambda: refreshes() > 1, "a refresh through the new server")
            schedule.wait_to_say("fixed: run")
            schedule.popen.send_signal(signal.SIGINT)
            result = finish_in_time(schedule)
            assert [each["paused"] for each in server.ask("deployments")] == [True, True]
    assert result.returncode == 0


def test_a_server_that_returns_keeps_a_pause_and_the_run_that_was_not_begun(
    study, tmp_path_factory
):
    server = Server(tmp_path_factory)
    home = server.new_folder()
    resting = TinyStudy(tmp_path_factory.mktemp("resting"), "resting")

    def deployments(field):
        return {each["name"]: each[field] for each in server.ask("deployments")}

    words = ("schedule", study.file, resting.file, "--cron", "0 0 1 1 *")
    with start(*words, env=server.env) as schedule:
        with server.running(home):
            schedule.wait_for(lambda: len(deployments("status")) == 2, "the deployments")
            schedule.wait_for(lambda: set(deployments("status").values()) == {"READY"}, "a runner")
            ids = deployments("id")
            server.tell(f"deployments/{ids['resting']}/pause_deployment")
            server.tell(f"deployments/{ids['tiny']}/create_flow_run", state={"type": "PENDING"})
            warnings = schedule.output().count("Waiting for it")
        schedule.wait_for(lambda: schedule.output().count("Waiting for it") > warnings, "the loss")

        with server.running(home):
            schedule.wait_to_say("tiny: run")
            assert deployments("paused") == {"tiny": False, "resting": True}
