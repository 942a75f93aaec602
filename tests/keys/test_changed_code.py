"""A change to the code that makes results repeats the work. A change to other code does not."""

import os
import shutil
from pathlib import Path

import pytest

from tests.faults.processes import complete
from tests.faults.tiny import TinyStudy

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[2]


def test_a_run_after_each_edit(database, tmp_path):
    installed = shutil.copytree(ROOT / "highground", tmp_path / "site" / "highground")
    for part in ("dbt_project", "solver", "sql"):
        shutil.copytree(ROOT / part, installed / part)
    study = TinyStudy(tmp_path / "study", name="edited code")

    def first_stage_after_editing(name, comment):
        with (installed / name).open("a") as file:
            file.write(f"\n{comment} edited\n")
        env = os.environ | {"PYTHONPATH": str(installed.parent)}
        result = complete("run", study.file, "--direct", "--no-report", env=env)
        assert result.returncode == 0, result.stderr
        return result.stderr.partition("] ")[2].partition(":")[0]

    assert first_stage_after_editing("cli/run.py", "#") == "load"
    assert first_stage_after_editing("present/report/page.py", "#") == "publish"
    assert first_stage_after_editing("sql/functions/walks.sql", "--") == "load"
