"""The plain command: from the files to a published plan, as a flow on a real Prefect server."""

import json
import re

from highground.stages import STAGES
from tests.faults.processes import complete
from tests.faults.tiny import TinyStudy


def test_the_flow_does_every_stage_and_publishes(query, tmp_path):
    study = TinyStudy(tmp_path)

    result = complete("run", study.file, "--force", "--no-report", "--json")

    assert result.returncode == 0, result.stderr
    assert "Starting a temporary Prefect server" in result.stderr
    assert "done without it" not in result.stderr
    assert re.findall(r"(?m)^\[\d/8\] (\w+)", result.stderr) == list(STAGES)
    latest = query("select run_id from studies where study = :name", name=study.name)
    assert json.loads(result.stdout)["run_id"] == latest.run_id.item()
