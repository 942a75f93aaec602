"""Bring a database up to this release: extensions, numbered migrations, functions and views."""

import hashlib
from functools import cache
from importlib.resources import files

from sqlalchemy import Connection, text
from sqlalchemy.exc import DBAPIError

from highground import __version__
from highground.database.binaries import EXTENSIONS
from highground.database.queries import execute, run_script
from highground.database.views import apply_views, views_are_current
from highground.errors import HighgroundError


def migrate(connection: Connection, *, repair: bool = False) -> None:
    """Apply what is missing, within the caller's transaction."""
    is_current = not _missing(connection) and _functions_are_current(connection)
    if is_current and views_are_current(connection, closely=repair):
        return
    # Whoever comes second waits here, and then finds nothing left to do.
    connection.execute(text("select pg_advisory_xact_lock(hashtext('highground migrate'), 0)"))
    _create_extensions(connection)
    execute(connection, "catalog/create_ledger")
    missing = _missing(connection)
    for name, script in missing.items():
        run_script(connection, script)
        connection.execute(
            text("insert into highground_store.migrations values (:number, :name, :version)"),
            {"number": _number(name), "name": name, "version": __version__},
        )
    if not _functions_are_current(connection):
        _replace_functions(connection)
    if missing or not views_are_current(connection, closely=repair):
        apply_views(connection)


def schema_version(connection: Connection) -> int:
    """The number of the last migration applied; 0 in a new database."""
    # pg_tables is read afresh, where to_regclass could answer from a cache made before a wait.
    has_ledger = text(
        "select 1 from pg_tables where (schemaname, tablename) = ('highground_store', 'migrations')"
    )
    if not connection.scalar(has_ledger):
        return 0
    return connection.scalar(text("select max(number) from highground_store.migrations")) or 0


def _missing(connection: Connection) -> dict[str, str]:
    scripts = _scripts("migrations")
    applied, known = schema_version(connection), max(map(_number, scripts))
    if applied > known:
        raise HighgroundError(
            f"this database was written by a newer Highground (schema version {applied}; "
            f"release {__version__} knows {known}). Nothing was changed. Upgrade Highground."
        )
    return {name: script for name, script in scripts.items() if _number(name) > applied}


def _create_extensions(connection: Connection) -> None:
    present = set(connection.scalars(text("select extname from pg_extension")))
    beside_postgis = connection.scalar(
        text("select extnamespace::regnamespace::text from pg_extension where extname = 'postgis'")
    )
    missing = [name for name in EXTENSIONS if name not in present]
    try:
        for name in missing:
            run_script(connection, f"create extension {name} schema {beside_postgis or 'public'}")
    except DBAPIError as error:
        commands = " ".join(f"create extension {name};" for name in missing)
        raise HighgroundError(
            f"the database lacks extensions, and they could not be created "
            f"({str(error.orig).splitlines()[0]}). Have a superuser run: {commands}"
        ) from None


def _functions_are_current(connection: Connection) -> bool:
    stamp = execute(connection, "catalog/schema_comment", schema="highground_gis").scalar()
    return bool(stamp == _functions_stamp())


def _replace_functions(connection: Connection) -> None:
    """Functions hold no data, so a release replaces them whole instead of migrating them."""
    run_script(
        connection, "drop schema if exists highground_gis cascade; create schema highground_gis"
    )
    for script in _scripts("functions").values():
        run_script(connection, script)
    run_script(connection, f"comment on schema highground_gis is '{_functions_stamp()}'")


def _functions_stamp() -> str:
    return hashlib.sha256("".join(_scripts("functions").values()).encode()).hexdigest()


@cache
def _scripts(folder: str) -> dict[str, str]:
    found = sorted(files("highground.sql").joinpath(folder).iterdir(), key=lambda file: file.name)
    return {f.name: f.read_text(encoding="utf-8") for f in found if f.name.endswith(".sql")}


def _number(name: str) -> int:
    return int(name.partition("_")[0])
