"""Create PostGIS and pgRouting in a database, and keep them in step with the server's packages."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row
from sqlalchemy.exc import DBAPIError

from highground.database.binaries import EXTENSIONS
from highground.database.queries import execute, run_script, script_of
from highground.errors import HighgroundError
from highground.events import say

# Each of these loads its extension's library.
_PROBES = {
    "postgis": "select postgis_lib_version()",
    "postgis_raster": "select postgis_raster_lib_version()",
    "pgrouting": "select * from pgr_full_version()",
}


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
