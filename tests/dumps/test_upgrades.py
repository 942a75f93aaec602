"""Each release's database migrates whole, with the views that analysts made on it."""

import json
import re
import subprocess
from importlib.resources import files

import pytest
from psycopg import sql

from highground import analyses, stages
from highground.database.binaries import EXTENSIONS, find_binaries
from highground.database.connection import database_url, open_database
from highground.database.meanings import dictionary
from highground.demo import TINY
from highground.demo.region import write_region
from tests.dumps.make import HERE, migration_hashes

DUMPS = sorted(HERE.glob("*.dump"))
MIGRATIONS = files("highground.sql").joinpath("migrations")
each_dump = pytest.mark.parametrize("dump", DUMPS, ids=lambda dump: dump.stem)


@pytest.fixture
def old(empty_database):
    return empty_database


def restore(dump):
    """As the release left it: `db restore` would also migrate it."""
    pg_restore = [find_binaries() / "pg_restore", "--no-owner", "--no-privileges"]
    subprocess.run([*pg_restore, f"--dbname={database_url()}", dump], check=True)


def published_relations(connection):
    query = "select table_name from information_schema.tables where table_schema = 'highground'"
    return [name for (name,) in connection.execute(query)]


def contents(connection, view):
    """Every row in a fixed order, as its text without the numbers, and those numbers.

    Settings are without the keys that say what they meant.
    """
    timeless = sql.SQL("select (to_jsonb(rows) - 'hours_since_good')::text from {} as rows")
    rows = [_split(row) for (row,) in connection.execute(timeless.format(view))]
    return sorted(rows, key=lambda row: (row[0], [round(number, 4) for number in row[1]]))


def _without_added_keys(table):
    added = ("method", "early_loss", "shorten_walks")
    return {
        key: got for key, got in table.items() if key not in added and (key, got) != ("lives", {})
    }


def _split(row):
    numbers = []
    row = json.dumps(json.loads(row, object_hook=_without_added_keys))
    words = json.loads(row, parse_float=numbers.append, parse_int=numbers.append)
    return repr(words), [float(number) for number in numbers]


def nearly(rows):
    """The last digits of a sum follow the order of adding, so that no rounding is safe."""
    return [(words, pytest.approx(numbers, rel=1e-12, abs=1e-9)) for words, numbers in rows]


@each_dump
def test_no_released_migration_has_been_edited(dump):
    released, now = json.loads(dump.with_suffix(".json").read_text()), migration_hashes()
    assert {name: now.get(name) for name in released} == released, (
        "Databases have already run these. Put the change in a new migration."
    )


def test_no_migration_drops_what_analysts_built():
    for name in migration_hashes():
        script = MIGRATIONS.joinpath(name).read_text(encoding="utf-8")
        assert not re.search(r"(?i)\bdrop\b[^;]*(?<!delete )\bcascade\b", script), name


@each_dump
def test_a_dump_migrates_whole_and_can_be_solved(dump, old):
    restore(dump)
    # An analyst's view on each relation. Columns that a later release adds stay out of it.
    old.execute("create schema analyst")
    views = {name: sql.Identifier("analyst", name) for name in published_relations(old)}
    for name, view in views.items():
        source = sql.Identifier("highground", name)
        old.execute(sql.SQL("create view {} as select * from {}").format(view, source))
    before = {name: contents(old, view) for name, view in views.items()}
    assert all(before[name] for name in ("assignments", "sweeps", "comparisons", "why_not"))
    old.execute("comment on schema highground_gis is 'the functions of another release'")

    open_database()
    old.execute("analyze")  # as autovacuum may at any time: the views then add in another order

    applied = old.execute("select name from highground_store.migrations order by number")
    assert [name for (name,) in applied] == list(migration_hashes())
    for name, view in views.items():
        assert contents(old, view) == nearly(before[name]), name
    good = "select outcome, last_good_at >= started_at from highground.latest_refreshes"
    assert old.execute(good).fetchall() == [("published", True)]

    [(objective,)] = old.execute("select objective from highground.latest_plans")
    old.execute("delete from highground_store.routes")  # so that they are traced again
    run_id = analyses.solve("demo", shelters=2)
    plan = "select objective from analyst.runs where run_id = %s"
    assert old.execute(plan, [run_id]).fetchone() == pytest.approx((objective,))
    traced = "select count(geom) > 0 from analyst.assignments where run_id = %s"
    assert old.execute(traced, [run_id]).fetchone()[0]

    if dump.stem >= "0.4":  # the first plan was made by that release, before any had an order
        stress_id = analyses.stress("demo", run_id=1, draws=4)
        draws = "select draws from highground.stresses where stress_id = %s"
        assert old.execute(draws, [stress_id]).fetchall() == [(4,)]


def test_an_old_snapshot_gets_the_totals_that_a_run_would_store(old, tmp_path):
    stages.run(write_region(tmp_path, TINY))
    totals = sql.Identifier("highground_store", "snapshot_totals")
    stored = contents(old, totals)
    script = MIGRATIONS.joinpath("0015_nothing_lost.sql").read_text(encoding="utf-8")

    old.execute("truncate highground_store.snapshot_totals")
    old.execute(script[script.index("insert into") :])

    assert contents(old, totals) == nearly(stored) != []


