"""The analyst's models become tables in the schema highground."""

import re

import pytest
from sqlalchemy import text

from highground.database.queries import run_script
from highground.errors import InputError
from highground.pipeline.dbt.outcomes import Outcome
from highground.pipeline.dbt.own_models import publish_own_models
from tests.analysts.hamlet import BUILT

pytestmark = pytest.mark.slow
DESCRIBED = (
    "models: [{name: sites, description: Built., columns: [{name: n, description: 5% 'x'}]}]"
)


def test_a_model_follows_the_study_and_a_reader_can_read_it(hamlet, run, command, database):
    # A table of this name is also among Highground's working tables.
    files = {
        "models/sites.sql": f"select site_id, 1 as n from ({BUILT}) b",
        "models/m.yml": DESCRIBED,
    }

    assert command("db", "login", "own_reader").returncode == 0

    def refreshed(site_id):
        result = run(hamlet.with_own(files, plan={"sites": [site_id]}))
        assert result.returncode == 0, result.stderr
        with database.connect() as connection:
            run_script(connection, "set local role own_reader")
            return run_script(connection, "table highground.sites").all()

    assert refreshed("dry") == [(hamlet.name, hamlet.latest_run(database), "dry", 1)]
    assert "| `n` | integer | 5% 'x' |" in command("db", "dictionary").stdout
    assert refreshed("wet") == [(hamlet.name, hamlet.latest_run(database), "wet", 1)]
    assert refreshed("dry") == [(hamlet.name, hamlet.latest_run(database), "dry", 1)]

    assert command("sql", "drop table sites").returncode == 0
    assert refreshed("dry") == [(hamlet.name, hamlet.latest_run(database), "dry", 1)]

    assert "Working tables" in command("prune", hamlet.name, "--keep", 0, "--delete").stdout
    assert hamlet.schema not in command("sql", "select nspname from pg_namespace").stdout
    assert len(hamlet.rows(database, "sites")) == 1

    assert run(hamlet.write()).returncode == 0
    assert "does not exist" in command("sql", "table sites").stderr
    assert command("db", "login", "own_reader", "--remove").returncode == 0


class Tables:
    """Publishes models without dbt, in a transaction that is rolled back."""

    def __init__(self, connection):
        self.connection = connection

    def publish(self, study, query=None, name="mine"):
        models = []
        if query:
            self.sql(f"drop table if exists public.built; create table public.built as {query}")
            about = {"relation": "public.built", "alias": name}
            models = [Outcome(name, False, True, "success", "", "", **about)]
        return publish_own_models(self.connection, study, 7, models)

    def sql(self, script):
        return run_script(self.connection, script)

    def rows(self, relation="highground.mine"):
        found = self.sql(f"select to_jsonb(t) - 'run_id' from {relation} as t order by study")
        return found.scalars().all()


@pytest.fixture
def tables(database):
    with database.connect() as connection:
        yield Tables(connection)


def test_studies_share_a_table_while_its_columns_change(tables):
    tables.publish("a", "select 1 as old")
    tables.publish("b'; --", "select 2 as old")

    tables.publish("a", "select 3 as new")
    assert tables.rows() == [
        {"study": "a", "old": None, "new": 3},
        {"study": "b'; --", "old": 2, "new": None},
    ]

    tables.publish("b'; --", "select 4 as new")
    assert tables.rows() == [{"study": "a", "new": 3}, {"study": "b'; --", "new": 4}]

    tables.publish("a")
    tables.publish("b'; --", "select 4.5 as new")
    assert tables.rows() == [{"study": "b'; --", "new": 4.5}]


def test_a_view_on_the_table_survives(tables):
    tables.publish("a", "select 1 as n")
    tables.sql("create view public.on_mine as select study, n from highground.mine")

    tables.publish("a", "select 2 as n, 3 as more")
    assert tables.rows("public.on_mine") == [{"study": "a", "n": 2}]

    [warning] = tables.publish("a")
    assert ("A view uses its table" in warning, tables.rows("public.on_mine")) == (True, [])

    tables.publish("a", "select 4 as n")
    assert tables.rows("public.on_mine") == [{"study": "a", "n": 4}]


def test_odd_names_stay_names(tables):
    tables.publish("a", 'select 1 as "Año ""%s"" {x} :y"', name='My {0} "50%"')

    assert tables.rows('highground."My {0} ""50%"""') == [{"study": "a", 'Año "%s" {x} :y': 1}]


@pytest.mark.parametrize(
    ("before", "name", "query", "cause"),
    [
        ("", "studies", "select 1 as n", "already has that name"),
        ("create table highground.kept (study text)", "kept", "select 1 as n", "already has"),
        ("", "other", "select 'x' as study", "adds the column study"),
        ("", "mine", "select 1.5 as n", "n is numeric, but is integer in the study b"),
        (
            "create view v as select own from highground.mine",
            "mine",
            "select 1 as n",
            "a view uses",
        ),
    ],
)
def test_nothing_of_anyone_elses_is_overwritten(tables, before, name, query, cause):
    tables.publish("b", "select 1 as n")
    tables.publish("a", "select 1 as n, 2 as own")
    tables.sql(before or "select")

    with pytest.raises(InputError, match=re.escape(cause)):
        tables.publish("a", query, name)


def test_a_reader_does_not_wait_for_new_rows(tables, database):
    tables.publish("a", "select 1 as n")
    tables.connection.commit()
    try:
        tables.publish("a", "select 2 as n")
        with database.connect() as reader:
            run_script(reader, "set local lock_timeout = '1s'")
            assert reader.scalar(text("select n from highground.mine")) == 1
    finally:
        tables.publish("a")
        tables.sql("drop table public.built")
        tables.connection.commit()
