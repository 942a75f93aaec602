"""However a run is stopped, it leaves no query running on the server."""

import os
import signal

import psycopg
import pytest
from sqlalchemy import NullPool, create_engine

from tests.faults.planting import before_writing, while_dbt_builds
from tests.faults.processes import start, wait_until

pytestmark = pytest.mark.slow
GATES = {
    "dbt": lambda engine: while_dbt_builds(engine, "int_cell_people"),
    "routing": lambda engine: before_writing(engine, "highground_store.network_walks"),
}


@pytest.fixture
def administrator(server, study):
    return create_engine(
        "postgresql+psycopg://",
        creator=lambda: psycopg.connect(server.cluster.url, dbname="plans"),
        poolclass=NullPool,
    )


@pytest.mark.parametrize(
    ("work", "stop", "is_pooled"),
    [
        ("dbt", signal.SIGINT, False),
        ("dbt", signal.SIGTERM, False),
        ("dbt", signal.SIGKILL, True),
        ("routing", signal.SIGINT, True),
        ("routing", signal.SIGKILL, False),
    ],
)
def test_its_queries_end_with_it(request, server, study, administrator, work, stop, is_pooled):
    url = server.url("plans")
    if is_pooled:
        url = server.url("pooled", port=request.getfixturevalue("pooler"))
    env = {**os.environ, "HIGHGROUND_DATABASE_URL": url}
    with (
        GATES[work](administrator) as gate,
        start("run", study.file, "--direct", "--force", env=env) as run,
    ):
        gate.catch(run)
        # Outlast the server's timeouts, which must not be what ends the query.
        server.administer("select pg_sleep(0.7)")
        assert gate.waiting()
        run.popen.send_signal(stop)
        result = run.finish()
        if stop == signal.SIGINT:
            assert result.stderr.endswith("Stopped. Published results are unharmed.\n")
            assert not gate.waiting()
        else:
            assert result.returncode == -stop
            wait_until(lambda: not gate.waiting(), "the server to notice")
