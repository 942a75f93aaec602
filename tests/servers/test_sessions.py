"""Every command works on a managed server, directly and through PgBouncer."""

import pytest
from sqlalchemy import text

from highground.database.connection import open_database
from highground.inputs.formats.postgis import read_table
from tests.servers.managed import TIMEOUTS

pytestmark = pytest.mark.slow


def settings(*names):
    query = text("select name, setting from pg_settings where name = any(:names)")
    with open_database().connect() as connection:
        return dict(connection.execute(query, {"names": list(names)}).all())


def test_the_server_is_as_hard_as_these_tests_assume(server, study):
    [(is_superuser, own_settings)] = server.administer(
        "select rolsuper, rolconfig from pg_roles where rolname = 'tenant'"
    )
    assert not is_superuser
    assert "statement_timeout=500ms" in own_settings
    assert server.administer("select to_regtype('geometry')", "plans") == [(None,)]


def test_every_timeout_is_lifted(server, study, use):
    use(server.url("plans"))
    assert set(settings(*TIMEOUTS).values()) == {"0"}


@pytest.mark.parametrize("way", ["url", "PGOPTIONS"])
def test_the_users_own_options_win(server, study, use, monkeypatch, way):
    options = "-c work_mem=5MB --statement-timeout=9s -cjit_above_cost=1 -c search_path=mine"
    if way == "url":
        use(f"{server.url('plans')}?options={options.replace(' ', '%20').replace('=', '%3D')}")
    else:
        use(server.url("plans"))
        monkeypatch.setenv("PGOPTIONS", options)
    assert settings("work_mem", "statement_timeout", "lock_timeout", "jit", "search_path") == {
        "work_mem": "5120",
        "statement_timeout": "9000",
        "lock_timeout": "0",
        "jit": "off",
        "search_path": "mine, extensions",
    }


def test_every_command_works_through_pgbouncer(command, server, study, pooler, use, tmp_path):
    use(server.url("pooled", port=pooler))
    for words in (
        ["run", study.file, "--direct", "--force"],
        ["solve", study.name, "--shelters", 1],
        ["sweep", study.name, "--shelters", "1,2"],
        ["compare", study.name],
        ["why-not", study.name, study.unbuilt],
        ["report", study.name, "--out", tmp_path / "plan.html"],
        ["export", study.name, "--out", tmp_path / "plan.gpkg"],
        ["sql", "select st_astext(geom) from latest_sites"],
        ["prune", "--keep", 100, "--delete"],
        ["db", "status"],
        ["db", "migrate"],
        ["db", "login", "pooled_analyst"],
        ["db", "backup", tmp_path / "plans.dump"],
    ):
        result = command(*words)
        assert result.returncode == 0, result
    forced, first = server.administer(
        "select objective from highground.runs where made_by = 'run' order by run_id desc", "plans"
    )[:2]
    assert forced == pytest.approx(first)


def test_an_input_table_is_read_under_the_servers_timeout(server, study, use):
    server.administer(
        "create view public.slow as select 7 as id from pg_sleep(0.6);"
        "grant select on public.slow to tenant",
        "plans",
    )
    use(server.url("plans"))
    try:
        assert read_table("public.slow", "[candidates]") == ({"id": [7]}, [])
    finally:
        server.administer("drop view public.slow", "plans")


@pytest.mark.parametrize("pool", ["by_transaction", "by_statement"])
def test_a_pool_that_shares_sessions_is_refused(command, server, study, pooler, use, pool):
    use(server.url(pool, port=pooler))
    result = command("run", study.file, "--direct")
    assert result.returncode == 2
    assert "Use a pool in session mode" in result.stderr
