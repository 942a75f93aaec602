"""Each published view is written from its file, and each column has the meaning of its origin."""

import re
from pathlib import Path

import pytest
from sqlalchemy import text

from highground.database import views
from highground.database.connection import open_database
from highground.database.migrations import migrate
from highground.errors import HighgroundError

FOLDER = Path(__file__).parents[2] / "sql/views"


@pytest.fixture
def connection(database):
    """Whatever a test does through this is rolled back."""
    with database.connect() as connection:
        yield connection


def meanings(connection, view):
    query = text(
        "select attname, col_description(attrelid, attnum) from pg_attribute "
        "where attrelid = cast(:view as regclass) and attnum > 0"
    )
    return dict(connection.execute(query, {"view": f"highground.{view}"}).all())


def test_each_published_view_has_one_file_which_describes_it(connection):
    query = text("select viewname from pg_views where schemaname = 'highground'")
    assert set(connection.scalars(query)) == {file.stem for file in FOLDER.glob("*.sql")}
    for file in FOLDER.glob("*.sql"):
        named = re.findall(r"(?:view|column) highground\.(\w+)", file.read_text())
        assert set(named) == {file.stem}
        assert f"comment on view highground.{file.stem} is" in file.read_text()


def test_a_meaning_follows_the_column_and_not_its_name(connection, monkeypatch):
    planted = views._CREATE.search(
        "create or replace view highground.planted as\n"
        "select people as inhabitants, 2 * people as people, 1 as own from highground.cell_risk;\n"
        "comment on column highground.planted.own is '{{ doc(\"cell_district\") }}';\n"
    )
    every = {"highground.planted": planted, **views._views()}
    monkeypatch.setattr(views, "_views", lambda: every)
    migrate(connection)
    assert meanings(connection, "planted") == {
        "inhabitants": "Everyone who lives in the cell.",
        "people": None,
        "own": "The district where most of the cell's people live, or null if none is named.",
    }


def test_columns_of_one_name_keep_their_own_meanings(connection):
    assert "site is in" in meanings(connection, "latest_sites")["district"]
    assert "cell's people" in meanings(connection, "latest_cells")["district"]
    assert "walking time" in meanings(connection, "path_risk")["risk_norm"]
    assert "worst regret" in meanings(connection, "sweep_plans")["objective"]


def test_dropped_views_come_back_with_their_comments(connection, reference_run):
    def state():
        rows = connection.execute(text("select * from highground.shelter_load order by fid")).all()
        return rows, meanings(connection, "shelter_load")

    before = state()
    connection.execute(text("drop view highground.flood_assignments cascade"))
    migrate(connection)
    assert state() == before
    assert before[0]


def test_db_migrate_restores_a_changed_view_and_spares_an_analysts(command, database, query):
    with database.begin() as connection:
        connection.execute(text("create view public.mine as table highground.hazard_classes"))
        definition = connection.scalar(text("select pg_get_viewdef('highground.hazard_classes')"))
        limited = definition.replace(";", " limit 0")
        connection.execute(text(f"create or replace view highground.hazard_classes as {limited}"))
    try:
        open_database()
        assert "LIMIT" in query("select pg_get_viewdef('hazard_classes')").iloc[0, 0]
        assert command("db", "migrate").returncode == 0
        assert query("select pg_get_viewdef('hazard_classes')").iloc[0, 0] == definition
    finally:
        with database.begin() as connection:
            connection.execute(text("drop view public.mine"))  # fails if it is gone


def test_db_migrate_does_not_wait_for_a_reader_if_nothing_has_changed(connection, database):
    open_database(repair=True)
    connection.execute(text("select from highground.latest_plans"))  # holds its locks
    with database.begin() as other:
        other.execute(text("set local lock_timeout = '1s'"))
        migrate(other, repair=True)
        assert other.scalar(text("select pg_current_xact_id_if_assigned()")) is None


def test_a_view_that_cannot_be_replaced_is_named(connection):
    connection.execute(text("alter view highground.latest_cells rename people to folk"))
    connection.execute(text("drop view highground.hazard_classes"))
    with pytest.raises(HighgroundError, match=r"view highground\.latest_cells could not be"):
        migrate(connection)
