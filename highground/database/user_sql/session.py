"""Run a user's statements in a session of their own, under the guard."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from tempfile import TemporaryFile
from typing import TextIO

import psycopg
from psycopg.errors import InsufficientPrivilege, ReadOnlySqlTransaction
from psycopg.pq import TransactionStatus
from sqlalchemy import Connection, Engine

from highground.database.connection import database_failure, driver
from highground.database.queries import run_script
from highground.database.user_sql.guard import Guard
from highground.database.user_sql.statements import Statement, split
from highground.database.user_sql.streaming import stream
from highground.database.working_schemas import search_first
from highground.errors import InputError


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
