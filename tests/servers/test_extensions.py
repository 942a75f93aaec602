"""A package upgrade leaves the extensions of a database at their old versions."""

import pytest

pytestmark = pytest.mark.slow
OLDER = """
update pg_extension set extversion = (
    select source from pg_extension_update_paths(extname)
    where target = extversion and path is not null and source ~ '^[0-9.]+$'
        and string_to_array(source, '.')::int[] < string_to_array(extversion, '.')::int[]
    order by string_to_array(source, '.')::int[] desc limit 1
)
where extname = 'pgrouting'
"""
LOST_LIBRARY = "update pg_proc set probin = '$libdir/libpgrouting-0.1' where probin ~ 'pgrouting'"


@pytest.fixture
def upgraded(command, server, use, request):
    """The name of a database in use, whose pgRouting is older than the package."""
    name = request.node.name[-40:]
    use(server.create_database(name))
    assert command("db", "migrate").returncode == 0
    server.administer(OLDER, name)
    return name


def test_the_private_databases_owner_updates_them(command, server, upgraded, use):
    server.administer(LOST_LIBRARY, upgraded)
    use(server.cluster.url.replace("@/highground", f"@/{upgraded}"))
    result = command("sql", "select count(*) from pgr_full_version()")
    assert result.stdout == "count\n1\n"
    assert "Updated the extension pgrouting" in result.stderr
    assert command("db", "migrate").stderr == ""


def test_another_login_goes_on_while_they_work_and_then_asks(command, server, upgraded):
    assert command("db", "migrate").returncode == 0
    server.administer(LOST_LIBRARY, upgraded)
    refusal = command("db", "migrate")
    assert refusal.returncode == 1
    server.administer(refusal.stderr.partition("run this in the database: ")[2], upgraded)
    assert command("sql", "select count(*) from pgr_full_version()").stdout == "count\n1\n"
