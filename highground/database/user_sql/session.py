"""Run a user's statements in a session of their own, which may not change Highground's objects.

The guard does not read the SQL. It asks the server what the SQL did, so a change made inside a
function, a trigger, a `with` clause or a cascade counts like any other.
"""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from tempfile import TemporaryFile
from typing import TextIO

import psycopg
from psycopg.errors import InsufficientPrivilege, ReadOnlySqlTransaction
from psycopg.pq import TransactionStatus
from sqlalchemy import Connection, Engine, text

from highground.database.connection import database_failure, driver
from highground.database.migrations import table_names
from highground.database.queries import execute, run_script
from highground.database.user_sql.statements import Statement, split
from highground.database.user_sql.streaming import stream
from highground.database.views import view_names
from highground.database.working_schemas import search_first
from highground.errors import InputError
from highground.wording import listed


class Guard:
    """Watches one transaction. That must be `repeatable read`, to see no changes but its own."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        # Users keep tables and views of their own in the schema highground too.
        own = (name.partition(".") for name in (*table_names(), *view_names()))
        self._published = [name for schema, _, name in own if schema == "highground"]
        self._sequences = self._restoring_statements()
        connection.commit()  # reading a sequence takes the same lock as writing it
        self._before = self._definitions()

    def check_rows(self) -> None:
        """Refuse a write to a table or sequence. No write can be made without a lock on it."""
        locked = set(execute(self._connection, "admin/guard/write_locks").scalars())
        if locked & self._sequences.keys():
            now = self._restoring_statements()
            locked -= {oid for oid in now if now[oid] == self._sequences.get(oid)}
        if names := {name for oid, name, _ in self._before if oid in locked}:
            self._connection.rollback()
            # A rollback does not undo `setval`, and ids given twice would stop every later run.
            for oid in locked & self._sequences.keys():
                run_script(self._connection, self._sequences[oid])
            raise _refusal(names)

    def check_all(self) -> None:
        """Also refuse changed definitions, comments and rights. Call it just before a commit."""
        # Else deferred triggers and held cursors would run during the commit, after the check.
        run_script(self._connection, "set constraints all immediate; close all")
        self.check_rows()
        if not self._connection.scalar(text("select pg_current_xact_id_if_assigned()")):
            return
        if changed := self._before ^ self._definitions():
            raise _refusal({name for _, name, _ in changed})

    def _definitions(self) -> set[tuple[int, str, str]]:
        rows = execute(self._connection, "admin/guard/definitions", published=self._published)
        return {(row.oid, row.name, row.versions) for row in rows}

    def _restoring_statements(self) -> dict[int, str]:
        rows = execute(self._connection, "admin/guard/sequences")
        return {row.oid: row.restoring for row in rows}


def _refusal(names: set[str]) -> InputError:
    return InputError(
        f"this would change Highground's own {listed(sorted(names))}, so it was undone. "
        "You may make and change tables and views of your own. To delete old runs, use "
        "`highground prune`. If you do mean this change, add --allow-changes."
    )


def run_sql(engine: Engine, script: str, out: TextIO, *, allow_changes: bool = False) -> None:
    """Run `script` as one transaction, and write its last result to `out`, in little memory."""
    statements = list(split(script))
    try:
        if len(statements) == 1:
            # A read can print as it goes, and stop early: there is nothing to commit.
            with suppress(ReadOnlySqlTransaction):
                _run(engine, statements, out, read_only=True, guarded=not allow_changes)
                return
        # The result of a write is shown only once it is committed.
        with TemporaryFile("w+", encoding="utf-8", errors="surrogateescape", newline="") as held:
            _run(engine, statements, held, read_only=False, guarded=not allow_changes)
            held.seek(0)
            shutil.copyfileobj(held, out)
    except (InsufficientPrivilege, ReadOnlySqlTransaction) as error:
        raise InputError(f"{database_failure(error)}. This login may not do that.") from None
    except psycopg.OperationalError:  # the server's trouble, not the query's
        raise
    except psycopg.DatabaseError as error:
        hint = error.diag.message_hint or ""
        raise InputError(f"{database_failure(error)}. {hint}".strip()) from None


def _run(
    engine: Engine, statements: Sequence[Statement], out: TextIO, *, read_only: bool, guarded: bool
) -> None:
    with _session(engine, read_only) as connection:
        guard = _begin(connection, guarded)
        for statement in statements:
            if guard and statement.ends_transaction:
                guard.check_all()
            stream(driver(connection), statement.text, out, rows=statement is statements[-1])
            if statement.ends_transaction:
                guard = _begin(connection, guarded)
            elif guard:
                guard.check_rows()
        if guard:
            guard.check_all()
        driver(connection).commit()


@contextmanager
def _session(engine: Engine, read_only: bool) -> Iterator[Connection]:
    with engine.connect() as connection:
        search_first(connection, "highground")
        # Highground's own work ignores a server's time limits. A user's query must not.
        run_script(connection, "reset statement_timeout; reset lock_timeout")
        connection.commit()
        session = driver(connection)
        session.prepare_threshold = None  # the user may deallocate what psycopg has prepared
        session.isolation_level = psycopg.IsolationLevel.REPEATABLE_READ
        session.read_only = read_only or None
        try:
            yield connection
        finally:
            if session.info.transaction_status == TransactionStatus.ACTIVE:
                with suppress(psycopg.Error):
                    session.cancel_safe(timeout=5)
                connection.invalidate()


def _begin(connection: Connection, guarded: bool) -> Guard | None:
    run_script(connection, "select")  # psycopg starts a transaction if there is none
    return Guard(connection) if guarded else None
