"""Real logins over TCP, on the test's own cluster."""

import io
import os
import re
import shutil
import socket
import subprocess
from dataclasses import replace

import psycopg
import pytest
from psycopg import sql
from psycopg.errors import InsufficientPrivilege

from highground.database.connection import open_database
from highground.database.readers import readers_role
from highground.database.working_schemas import lock_study
from tests.bi.address import Address

RELATIONS = """
select relnamespace::regnamespace || '.' || relname from pg_class
where relkind in ('r', 'v', 'm', 'p') and relnamespace::regnamespace::text ~ %s
"""


@pytest.fixture
def owner(cluster, port):
    with psycopg.connect(cluster.url, autocommit=True) as connection:
        yield connection


@pytest.fixture
def unguarded(analyst):
    """The login with its read-only default turned off, as any client may do."""
    with analyst.connect() as connection:
        connection.execute("set default_transaction_read_only = off")
        yield connection


def relations(owner, schemas):
    return [name for (name,) in owner.execute(RELATIONS, [schemas])]


def test_the_login_reads_every_published_relation(analyst, owner):
    published = relations(owner, "^highground$")
    assert "highground.shelter_load" in published
    with analyst.connect() as connection:
        for name in published:
            first = f"select to_json(rows) is not null from (select * from {name} limit 1) as rows"
            assert connection.execute(first).fetchall() == owner.execute(first).fetchall(), name


def test_the_login_reads_no_working_schema(unguarded, owner):
    private = relations(owner, "^highground_")
    assert {"highground_store", "highground_work_"} <= {name[:16] for name in private}
    for name in private:
        with pytest.raises(InsufficientPrivilege):
            unguarded.execute(f"select from {name}")
    with pytest.raises(InsufficientPrivilege):
        unguarded.execute("select highground_gis.is_deeper(1, 2)")


def test_the_login_may_change_no_relation(owner, analyst):
    writable = owner.execute(
        "select oid::regclass::text from pg_class where relnamespace <> 'pg_catalog'::regnamespace "
        "and has_table_privilege('analyst', oid, 'insert, update, delete, truncate, trigger')"
    )
    assert writable.fetchall() == []


@pytest.mark.parametrize(
    "statement",
    [
        "delete from highground.studies",
        "update highground.snapshot_cells set people = 0",
        "drop view highground.shelter_load",
        "create table highground.mine ()",
        "create table public.mine ()",
        "create temporary table mine ()",
        "create schema mine",
        "create role mine",
        "select lo_create(0)",
        "delete from spatial_ref_sys",
    ],
)
def test_the_login_cannot_write(unguarded, statement):
    with unguarded.transaction(force_rollback=True), pytest.raises(InsufficientPrivilege):
        unguarded.execute(statement)


def test_the_login_cannot_enter_the_clusters_other_databases(analyst):
    with pytest.raises(psycopg.OperationalError, match="permission denied"):
        analyst.connect(dbname="postgres")


def test_the_login_reads_what_a_later_migration_adds(analyst, owner):
    owner.execute("create view highground.later as select 7")
    owner.execute("create table highground_store.later ()")
    try:
        with analyst.connect() as connection:
            assert connection.execute("select * from later").fetchone() == (7,)
            with pytest.raises(InsufficientPrivilege):
                connection.execute("select from highground_store.later")
    finally:
        owner.execute("drop view highground.later; drop table highground_store.later")


@pytest.mark.parametrize("user", ["analyst", "highground"])
@pytest.mark.parametrize("password", ["", "not the password"])
def test_the_port_trusts_nobody(analyst, user, password):
    with pytest.raises(psycopg.OperationalError, match="password"):
        analyst.connect(user=user, password=password)


def test_the_port_is_on_loopback_alone(owner):
    assert owner.execute("show listen_addresses").fetchone() == ("127.0.0.1",)


def test_a_password_is_given_replaced_and_never_logged(command, cluster, owner, monkeypatch):
    name, password = 'Anne-Marie "O\'Neil"; %s {x}', "pâté d'été 100%"
    owner.execute("alter database highground set log_statement = 'all'")
    try:
        first = Address.printed(command("db", "login", name).stdout)
        first.connect().close()
        monkeypatch.setattr("sys.stdin", io.StringIO(password + "\n"))
        second = command("db", "login", name, "--password-stdin")
    finally:
        owner.execute("alter database highground reset log_statement")

    log = cluster.log.read_text(errors="replace")
    assert "password 'SCRAM-SHA-256$" in log
    assert first.password not in log
    assert "pâté" not in log + second.stdout + second.stderr
    first.connect(password=password).close()
    with pytest.raises(psycopg.OperationalError, match="password"):
        first.connect()

    assert command("db", "login", name, "--remove").returncode == 0
    with pytest.raises(psycopg.OperationalError, match="password"):
        first.connect(password=password)


@pytest.mark.parametrize("flags", [[], ["--remove"]])
@pytest.mark.parametrize("name", ["payroll", "highground", "highground_reader"])
def test_another_role_is_never_taken_over(command, owner, analyst, name, flags):
    owner.execute("create role payroll login password 'their own'")
    state = "select *, (select count(*) from pg_auth_members) from pg_authid order by oid"
    before = owner.execute(state).fetchall()
    result = command("db", "login", name, *flags)
    after = owner.execute(state).fetchall()
    owner.execute("drop role if exists payroll")
    assert (result.returncode, result.stdout, after) == (2, "", before)
    assert "Choose another name" in result.stderr


