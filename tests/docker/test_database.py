"""docker/database.sh on real servers, with a folder for the volume."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest

from highground.database.binaries import find_binaries
from tests.faults.processes import Process, complete, free_port

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[2]
PASSWORD = "it's a s3cret"
NAMES = ("POSTGRES", "HIGHGROUND", "PREFECT_DATABASE", "METABASE_DATABASE")
AS_POSTGRES = ("setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups")


class Container:
    def __init__(self, folder):
        self.folder, self.volume = folder, folder / "volume"
        self.port = free_port()
        self.volume.mkdir(mode=0o700)
        for name in ("database.sh", "databases.sql"):
            shutil.copy(ROOT / "docker" / name, folder)
        self.user = AS_POSTGRES if os.geteuid() == 0 else ()
        if self.user:
            for path in (folder, *folder.iterdir()):
                shutil.chown(path, "nobody")

    def start(self, *words, password=PASSWORD):
        settings = {f"{name}_PASSWORD": password for name in NAMES}
        settings["PATH"] = f"{find_binaries()}:{os.environ['PATH']}"
        return Process(*self.user, "env", "-C", self.folder, *words, env=settings)

    def script(self, *words):
        return ("bash", self.folder / "database.sh", self.volume, *words)

    def run(self, *words, **settings):
        with self.start(*self.script(*words), **settings) as process:
            return process.finish()

    @contextmanager
    def serving(self, *words):
        options = ("-h", "127.0.0.1", "-p", self.port, "-k", self.folder)
        ready = [find_binaries() / "pg_isready", "-qh", "127.0.0.1", "-p", str(self.port)]
        with self.start(*(words or self.script("serve")), *options) as server:
            server.wait_for(lambda: subprocess.run(ready).returncode == 0, "it listened")
            try:
                yield
            finally:
                server.popen.send_signal(signal.SIGINT)
                server.finish()

    def url(self, user, database=""):
        return f"postgresql://{user}@127.0.0.1:{self.port}/{database}"

    def sql(self, statement, user="highground_owner", database="highground", password=PASSWORD):
        with psycopg.connect(self.url(user, database), password=password) as connection:
            answer = connection.execute(statement)
            return answer.description and answer.fetchall()

    def highground(self, *words):
        url = self.url("highground_owner", "highground")
        settings = os.environ | {"HIGHGROUND_DATABASE_URL": url, "PGPASSWORD": PASSWORD}
        result = complete(*words, env=settings)
        assert result.returncode == 0, result.stderr

    def contents(self):
        return {path.name for path in self.volume.iterdir()}


@pytest.fixture
def container():
    with tempfile.TemporaryDirectory() as folder:  # pytest's own are closed to other users
        yield Container(Path(folder))


def test_a_first_start_that_fails_leaves_nothing_half_made(container):
    script = container.folder / "databases.sql"
    text = script.read_text()
    script.write_text(text + "select 1 / 0;")
    assert "division by zero" in container.run("serve").stderr
    assert container.contents() == set()

    script.write_text(text)
    with container.serving():
        assert container.sql("select count(*) from pg_extension") == [(4,)]
        with pytest.raises(psycopg.OperationalError, match="password authentication failed"):
            container.sql("select 1", user="postgres", password="a guess")


def test_an_old_volume_is_refused_until_all_of_it_is_copied(container):
    with container.serving():
        container.highground("db", "migrate")
        container.highground("db", "login", "ana")
        container.sql(f"alter role ana password $${PASSWORD}$$")
        container.sql("create table cards as select 'CREATE ROLE postgres;'", *["metabase"] * 2)
    # The old image keeps its files at the top of the volume.
    (data,) = container.volume.iterdir()
    for path in data.iterdir():
        path.rename(container.volume / path.name)
    data.rmdir()
    old_files = container.contents()

    refused = container.run("serve")
    assert refused.returncode == 2
    assert '"Upgrade from 0.1.0" in CHANGELOG.md' in refused.stderr
    assert "## Upgrade from 0.1.0" in (ROOT / "CHANGELOG.md").read_text()

    upgrade = ("upgrade", container.url("postgres"))
    with container.serving("postgres", "-D", container.volume):
        assert container.run(*upgrade, password="mistyped").returncode != 0
        assert container.contents() == old_files | {"postmaster.pid"}
        copied = container.run(*upgrade)
        assert copied.returncode == 0, copied.stderr
        assert "already has data" in container.run(*upgrade).stderr

    with container.serving():
        assert container.sql("table cards", *["metabase"] * 2) == [("CREATE ROLE postgres;",)]
        assert container.sql("select count(*) from runs", user="ana") == [(0,)]
        container.highground("db", "login", "ben")
        container.highground("db", "login", "ana", "--remove")
    aside = container.volume / f"before-{data.name}"
    assert container.contents() == {data.name, aside.name}
    assert {path.name for path in aside.iterdir()} == old_files
