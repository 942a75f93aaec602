import json
import shutil
import subprocess
import sys

import pyscipopt
import pytest

from highground.terminal import printable, table
from tests.conftest import REFERENCE

pytestmark = pytest.mark.usefixtures("reference_run")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["sql", "select riskk from cell_risk"], 'column "riskk" does not exist'),
        (["solve", "refrence"], "Did you mean reference?"),
        (["solve", "reference", "--budget", "-1"], "budget is -1"),
        (["solve", "reference", "--budget", "1", "--shelters", "2"], "only one of"),
        (["solve", "reference", "--sites", "C0001,C9999"], "C9999"),
        (["run", "nowhere.toml", "--direct"], "nowhere.toml: No such file"),
        (["demo", REFERENCE], "is not empty"),
    ],
)
def test_bad_input_exits_2_with_one_message(command, words, message):
    result = command(*words)

    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr
    assert result.stderr.count("error:") == 1


def test_the_summary_gives_a_planner_the_whole_plan(command):
    summary = " ".join(command("solve", "reference", "--verbose").stdout.split())

    for words in (
        "Build 6 shelters for 600 people, at a cost of 3,360,000",
        "Spare places in what is built 0",
        "Lycée 16 C0016 100",
        "Share covered 20.6%",
        "(PR) 0.95",
        "Database: postgresql://",
    ):
        assert words in summary


def test_a_time_limit_gives_the_best_plan_found_and_says_so(command):
    plan = json.loads(command("solve", "reference", "--time-limit", "1e-9", "--json").stdout)

    assert plan["status"] == "time limit"
    assert any("time limit" in note for note in plan["notes"])
    assert plan["people_new"] > 0


def test_solve_takes_its_plan_from_the_file_and_warns_of_stale_risks(command, tmp_path):
    study = shutil.copytree(REFERENCE, tmp_path / "moved") / "study.toml"
    study.write_text(study.read_text().replace("budget = 3400000", "shelters = 2"))

    moved = command("solve", study, "--json")
    (study.parent / "existing.csv").write_text("id,area_m2,lon,lat\n")
    edited = command("solve", study, "--json")

    assert (json.loads(moved.stdout)["shelters"], moved.stderr) == (2, "")
    assert "changed after the last run" in edited.stderr


def test_solve_writes_the_model_that_it_solves(command, tmp_path):
    file = tmp_path / "model.lp"
    result = command("solve", "reference", "--shelters", 3, "--write-model", file, "--json")

    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(file))
    model.optimize()
    assert model.getObjVal() == pytest.approx(json.loads(result.stdout)["objective"])
    assert " capacity(C0007): " in file.read_text()


def test_solve_imports_neither_dbt_nor_prefect():
    script = (
        "import sys; from highground.cli import main; code = main(['solve', 'reference']); "
        "assert code == 0 and not {'dbt', 'prefect', 'rasterio'} & set(sys.modules)"
    )

    assert subprocess.run([sys.executable, "-c", script], capture_output=True).stderr == b""


def test_the_demo_says_that_it_is_generated(command, tmp_path):
    result = command("demo", tmp_path / "demo", "--size", 0.03, "--direct", "--no-report")

    assert result.returncode == 0
    assert "generated data, not a real place" in result.stdout


def test_the_demo_has_safe_routes_and_its_report_sets_the_lives_plan_beside_the_papers(
    command, tmp_path, query
):
    result = command("demo", tmp_path, "--size", 0.03, "--direct", "--json")

    run_id = json.loads(result.stdout)["run_id"]
    run = query("select model, settings from runs where run_id = :id", id=run_id).iloc[0]
    assert (run.model, run.settings["walking"]["routes"]) == ("lives", "safe")
    compared = query(
        "select model from comparison_plans where comparison_id in "
        "(select comparison_id from comparison_plans where run_id = :id)",
        id=run_id,
    )
    assert sorted(compared.model) == ["lives", "risk"]
    assert "most deaths avoided" in (tmp_path / "report.html").read_text()


def test_text_cannot_drive_the_terminal_or_break_a_table():
    assert printable("a\x1b[2J\u202eb\né") == "a\\x1b[2J\\u202eb\né"
    assert table(("名前", "n"), [("a\nb", "10")]) == "  名前   n\n  a b   10"


def test_the_notebook_example_in_the_docs_runs(monkeypatch, query):
    page = (REFERENCE.parents[1] / "docs/commands.md").read_text()
    monkeypatch.chdir(REFERENCE)
    names = {}

    exec(page.split("```python")[1].split("```")[0], names)

    assert names["build"].published_run_id == names["run_id"]
    assert query("select shelters from runs where run_id = :r", r=names["smaller"]).iloc[0, 0] == 3
