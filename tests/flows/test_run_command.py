"""`highground run` and `schedule` for someone who has no Prefect server."""

import json
import os
import re
import shutil
import sys
from pathlib import Path

import prefect
import pytest
from markdown_it import MarkdownIt

from highground import stages
from highground.flows.deployments import deployment_name
from highground.flows.stages import verbatim
from tests.faults.processes import Process, complete, free_port, start
from tests.faults.tiny import TinyStudy
from tests.flows.team import watched_environment, what_was_watched

pytestmark = pytest.mark.slow
QUIET_RUN = ["Nothing", "Starting", "[8/8]"]


@pytest.fixture(scope="module")
def study(database, tmp_path_factory):
    study = TinyStudy(tmp_path_factory.mktemp("tiny"))
    stages.run(study.file)
    return study


@pytest.fixture
def env(tmp_path):
    (tmp_path / "tmp").mkdir()
    ours = {"HIGHGROUND_HOME": os.environ["HIGHGROUND_HOME"], "TMPDIR": str(tmp_path / "tmp")}
    return watched_environment(tmp_path) | ours


def test_a_temporary_server_comes_and_goes_in_silence(study, env, tmp_path):
    with start("run", study.file, "--json", env=env) as run:
        [server] = run.wait_for(lambda: run.descendants("quick_server"), "the server")
        result = run.finish()
    assert result.returncode == 0, result.stderr
    assert json.loads(result.stdout)["study"] == "tiny"
    assert [line.split()[0] for line in result.stderr.splitlines()] == QUIET_RUN
    assert not server.is_running()
    assert Path(env["HIGHGROUND_HOME"], "prefect-server.log").read_text() == ""
    assert not list((tmp_path / "tmp").iterdir())
    watched = what_was_watched(tmp_path)
    assert any("quick_server" in entry["program"] for entry in watched)
    assert {entry["kind"] for entry in watched} == {"started", "command", "loopback"}


def test_a_temporary_server_ends_with_a_killed_run(study, env, tmp_path):
    with start("run", study.file, env=env) as run:
        run.wait_for(lambda: list((tmp_path / "tmp").glob("highground-prefect-*")), "the server")
        run.kill_outright()
    assert not list((tmp_path / "tmp").iterdir())


def test_a_prefect_whose_internals_have_moved_is_started_by_its_command(study, env, tmp_path):
    moved = tmp_path / "packages/prefect"
    shutil.copytree(Path(prefect.__file__).parent, moved)
    for file in moved.rglob("*.py"):
        if b"orm_models" in (code := file.read_bytes()):
            file.write_bytes(code.replace(b"orm_models", b"tables"))
    (moved / "server/database/orm_models.py").rename(moved / "server/database/tables.py")
    env["PYTHONPATH"] += f"{os.pathsep}{moved.parent}"

    with start("run", study.file, "--json", env=env) as run:
        [server] = run.wait_for(lambda: run.descendants("prefect server start"), "the command")
        result = run.finish()
    assert result.returncode == 0, result.stderr
    assert [line.split()[0] for line in result.stderr.splitlines()] == QUIET_RUN
    assert "orm_models" in Path(env["HIGHGROUND_HOME"], "prefect-server.log").read_text()
    assert not server.is_running()
    assert not list((tmp_path / "tmp").iterdir())
    assert "outside" not in {entry["kind"] for entry in what_was_watched(tmp_path)}


def test_a_server_that_does_not_answer_is_named_without_its_password(study, env):
    address = f"127.0.0.1:{free_port()}/api"
    result = complete("run", study.file, env=env | {"PREFECT_API_URL": f"http://a:hush@{address}"})
    assert (result.returncode, result.stdout) == (1, "")
    assert result.stderr.splitlines()[-1].startswith(
        f"error: the Prefect server at http://{address} does not answer."
    )
    assert "hush" not in result.stderr


def imported_by(*words):
    with Process(sys.executable, "-X", "importtime", "-m", "highground", *words) as process:
        result = process.finish()
    return result.returncode, set(re.findall(r"(?m)^import time:.*\| +(\w+)", result.stderr))


def test_an_unchanged_direct_refresh_loads_nothing_heavy(command, study):
    report = Path(json.loads(command("run", study.file, "--direct", "--json").stdout)["report"])
    written = report.stat().st_mtime_ns
    code, packages = imported_by("run", study.file, "--direct")
    assert code == 0
    assert "psycopg" in packages
    assert not packages & {"prefect", "dbt", "pandas", "rasterio", "pyscipopt"}
    assert report.stat().st_mtime_ns == written


def test_solve_loads_neither_prefect_nor_dbt(study):
    code, packages = imported_by("solve", study.name, "--shelters", 1)
    assert code == 0
    assert "pyscipopt" in packages
    assert not packages & {"prefect", "dbt"}


def test_a_mistake_in_the_study_file_is_found_before_prefect_starts(tmp_path):
    (tmp_path / "study.toml").write_text("nam = 'x'")
    code, packages = imported_by("run", tmp_path / "study.toml")
    assert code == 2
    assert "prefect" not in packages


def test_the_report_goes_where_it_is_asked_and_never_beside_the_study(command, study, tmp_path):
    files = set(study.file.parent.iterdir())
    wanted = tmp_path / "new/plan.html"
    assert (
        f"Report:   {wanted}" in command("run", study.file, "--direct", "--report", wanted).stdout
    )
    written = wanted.read_bytes()
    wanted.write_text("an older report")
    command("run", study.file, "--direct", "--report", wanted)
    assert wanted.read_bytes() == written
    assert "Report:" not in command("run", study.file, "--direct", "--no-report").stdout
    assert set(study.file.parent.iterdir()) == files


def test_a_report_that_cannot_be_written_does_not_hide_the_plan(command, study):
    result = command("run", study.file, "--direct", "--report", study.file / "plan.html")
    assert result.returncode == 1
    assert "tiny, run" in result.stdout
    assert "is published, but its report could not be written" in result.stderr


@pytest.mark.parametrize(
    ("cron", "message"),
    [("0 3 * * *", "PREFECT_API_URL names none"), ("daily at 3", "is not a cron schedule")],
)
def test_a_schedule_needs_a_server_and_a_cron(command, study, cron, message):
    result = command("schedule", study.file, "--cron", cron)
    assert result.returncode == 2
    assert message in result.stderr


def test_users_text_stays_text_in_markdown():
    name = "École\n```\n<img src=x> ![a](b)\n````\n# big"
    [block] = MarkdownIt().parse(verbatim(name))
    assert (block.type, block.content) == ("fence", name + "\n")


def test_deployments_get_names_that_prefect_takes_and_that_differ():
    names = [deployment_name([name]) for name in ("Nippes", "a/b", "a%b", "a-b")]
    assert names[0] == "Nippes"
    assert len(set(names)) == 4
    assert not set("".join(names)) & set("/%&<>")
