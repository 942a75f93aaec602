"""Backups and restores by a login that is no superuser."""

import random
import stat
import sys

import psycopg
import pytest
from psycopg import sql

from highground.database.working_schemas import work_schema
from tests.dumps.test_upgrades import DUMPS, contents, each_dump, nearly
from tests.faults.processes import Process

pytestmark = pytest.mark.slow
PLANS = "select run_id, objective from highground.runs order by run_id"


def test_a_backup_is_restored_whole(command, server, study, use, tmp_path):
    server.administer(
        """
        create schema "Pay.roll"; create table "Pay.roll".wages ();
        create table public."Secret*" (); create view public.peek as table public."Secret*";
        create table public.shared (id serial); grant select on public.shared to tenant;
        set role tenant;
        create view public.mine as select study from highground.latest_plans
        """,
        "plans",
    )
    use(server.url("plans"))
    backup = command("db", "backup", tmp_path / "plans.dump")
    server.administer(
        'drop schema "Pay.roll" cascade; drop table "Secret*", shared cascade; drop view mine',
        "plans",
    )
    assert backup.returncode == 0, backup
    assert '"Pay.roll", public."Secret*", public.peek and public.shared_id_seq' in backup.stderr

    use(server.create_database("restored"))
    restore = command("db", "restore", tmp_path / "plans.dump")
    assert restore.returncode == 0, restore
    assert server.administer(PLANS, "restored") == server.administer(PLANS, "plans")
    assert server.administer("table public.mine", "restored") == [(study.name,)]
    assert command("solve", study.name, "--shelters", 2).returncode == 0

    again = command("db", "restore", tmp_path / "plans.dump")
    assert (again.returncode, "has already run" in again.stderr) == (2, True)


def test_a_superuser_needs_no_prepared_database(command, server, study, use, tmp_path):
    use(server.url("plans"))
    assert command("db", "backup", tmp_path / "plans.dump").returncode == 0
    server.administer("create database bare")
    use(server.cluster.url.replace("@/highground", "@/bare"))
    assert command("db", "restore", tmp_path / "plans.dump").returncode == 0
    assert command("solve", study.name, "--shelters", 2).returncode == 0


@each_dump
def test_a_superusers_backup_of_an_older_release_is_restored(command, server, use, dump):
    use(server.create_database(f"release_{dump.stem.replace('.', '_')}", schema="public"))
    restore = command("db", "restore", dump)
    assert restore.returncode == 0, restore
    assert command("sql", "select study from latest_plans").stdout == "study\ndemo\n"


def test_a_backup_that_needs_postgis_elsewhere_changes_nothing(command, server, use):
    use(server.create_database("elsewhere"))
    result = command("db", "restore", DUMPS[0])
    assert result.returncode == 1
    assert "needs PostGIS in the schema public" in result.stderr
    assert server.administer("select to_regnamespace('highground')", "elsewhere") == [(None,)]


@pytest.mark.parametrize("action", ["backup", "restore"])
def test_another_kind_of_file_is_refused_and_kept(command, server, study, use, action):
    use(server.url("plans"))
    before = study.file.read_bytes()
    result = command("db", action, study.file)
    assert (result.returncode, "not a backup" in result.stderr) == (2, True)
    assert study.file.read_bytes() == before


# What an analyst may make of {source}, which is a table or view with the column `flood`.
ANALYSTS_OBJECTS = [
    "create view {name} as table {source}",
    "create materialized view {name} as select flood from {source}",
    "create table {name} as select flood, whole from {source} as whole",
    "create table {name} as select flood from {source};"
    "create function {name}_of() returns setof {source} language sql as 'table {source}'",
    "create table {name} as select flood from {source};"
    "create function {name}_count() returns bigint return (select count(*) from {source})",
]
# These need what only the first server has: a search path, and a role.
LEFT_OUT = """
create function public.floods() returns setof text language plpgsql
as 'begin return query select flood from run_floods; end';
set search_path = highground;
create materialized view public.by_name as select public.floods();
create table public.guarded as select 1 as id;
create policy for_clerks on public.guarded to clerk using (true);
"""
RELATIONS = """
select format('%I.%I', nspname, relname)
from pg_class join pg_namespace on relnamespace = pg_namespace.oid
where nspname in ('highground', 'highground_store', 'mine') and relkind in ('r', 'v', 'm')
"""


def rows_of(server, database):
    """Of every published relation, and every one of the analyst's."""
    with psycopg.connect(server.cluster.url, dbname=database) as connection:
        names = connection.execute(RELATIONS).fetchall()
        return {name: contents(connection, sql.SQL(name)) for (name,) in names}


@pytest.mark.parametrize("seed", range(3))
def test_every_row_survives_whatever_analysts_have_made(
    command, server, study, use, tmp_path, seed
):
    rng, name = random.Random(seed), f"analysed_{seed}"
    server.administer(f"create database {name} template plans owner tenant")
    work = work_schema(study.name)
    sources = [f"{work}.mart_cell_risk", f"{work}.floods", "highground.run_floods"]
    script = ["set role tenant", "create schema mine"]
    for number in range(12):
        made = f"{rng.choice(['mine', 'highground'])}.made_{number}"
        script.append(rng.choice(ANALYSTS_OBJECTS).format(name=made, source=rng.choice(sources)))
        sources.append(made)
    server.administer("drop role if exists clerk; create role clerk")
    server.administer(";".join([*script, LEFT_OUT]), name)
    before = rows_of(server, name)

    use(server.url(name))
    backup = command("db", "backup", file := tmp_path / "all.dump")
    server.administer(f"drop database {name}")
    server.administer("drop role clerk")
    use(server.create_database(name))
    restore = command("db", "restore", file)

    assert (backup.returncode, restore.returncode) == (0, 0), restore.stderr
    after = rows_of(server, name)
    assert [each for each in before if after.get(each) != nearly(before[each])] == []
    assert len(before["highground.run_floods"]) > 3
    assert "also holds the working tables" in backup.stderr
    assert [line.split(":")[1] for line in restore.stderr.splitlines()] == [
        " left out POLICY public guarded for_clerks",
        " left out MATERIALIZED VIEW DATA public by_name",
    ]


def test_a_backup_is_private_and_a_killed_one_leaves_nothing(command, server, study, use, tmp_path):
    use(server.url("plans"))
    waits = "select 1 from pg_stat_activity where query ~ '^LOCK' and wait_event_type = 'Lock'"
    with psycopg.connect(server.cluster.url, dbname="plans") as busy:
        busy.execute("lock highground.sweeps")
        with Process(sys.executable, "-m", "highground", "db", "backup", tmp_path / "a") as backup:
            backup.wait_for(lambda: server.administer(waits), "pg_dump to wait")
            backup.popen.kill()
    assert list(tmp_path.iterdir()) == []

    assert command("db", "backup", tmp_path / "b").returncode == 0
    assert stat.S_IMODE((tmp_path / "b").stat().st_mode) == 0o600