@pytest.mark.parametrize("name", ["", "x" * 64, "é" * 32, "a\nb", "public", "pg_mine"])
def test_a_name_that_cannot_be_a_login_is_refused(command, port, name):
    assert command("db", "login", name).returncode == 2


def test_a_short_password_is_refused(command, port, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("\n"))
    result = command("db", "login", "careless", "--password-stdin")
    assert result.returncode == 2
    assert "at least 8 characters" in result.stderr


def test_long_database_names_keep_their_readers_apart():
    names = {readers_role("x" * 60 + end) for end in "ab"}
    assert len(names) == 2
    assert all(len(name) <= 63 for name in names)


def test_an_owner_who_may_not_make_roles_is_told_what_to_ask(
    command, cluster, owner, analyst, monkeypatch
):
    tenant = replace(analyst, dbname="second", user="tenant", password="tenants-own")
    url = f"postgresql://tenant:{tenant.password}@127.0.0.1:{tenant.port}/second"
    owner.execute("create role tenant login password 'tenants-own'")
    owner.execute("create database second owner tenant")
    with psycopg.connect(cluster.url, dbname="second", autocommit=True) as administrator:
        administrator.execute("create extension postgis_raster cascade; create extension pgrouting")
        monkeypatch.setenv("HIGHGROUND_DATABASE_URL", url)
        assert command("db", "migrate").returncode == 0
        result = command("db", "login", "guest")
        assert (result.returncode, result.stdout) == (1, "")

        script = re.search(r'\n\n(.*)\\password "guest"', result.stderr, re.S)[1]
        administrator.execute(script)
        administrator.execute(sql.SQL("alter role guest password {}").format("guests-own"))

    guest = replace(tenant, user="guest", password="guests-own")
    with tenant.connect() as connection:
        connection.execute("create view highground.later as select 7")
    with guest.connect() as connection:
        assert connection.execute("select * from later, runs").fetchall() == []
    # Roles span the server, but a login reads the one database that it was made for.
    for login, other in ((guest, "highground"), (analyst, "second")):
        with login.connect(dbname=other) as connection, pytest.raises(InsufficientPrivilege):
            connection.execute("select from highground.runs")

    owner.execute("alter role tenant createrole")
    # Since PostgreSQL 16, that right does not cover a group that another role made.
    owner.execute("grant highground_reader_second to tenant with admin option")
    assert command("db", "login", "analyst").returncode == 2
    made = command("db", "login", "visitor")
    Address.printed(made.stdout).connect().close()
    assert "lets every role create temporary tables" in made.stderr
    owner.execute("drop database second with (force)")


def test_a_busy_port_is_refused_and_the_open_one_stays(command, analyst):
    with socket.create_server(("127.0.0.1", 0)) as other:
        busy = other.getsockname()[1]
        result = command("db", "open", "--port", busy)
    assert result.returncode == 2
    assert f"port {busy} is in use" in result.stderr
    assert f":{analyst.port}," in command("db", "open").stdout
    analyst.connect().close()


def test_a_run_is_not_cut_short(command, analyst):
    with open_database().connect() as connection:
        lock_study(connection, "any")
        result = command("db", "close")
    assert result.returncode == 1
    assert "a run is under way" in result.stderr
    analyst.connect().close()


def test_closing_shuts_the_port_and_keeps_the_logins(command, analyst):
    assert command("db", "close").returncode == 0
    with pytest.raises(psycopg.OperationalError, match="refused"):
        analyst.connect()
    assert command("db", "open", "--port", analyst.port).returncode == 0
    analyst.connect().close()


@pytest.mark.skipif(not shutil.which("ogrinfo"), reason="ogrinfo (gdal-bin) is not installed")
@pytest.mark.parametrize("who", ["owner", "analyst"])
def test_gdal_opens_every_published_layer(who, cluster, owner, analyst):
    address = {"owner": owner.info, "analyst": analyst}[who]
    source = f"PG:host={address.host} port={address.port} user={address.user} dbname=highground"
    listing = subprocess.run(
        ["ogrinfo", "-ro", "-so", "-al", "-nomd", "-noextent", f"{source} schemas=highground"],
        env={**os.environ, "PGPASSWORD": analyst.password},
        capture_output=True,
        text=True,
        check=True,
    )
    assert listing.stderr == ""
    found = {
        block.split()[0]: (
            re.search(r"Geometry: (.*)", block)[1].replace(" ", "").upper(),
            int(re.search(r"Feature Count: (\d+)", block)[1]),
            'ID["EPSG",4326]' in block,
        )
        for block in listing.stdout.split("Layer name: ")[1:]
    }
    layers = owner.execute(
        "select f_table_name, type from geometry_columns where f_table_schema = 'highground'"
    )
    expected = {}
    for name, shape in layers.fetchall():
        # QGIS needs a key that no two rows share.
        rows, keys = owner.execute(
            f"select count(*), count(distinct fid) from highground.{name}"
        ).fetchone()
        assert rows == keys, name
        expected[name] = (shape, rows, True)
    assert found == expected
    assert {"cell_risk", "site_risk", "run_sites", "assignments", "shelter_load"} <= set(found)


def test_a_port_taken_while_the_cluster_was_stopped_can_be_given_up(command, analyst, cluster):
    cluster.stop()
    with socket.create_server(("127.0.0.1", int(analyst.port))):
        refusal = command("db", "start")
        closing = command("db", "close")

    assert (refusal.returncode, "db close" in refusal.stderr) == (1, True)
    assert (closing.returncode, cluster.is_running()) == (0, True)
    assert command("db", "open", "--port", analyst.port).returncode == 0
