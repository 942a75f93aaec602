from contextlib import suppress

import httpx
import pytest

from tests.faults.tiny import TinyStudy
from tests.flows.team import Team, what_was_watched


@pytest.fixture(scope="session")
def team(tmp_path_factory):
    """The database and the Prefect server of the team set-up, running."""
    team = Team(tmp_path_factory.mktemp("team"))

    def answers():
        with suppress(httpx.TransportError):
            return team.api.get("/health").is_success

    try:
        team.start_database()
        with team.start("prefect") as team.prefect, team.api:
            team.prefect.wait_for(answers, "the Prefect server")
            yield team
    finally:
        team.cluster.stop()


@pytest.fixture(scope="session")
def team_study(team):
    return TinyStudy(team.folder / "studies/tiny")


@pytest.fixture
def discreet(team):
    """Checks afterwards that no process turned outside, and that no password was written down."""
    yield
    watched = what_was_watched(team.folder)
    assert any(entry["kind"] == "loopback" for entry in watched)
    assert [entry for entry in watched if entry["kind"] == "outside"] == []

    kinds = ("flow_runs", "task_runs", "deployments", "logs", "artifacts")
    assert team.secret not in repr([team.ask(kind) for kind in kinds]) + team.prefect.output()
    files = [team.folder / "watch.log", team.cluster.log, *team.home.rglob("*")]
    files += (team.folder / "highground/.prefect").rglob("*")
    secret = team.secret.encode()
    assert [file for file in files if file.is_file() and secret in file.read_bytes()] == []
