"""Back up through pg_dump, and restore through pg_restore, as a login that need not be a superuser.

Both lift the server's timeouts themselves. A restore brings back all that is Highground's or
nothing, and all else that this server can take.
"""

import os
import re
import shutil
import subprocess
from pathlib import Path
from tempfile import NamedTemporaryFile, TemporaryFile
from typing import IO, NamedTuple

from sqlalchemy import Connection

from highground.atomic import replacing, unwritable
from highground.database.binaries import EXTENSIONS, find_client
from highground.database.connection import driver, open_database, open_unmigrated
from highground.database.migrations import schema_version, table_names
from highground.database.queries import execute, run_script
from highground.database.session import check_may_write, libpq_variables
from highground.database.views import view_names
from highground.database.working_schemas import dependents
from highground.errors import HighgroundError, InputError

# These belong to the server that the backup came from.
_OPTIONS = (
    *("--no-owner", "--no-privileges", "--no-tablespaces", "--no-security-labels"),
    *("--no-publications", "--no-subscriptions", "--single-transaction", "--verbose"),
)
_NEEDED = ("highground", "highground_store", *EXTENSIONS)


class Backup(NamedTuple):
    unreadable: list[str]  # left out, since this login may not read them
    on_working_tables: list[str]  # analysts' objects, for which it holds those tables too


class ProgramError(HighgroundError):
    """pg_dump or pg_restore failed. `entry` is the number of the object that it was restoring."""

    def __init__(self, program: str, log: str) -> None:
        errors = re.search(rf"(?ms)^{program}: error: (.*)", log)
        self.cause = (errors[1] if errors else log).partition("\n")[0].rpartition("ERROR:  ")[2]
        self.entry = next(iter(re.findall(r"from TOC entry (\d+);", log)), "")
        reason = f"{program} failed:\n{errors[0] if errors else log}".strip()
        if wanted := re.search(r'type "?(.+)\.(?:geometry|raster)"? does not exist', log):
            reason = (
                f"the backup needs PostGIS in the schema {wanted[1]}, and this database has it in "
                "another. Restore into a database that has the extensions in that schema."
            )
        super().__init__(f"nothing was changed, because {reason}")


def back_up(file: Path) -> Backup:
    """Write the database as it is, without an upgrade, to a file that only its owner can read."""
    if file.exists() and file.stat().st_size and not is_backup(file):
        raise InputError(f"{file} exists, and is not a backup. Choose another name.")
    # The dump has no name until it is whole, so a backup that is killed leaves nothing behind.
    with unwritable(file), TemporaryFile(dir=file.parent) as dump:
        with open_unmigrated().connect() as connection:
            backup = _dump(connection, dump)
        dump.seek(0)
        with replacing(file) as draft:
            draft.touch(0o600)
            with draft.open("wb") as copy:
                shutil.copyfileobj(dump, copy)
                copy.flush()
                os.fsync(copy.fileno())
    return backup


def _dump(connection: Connection, out: IO[bytes]) -> Backup:
    if not schema_version(connection):
        raise InputError("Highground has never run in this database. Nothing was written.")
    unreadable = execute(connection, "admin/catalog/unreadable").all()
    if any(re.match(r"highground(_store)?(\.|$)", each.name) for each in unreadable):
        raise HighgroundError(
            "this login may not read all of Highground's tables, so nothing was written. "
            "Put the login that owns the database in HIGHGROUND_DATABASE_URL."
        )
    working = execute(connection, "admin/prune/working_schemas").scalars().all()
    used = {schema: dependents(connection, schema) for schema in working}
    left_out = [
        *(f"--exclude-{each.kind}={each.name}" for each in unreadable),
        *(f"--exclude-schema={schema}*" for schema in working if not used[schema]),
    ]
    run_program(connection, "pg_dump", "--format=custom", *left_out, out=out)
    users = [name for names in used.values() for name in names]
    return Backup([each.name for each in unreadable], users)


def is_backup(file: Path) -> bool:
    """Whether it starts as a file of pg_dump does."""
    try:
        with file.open("rb") as content:
            return content.read(5) == b"PGDMP"
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}.") from None


def run_program(
    connection: Connection, program: str, *arguments: str, out: IO[bytes] | None = None
) -> str:
    """Run it on the connection's database. Returns its output, unless that goes to `out`."""
    session = driver(connection)
    version = session.info.server_version // 10_000
    if (path := find_client(program, version)) is None:
        raise HighgroundError(
            f"this needs {program} of PostgreSQL {version} or later. Install PostgreSQL's client "
            "programs, and put their folder on the PATH."
        )
    variables = libpq_variables(session) | {"PGPASSWORD": session.info.password}
    connection.rollback()  # no transaction stays open while the program works
    result = subprocess.run(
        [path, "--no-password", *arguments],
        env=os.environ | variables | {"LC_ALL": "C"},  # its messages are read
        stdout=out or subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        errors="replace",
    )
    if result.returncode:
        raise ProgramError(program, result.stderr)
    return result.stdout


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
