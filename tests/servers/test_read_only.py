"""Read-only logins can query, report and export. Other commands tell them why not."""

import io
import re
from pathlib import Path

import pytest

from tests.servers.managed import PASSWORD

ROOT = Path(__file__).parents[2]
LOGINS = ("analyst", "guest", "cautious")


@pytest.fixture(scope="module")
def logins(server, study):
    """An administrator's `guest`, and `cautious`, who has the owner's rights but does not write."""
    server.administer(
        f"""
        create role guest login password '{PASSWORD}';
        grant usage on schema highground, extensions to guest;
        grant select on all tables in schema highground to guest;
        create role cautious login password '{PASSWORD}' in role tenant;
        alter role cautious set default_transaction_read_only = on
        """,
        "plans",
    )


@pytest.fixture
def log_in(command, server, logins, use, monkeypatch):
    def log_in(name):
        if name == "analyst":
            use(server.url("plans"))
            monkeypatch.setattr("sys.stdin", io.StringIO(PASSWORD))
            made = command("db", "login", name, "--password-stdin")
            # The tenant may use the schema of PostGIS, but may not pass that right on.
            if grant := re.search(r"administrator run: (.*)", made.stderr):
                server.administer(grant[1], "plans")
        use(server.url("plans", name))

    return log_in


@pytest.mark.parametrize("name", LOGINS)
def test_it_gets_the_owners_report_and_export(command, study, log_in, tmp_path, name):
    def written(login):
        log_in(login)
        folder = tmp_path / login
        for verb, file in (("export", "plan.csv"), ("report", "plan.html")):
            result = command(verb, study.file, "--out", folder / file)
            assert result.returncode == 0, result
        return {file.name: file.read_bytes() for file in folder.iterdir()}

    assert written(name) == written("tenant")
    log_in(name)
    assert command("sql", "select study from latest_plans").stdout == f"study\n{study.name}\n"
    assert re.search(r"schema version [1-9]", command("db", "status").stdout)


def test_no_query_of_the_report_or_the_export_names_a_private_schema():
    files = [*ROOT.glob("sql/results/report/*.sql"), *ROOT.glob("sql/results/export/*.sql")]
    assert files
    assert [file.name for file in files if "highground_" in file.read_text()] == []


@pytest.mark.parametrize("name", LOGINS)
def test_a_command_that_writes_says_why_it_cannot(command, study, log_in, name):
    log_in(name)
    for words in (
        ["run", study.file, "--direct"],
        ["solve", study.name],
        ["sweep", study.name, "--shelters", "1,2"],
        ["compare", "--runs", 1, 2],
        ["why-not", study.name, study.unbuilt],
        ["prune", "--keep", 0, "--delete"],
        ["db", "login", "friend"],
    ):
        result = command(*words)
        assert result.returncode == 1, result
        assert f"the login {name} is read-only" in result.stderr


@pytest.mark.parametrize("name", LOGINS)
def test_a_schema_of_another_release_is_left_to_its_owner(command, server, log_in, name):
    log_in(name)
    server.administer("comment on schema highground_store is 'of another release'", "plans")
    result = command("sql", "select 1")
    log_in("tenant")
    assert command("db", "migrate").returncode == 0
    assert result.returncode == 1
    assert "ask the owner to run `highground db migrate`" in result.stderr


def test_a_login_that_may_not_use_postgis_is_told_what_to_ask(
    command, server, study, log_in, tmp_path
):
    log_in("guest")
    server.administer("revoke usage on schema extensions from guest", "plans")
    report = ("report", study.name, "--out", tmp_path / "plan.html")
    refusal = command(*report).stderr
    assert command("sql", "select * from latest_plans").returncode == 0
    server.administer(refusal.partition("administrator run: ")[2], "plans")
    assert command(*report).returncode == 0


def test_an_analyst_cannot_make_half_a_backup(command, log_in, tmp_path):
    log_in("guest")
    result = command("db", "backup", tmp_path / "plans.dump")
    assert (result.returncode, "may not read all" in result.stderr) == (1, True)
    assert not any(tmp_path.iterdir())
