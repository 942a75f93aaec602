import os
from pathlib import Path
from subprocess import CompletedProcess
from types import SimpleNamespace

import pandas as pd
import psycopg
import pytest
from sqlalchemy import text

from highground import cli, stages
from highground.database.cluster import Cluster
from highground.database.connection import open_database
from highground.database.working_schemas import search_first
from highground.demo import write_region
from highground.pipeline import guards
from highground.pipeline.dbt import process
from tests import warm_dbt
from tests.regions import by_the_paper

REFERENCE = Path(__file__).parent / "reference"


@pytest.fixture(scope="session")
def shared_data():
    """The folder of other people's data, which the project may not hold."""
    folder = os.environ.get("HIGHGROUND_TEST_DATA")
    if not folder:
        pytest.skip("HIGHGROUND_TEST_DATA does not name the folder of outside test data")
    return Path(folder)


@pytest.fixture(scope="session", autouse=True)
def cluster(tmp_path_factory):
    """A private cluster for this test process. No test reaches the user's own database."""
    home = tmp_path_factory.mktemp("home")
    cluster = Cluster(home)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HIGHGROUND_HOME", str(home))
        patch.setenv("PREFECT_HOME", str(home / "prefect"))
        patch.delenv("HIGHGROUND_DATABASE_URL", raising=False)
        patch.delenv("PREFECT_API_URL", raising=False)
        yield cluster
    cluster.stop()


@pytest.fixture(scope="session", autouse=True)
def dbt_is_warm():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(process, "subprocess", SimpleNamespace(Popen=warm_dbt.popen, PIPE=-1))
        yield


@pytest.fixture(scope="session", autouse=True)
def scenes_share_names():
    """Scenes in different folders share a name, but are not compared.

    That does not hold in a test that is `guarded`, or for a command in a process of its own.
    """
    other_snapshot = guards._other_snapshot

    def of_the_same_file(refresh):
        last = other_snapshot(refresh)
        return last if last and last.study_file == str(refresh.study_file) else None

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(guards, "_other_snapshot", of_the_same_file)
        yield other_snapshot


@pytest.fixture
def guarded(scenes_share_names):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(guards, "_other_snapshot", scenes_share_names)
        yield


@pytest.fixture(scope="session")
def database(cluster):
    """An engine on the migrated test database, which commands and subprocesses use too."""
    return open_database()


@pytest.fixture
def empty_database(cluster, database, monkeypatch):
    """A connection to an empty database, which Highground is told to use."""
    url = cluster.url.replace("@/highground", "@/empty")
    with psycopg.connect(cluster.url, autocommit=True) as server:
        server.execute("create database empty")
        monkeypatch.setenv("HIGHGROUND_DATABASE_URL", url)
        with psycopg.connect(url, autocommit=True) as connection:
            yield connection
        server.execute("drop database empty with (force)")


@pytest.fixture(scope="session")
def reference_run(database):
    """The run id of tests/reference, published as the study "reference". Do not change it."""
    return stages.run(REFERENCE / "study.toml")


@pytest.fixture(scope="session")
def marikina_run(database, shared_data, tmp_path_factory):
    """The run id of a real city by the paper's method, published as the study "marikina"."""
    study = shared_data / "regions/marikina/study.toml"
    return stages.run(by_the_paper(study, tmp_path_factory.mktemp("marikina")))


@pytest.fixture(scope="session")
def demo_study(tmp_path_factory):
    """The study file of the demo region, at full size, by the paper's method."""
    return write_region(tmp_path_factory.mktemp("demo"), method="paper")


@pytest.fixture(scope="session")
def demo_run(database, demo_study):
    """The run id of the demo region, published as the study "demo"."""
    return stages.run(demo_study)


@pytest.fixture(scope="session")
def query(database):
    """Run SQL with the schema highground searched first, and get a DataFrame."""

    def read(sql, **values):
        with database.connect() as connection:
            search_first(connection, "highground")
            return pd.read_sql(text(sql), connection, params=values)

    return read


@pytest.fixture
def command(database, capsys, monkeypatch):
    """Run a command line in this process, and get its exit code, output and progress."""
    monkeypatch.setattr(cli, "log_verbosely", lambda: None)  # it would outlive the test

    def run(*words):
        capsys.readouterr()
        code = cli.main([str(word) for word in words])
        return CompletedProcess(words, code, *capsys.readouterr())

    return run
