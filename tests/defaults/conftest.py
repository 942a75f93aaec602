import json

import pytest


@pytest.fixture
def planned(command):
    """Run a study file as a user would, and get the plan's JSON."""

    def run(study, *flags):
        done = command("run", study, "--direct", "--no-report", "--json", *flags)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run


@pytest.fixture
def solved(command):
    def solve(study, *flags):
        done = command("solve", study, "--json", *flags)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return solve
