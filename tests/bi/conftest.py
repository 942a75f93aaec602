import io
import socket
from contextlib import redirect_stdout

import pytest

from highground import cli
from tests.bi import rich_study
from tests.bi.address import Address


@pytest.fixture(scope="session")
def rich_run(database, tmp_path_factory):
    return rich_study.publish(tmp_path_factory.getbasetemp())


@pytest.fixture(scope="module")
def port(cluster, database, reference_run, rich_run):
    """The test cluster, open on loopback. Meanwhile its socket has another name, so `database`
    and `query` cannot connect: use `open_database()`."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        free = probe.getsockname()[1]
    assert cli.main(["db", "open", "--port", str(free)]) == 0
    yield free
    assert cli.main(["db", "close"]) == 0


@pytest.fixture(scope="module")
def analyst(port):
    """A login made by the command, with what it printed."""
    with redirect_stdout(io.StringIO()) as printed:
        assert cli.main(["db", "login", "analyst"]) == 0
    return Address.printed(printed.getvalue())
