"""An analyst's test warns, gates and is noticed, however a study runs, from an installed wheel."""

import re
import shutil
import site
import subprocess
import sys
from pathlib import Path

import pytest

from tests.analysts.hamlet import BUILT, WARNS, Hamlet
from tests.faults.processes import Process
from tests.flows.team import ROOT

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("discreet")]
SOURCE = ("highground", "dbt_project", "flows", "solver", "sql")


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    """`highground`, installed in a new environment that borrows only this one's dependencies."""
    folder = tmp_path_factory.mktemp("wheel")
    for name in SOURCE:
        shutil.copytree(ROOT / name, folder / "source" / name)
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, folder / "source")

    def output(*words):
        done = subprocess.run(words, cwd=folder, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    python, pip = folder / "env/bin/python", (sys.executable, "-m", "pip")
    output(*pip, "wheel", "--no-deps", "./source")
    shutil.rmtree(folder / "source")
    output(sys.executable, "-m", "venv", "--without-pip", "env")
    output(*pip, "--python", python, "install", "--no-deps", *folder.glob("*.whl"))
    packages = Path(output(python, "-c", "import site; print(site.getsitepackages()[0])"))
    (packages / "dependencies.pth").write_text("\n".join(site.getsitepackages()))
    found = output(python, "-c", "import highground.dbt_project as p; print(p.__file__)")
    assert Path(found).is_relative_to(packages)
    return python.with_name("highground")


@pytest.fixture(scope="module")
def hamlet(tmp_path_factory):
    return Hamlet(tmp_path_factory.mktemp("hamlet"), "analysed")


def steps(name):
    """The test's text, and then the refresh's outcome and the test's status."""
    yield f"{WARNS}-- {name}\n{BUILT}", "published", "warn"
    yield f"-- {name}\n{BUILT}", "failed", "fail"
    yield f"-- {name}\n{BUILT} and people < 0", "published", "pass"


@pytest.mark.parametrize("flags", [["--direct"], []], ids=["direct", "prefect"])
def test_by_hand(team, program, hamlet, flags):
    runs = []
    for test, outcome, status in steps(flags):
        file = hamlet.with_own({"tests/rule.sql": test})
        with Process(program, "run", file, "--no-report", *flags, env=team.analyst) as process:
            result = process.finish()

        assert result.returncode == (1 if status == "fail" else 0), result.stderr
        assert ("rule found 1 row" in result.stderr) == (status != "pass")
        assert hamlet.last_refresh(team.database).outcome == outcome
        assert hamlet.tests_of_last_refresh(team.database).status["rule"] == status
        runs.append(hamlet.latest_run(team.database))
        if not flags:
            artifacts = team.of_run("artifacts", team.last_run())
            assert any(re.search(rf"{status} +rule\b", str(each["data"])) for each in artifacts)
    assert runs[0] == runs[1] < runs[2]


def test_on_a_schedule(team, program, hamlet):
    def result(status):
        """The first refresh of this schedule that gave the test this status, once it has ended."""
        found = hamlet.rows(
            team.database,
            "refreshes join highground.data_tests using (study, refresh_id)",
            "outcome, run_id",
            f"and description = 'cron' and status = '{status}' and finished_at is not null",
        )
        return list(found.itertuples())

    file = hamlet.with_own({"tests/rule.sql": f"{BUILT} and false"})
    words = ("schedule", file, "--cron", "* * * * * */5")
    runs = []
    with Process(
        program, *words, env=team.analyst | {"PREFECT_RUNNER_POLL_FREQUENCY": "1"}
    ) as cron:
        for test, outcome, status in steps("cron"):
            file.with_name("draft").write_text(test)
            file.with_name("draft").replace(hamlet.own / "tests/rule.sql")

            first, *_ = cron.wait_for(lambda status=status: result(status), f"a {status}")

            assert first.outcome == outcome
            runs.append(hamlet.latest_run(team.database))
        cron.wait_to_say(f"analysed: run {runs[2]}")
        cron.popen.terminate()
        said = cron.finish().stderr
    assert runs[0] == runs[1] < runs[2]
    assert "warning: the test rule found 1 row" in said
    assert "a data test failed, so nothing was published:\n  rule found 1 row" in said
    [deployment] = [each for each in team.ask("deployments") if each["name"] == hamlet.name]
    team.api.delete(f"/deployments/{deployment['id']}").raise_for_status()
