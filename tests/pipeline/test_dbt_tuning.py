"""What dbt's process changes must leave dbt's sessions as they would be."""

import psycopg2
import pytest

from highground.database.connection import database_url
from highground.pipeline.dbt.worker import tuning


@pytest.fixture
def connect(database, monkeypatch):
    monkeypatch.setenv("PGDATABASE", "highground")
    monkeypatch.setenv("HIGHGROUND_SESSION_SET_UP", "set jit = off")
    monkeypatch.setattr(psycopg2, "connect", psycopg2.connect)
    tuning.set_up_each_connection()
    return lambda: psycopg2.connect(dsn=database_url())


def test_a_shared_session_is_used_again_without_its_open_transaction(connect):
    with tuning.shared_sessions():
        first = connect()
        first.cursor().execute("create temporary table unfinished ()")
        first.close()
        first.close()
        second, third = connect(), connect()
        cursor = second.cursor()
        cursor.execute("select to_regclass('unfinished'), current_setting('jit')")
        assert (second is first, third is first, cursor.fetchone()) == (True, False, (None, "off"))
        second.close()
    third.close()

    assert first.closed
    assert third.closed


def test_a_session_that_the_server_has_ended_is_not_used_again(connect, query):
    with tuning.shared_sessions():
        first = connect()
        first.close()
        query("select pg_terminate_backend(:pid, 60000)", pid=first.get_backend_pid())
        second = connect()
        assert second is not first
        second.close()