def test_a_stored_study_means_what_it_meant(old):
    restore(HERE / "0.6.0.dump")
    lives = "select objective, cost from highground.runs where model = 'lives' order by run_id"
    stored = old.execute(lives).fetchone()

    analyses.solve("demo", model="lives", budget=7_000_000)

    assert old.execute(lives).fetchall()[-1] == pytest.approx(stored)
    meant = "select distinct method, settings -> 'lives' -> 'shorten_walks' from highground.runs"
    assert old.execute(meant).fetchall() == [("paper", True)]
    assert old.execute("select count(*) > 0 from highground.notices").fetchone()[0]


def test_a_snapshot_without_exposure_says_that_it_must_be_run_again(old, command, tmp_path):
    restore(HERE / "0.1.0.dump")

    for words in (
        ["solve", "--model", "lives"],
        ["sweep", "--cover-share", "0.5"],
        ["stress"],
        ["solve", "--phases", "1,1"],
    ):
        refused = command(words[0], "demo", *words[1:])
        assert (refused.returncode, "must be run again" in refused.stderr) == (2, True)
    for words in (["solve", "demo"], ["compare", "demo"], ["compare", "--runs", "1,2"]):
        result = command(*words)
        assert (result.returncode, "be run again" in " ".join(result.stdout.split())) == (0, True)
    assert command("sweep", "demo", "--shelters", "1,2").returncode == 0
    assert command("why-not", "demo", "C0001", "--run", 2).returncode == 0
    assert command("export", "demo", "--run", 1, "--out", tmp_path / "old.xlsx").returncode == 0
    assert command("report", "demo", "--run", 1, "--out", tmp_path / "old.html").returncode == 0
    assert old.execute("select count(*) from highground.run_lives").fetchone() == (0,)


@each_dump
def test_an_upgrade_gives_the_views_and_comments_of_a_new_database(dump, old, database):
    restore(dump)
    old.execute("drop view highground.runs cascade; drop table if exists highground.own_model")
    with open_database().connect() as upgraded, database.connect() as new:
        assert dictionary(upgraded) == dictionary(new)


# What release 0.1 wrote after "No shelter is built: ", and what that becomes.
NOTHING_BUILT = {
    "the given plan names no site": ("none_asked", None),
    "the limit is 0 shelters": ("none_asked", None),
    "every candidate is excluded": ("no_site", None),
    "there are no candidates": ("no_site", None),
    "the budget of 9 is too small for one, as the cheapest costs 560,000": ("budget", 560_000),
    "the budget of 9 is too small for one, as the cheapest costs 1,200.5": ("budget", 1200.5),
    "no cell has a route to a candidate": ("no_route", None),
    "nobody needs shelter": ("no_need", None),
    "every cell's risk is 0 once the existing shelters are counted": ("covered", None),
    "every cell's risk is 0, as when the flood reaches nobody": ("dry", None),
    "the search stopped before it found one worth building": ("stopped", None),
    "no site that the rules allow would shelter more people": ("no_gain", None),
}


def test_an_empty_plan_of_release_0_1_keeps_its_reason(old):
    restore(HERE / "0.1.0.dump")
    for words in NOTHING_BUILT:
        old.execute(
            "insert into highground_store.runs (snapshot_id, made_by, version, fingerprint, "
            "settings, status, objective, notes, seconds) "
            "values (1, 'solve', '0.1.0', '', '{}', 'optimal', 0, %s, '{}')",
            [["The search stopped at its time limit.", f"No shelter is built: {words}."]],
        )
    open_database()
    query = "select nothing_built_reason, cheapest_cost from highground_store.runs order by run_id"
    reasons = old.execute(query).fetchall()
    assert reasons[-len(NOTHING_BUILT) :] == list(NOTHING_BUILT.values())
    assert set(reasons[: -len(NOTHING_BUILT)]) == {(None, None)}


def test_migrations_apply_together_or_not_at_all_and_spare_an_analysts_view(command, old):
    for extension in EXTENSIONS:
        old.execute(f"create extension {extension}")
    old.execute(
        "create schema highground_store; create table highground_store.migrations "
        "(number integer, name text, version text, applied_at timestamptz default now())"
    )
    for number, name in enumerate(list(migration_hashes())[:3], 1):
        old.execute(MIGRATIONS.joinpath(name).read_text(encoding="utf-8"))
        old.execute("insert into highground_store.migrations values (%s, %s, '0')", [number, name])
    old.execute("create view public.mine as select study, objective from highground.runs")
    old.execute("create table highground.why_not ()")  # in the way of the sixth
    relations = published_relations(old)

    assert command("db", "migrate").returncode == 1
    assert published_relations(old) == relations

    old.execute("drop table highground.why_not")
    assert command("db", "migrate").stdout == f"schema version {len(migration_hashes())}\n"
    assert old.execute("select count(*) from public.mine").fetchone() == (0,)


def test_a_database_from_a_newer_release_is_refused_untouched(command, old):
    old.execute(
        "create schema highground_store; "
        "create table highground_store.migrations as select 9999 as number"
    )
    for words in (["db", "migrate"], ["solve", "demo"], ["prune", "--keep", 0, "--delete"]):
        result = command(*words)
        assert result.returncode == 1
        assert "written by a newer Highground (schema version 9999" in result.stderr
    assert not published_relations(old)
