"""Restore a backup: all that is Highground's or nothing, and all else that this server can take."""

import re
from pathlib import Path
from tempfile import NamedTemporaryFile

from sqlalchemy import Connection

from highground.database.backups import ProgramError, is_backup, run_program
from highground.database.binaries import EXTENSIONS
from highground.database.connection import open_database, open_unmigrated
from highground.database.migrations import schema_version, table_names
from highground.database.queries import execute, run_script
from highground.database.session import check_may_write
from highground.database.views import view_names
from highground.errors import InputError

# These belong to the server that the backup came from.
_OPTIONS = (
    *("--no-owner", "--no-privileges", "--no-tablespaces", "--no-security-labels"),
    *("--no-publications", "--no-subscriptions", "--single-transaction", "--verbose"),
)
_NEEDED = ("highground", "highground_store", *EXTENSIONS)


def restore(file: Path) -> list[str]:
    """Restore it, and bring it up to this release. Returns what was left out, each with why."""
    if not is_backup(file):
        raise InputError(f"{file} is not a backup. Name a file that `highground db backup` wrote.")
    left_out = []
    with open_unmigrated().connect() as connection:
        check_may_write(connection)
        if schema_version(connection):
            raise InputError(
                "Highground has already run in this database, so nothing was restored. Name a new "
                "folder in HIGHGROUND_HOME, or an empty database in HIGHGROUND_DATABASE_URL."
            )
        entries = _entries_to_restore(connection, file)
        # Each try is one transaction. An analyst's object may need a role that is not here.
        while failure := _try(connection, file, entries):
            if failure.entry not in entries or _is_highgrounds(entries[failure.entry]):
                raise failure
            name = entries.pop(failure.entry).rpartition(" ")[0]  # without its owner
            left_out.append(f"{name}: {failure.cause}")
    with open_database().begin() as connection:
        run_script(connection, "analyze")  # a backup holds no statistics for the query planner
    return left_out


def _entries_to_restore(connection: Connection, file: Path) -> dict[str, str]:
    listing = run_program(connection, "pg_restore", "--list", str(file.absolute()))
    entries = dict(re.findall(r"(?m)^(\d+); \d+ \d+ (.*)", listing))
    if not any(each.startswith("TABLE highground_store migrations ") for each in entries.values()):
        raise InputError(f"{file} is not a backup of Highground's database.")
    skipped = tuple(execute(connection, "admin/catalog/not_to_restore").scalars())
    return {number: entry for number, entry in entries.items() if not entry.startswith(skipped)}


def _try(connection: Connection, file: Path, entries: dict[str, str]) -> ProgramError | None:
    with NamedTemporaryFile("w") as chosen:
        print(*entries, sep="\n", file=chosen, flush=True)
        # An empty name means the database that the environment names.
        target = ("--dbname=", f"--use-list={chosen.name}")
        try:
            run_program(connection, "pg_restore", *_OPTIONS, *target, str(file.absolute()))
        except ProgramError as failure:
            return failure
    return None


def _is_highgrounds(entry: str) -> bool:
    """An entry is its kind in capitals, its schema, its name and its owner."""
    schema, name, *_ = re.sub(r"^[A-Z ]+ ", "", entry).split()
    is_published = f"{schema}.{name}" in (*table_names(), *view_names())
    return is_published or schema in ("highground_store", "highground_gis") or name in _NEEDED
