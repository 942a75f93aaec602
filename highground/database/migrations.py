"""Bring a database up to this release: extensions, numbered migrations, functions and views."""

import hashlib
import re
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Any

from sqlalchemy import Connection, Row, text
from sqlalchemy.exc import DBAPIError

from highground import __version__
from highground.database.binaries import EXTENSIONS
from highground.database.queries import execute, run_script, script_of
from highground.database.session import may_write
from highground.database.views import apply_views, views_are_current
from highground.errors import HighgroundError
from highground.events import say

# Each of these loads its extension's library.
_PROBES = {
    "postgis": "select postgis_lib_version()",
    "postgis_raster": "select postgis_raster_lib_version()",
    "pgrouting": "select * from pgr_full_version()",
}


def migrate(connection: Connection, *, repair: bool = False) -> None:
    """Apply what is missing, within the caller's transaction."""
    if is_writer := may_write(connection):
        update_extensions(connection)
    is_current = not _missing(connection) and _functions_are_current(connection)
    if is_current and views_are_current(connection, closely=repair):
        return
    if not is_writer:
        raise HighgroundError(
            f"this database is not set up for Highground {__version__}, and this login is "
            "read-only there. Install the release that the database's owner uses, or ask the "
            "owner to run `highground db migrate`."
        )
    execute(connection, "admin/locks/migrate")
    create_extensions(connection)
    execute(connection, "admin/catalog/create_ledger")
    missing = _missing(connection)
    for name, script in missing.items():
        run_script(connection, script)
        record = text("insert into highground_store.migrations values (:number, :name, :version)")
        connection.execute(record, {"number": _number(name), "name": name, "version": __version__})
    version = schema_version(connection)
    run_script(connection, f"comment on table highground_store.migrations is '{version}'")
    if not _functions_are_current(connection):
        # Functions hold no data, so a release replaces them whole instead of migrating them.
        run_script(connection, "drop schema if exists highground_gis cascade")
        for script in ("create schema highground_gis", *_scripts("functions").values()):
            run_script(connection, script)
        run_script(connection, f"comment on schema highground_gis is '{_functions_stamp()}'")
    if missing or not views_are_current(connection, closely=repair):
        apply_views(connection)


def schema_version(connection: Connection) -> int:
    """The number of the last migration applied; 0 in a new database."""
    rights = execute(connection, "admin/catalog/rights").one()
    if not rights.may_read_ledger:  # an analyst may not, but anyone may read a comment
        return int(rights.ledger_comment or 0)
    return connection.scalar(text("select max(number) from highground_store.migrations")) or 0


def table_names() -> set[str]:
    """Each table that a migration makes, with its schema."""
    return set(re.findall(r"(?m)^create table (\S+)", "\n".join(_scripts("migrations").values())))


def _missing(connection: Connection) -> dict[str, str]:
    scripts = _scripts("migrations")
    applied, known = schema_version(connection), max(map(_number, scripts))
    if applied > known:
        raise HighgroundError(
            f"this database was written by a newer Highground (schema version {applied}; "
            f"release {__version__} knows {known}). Nothing was changed. Upgrade Highground."
        )
    return {name: script for name, script in scripts.items() if _number(name) > applied}


def _functions_are_current(connection: Connection) -> bool:
    stamp = execute(connection, "admin/catalog/schema_comment", schema="highground_gis").scalar()
    return bool(stamp == _functions_stamp())


def _functions_stamp() -> str:
    return hashlib.sha256("".join(_scripts("functions").values()).encode()).hexdigest()


@cache
def _scripts(folder: str) -> dict[str, str]:
    found = sorted(files("highground.sql").joinpath(folder).iterdir(), key=lambda file: file.name)
    return {f.name: f.read_text(encoding="utf-8") for f in found if f.name.endswith(".sql")}


def _number(name: str) -> int:
    return int(name.partition("_")[0])


def create_extensions(connection: Connection) -> None:
    """Create those that are missing, in the schema of PostGIS."""
    installed = execute(connection, "admin/catalog/extensions", names=list(EXTENSIONS))
    schemas = {extension.name: extension.schema for extension in installed}
    schema = schemas.get("postgis", "public")
    script = " ".join(
        f"create extension {name} schema {schema};" for name in EXTENSIONS if name not in schemas
    )
    if script and (failure := _failure_of(connection, script)):
        raise HighgroundError(
            f"the database lacks extensions, and they could not be created ({failure}). "
            f"Have a superuser run: {script}"
        )
    execute(connection, "admin/catalog/search_extensions")


def usable_extensions(connection: Connection) -> Sequence[Row[Any]]:
    """Without the right to use their schema, PostgreSQL would say that they do not exist."""
    installed = execute(connection, "admin/catalog/extensions", names=list(EXTENSIONS)).all()
    for extension in (each for each in installed if not each.is_usable):
        raise HighgroundError(
            f"this login may not use the schema of the extension {extension.name}. Have the "
            f"administrator run: grant usage on schema {extension.schema} to {extension.login};"
        )
    return installed


def update_extensions(connection: Connection) -> None:
    """After a package upgrade, update those that this login owns, and check that the others work.

    pgRouting's library has its minor version in its name, so the old functions point to no file.
    """
    outdated = [extension for extension in usable_extensions(connection) if extension.is_outdated]
    updates = {each.name: f"alter extension {each.name} update;" for each in outdated}
    lock = script_of("admin/locks/migrate")
    for extension in outdated:
        if extension.is_own and not _failure_of(connection, lock + updates[extension.name]):
            say(f"Updated the extension {extension.name} to the version on the server.")
        elif failure := _failure_of(connection, _PROBES[extension.name]):
            raise HighgroundError(
                f"the extension {extension.name} does not match the server's package ({failure}). "
                f"Have a superuser run this in the database: {' '.join(updates.values())}"
            )


def _failure_of(connection: Connection, script: str) -> str | None:
    """Run the script. If it fails, undo it and return the reason."""
    try:
        with connection.begin_nested():
            run_script(connection, script)
    except DBAPIError as error:
        if error.connection_invalidated:
            raise
        return str(error.orig).splitlines()[0]
    return None
