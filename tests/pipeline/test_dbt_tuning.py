"""What dbt's process changes must leave dbt's SQL and its sessions as they would be."""

import psycopg2
import pytest
from dbt import compilation
from dbt.contracts.graph.nodes import InjectedCTE

from highground.database.connection import database_url
from highground.pipeline.dbt.process import PROJECT
from highground.pipeline.dbt.worker import tuning

QUERIES = [
    "select 1",
    "\n-- with care\n  SELECT 1",
    "-- select this\nWITH a AS (select 1) select * from a",
    "with recursive a as (select 1) select * from a",
    "with\nrecursive a as (select 1) select * from a",
    'with "a b" as (select 1) select 2',
    "with a(x) as (select 1) select 2",
    "/* with */ select 1",
    "(select 1) union all (select 2)",
    "table b",
]


def test_ephemeral_models_go_where_dbt_would_put_them(monkeypatch):
    plain, ctes = compilation.inject_ctes_into_sql, [InjectedCTE("b", " b as (select 2)")]
    monkeypatch.setattr(compilation, "inject_ctes_into_sql", plain)
    tuning.parse_only_openings()
    tuned = compilation.inject_ctes_into_sql
    marts = [file.read_text().partition("\n")[2] for file in PROJECT.glob("models/marts/*.sql")]

    assert tuned is not plain
    assert [tuned(sql, ctes) for sql in QUERIES + marts] == [
        plain(sql, ctes) for sql in QUERIES + marts
    ]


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
