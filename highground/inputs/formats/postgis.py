"""A layer that is a table or a view in the study's own database."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

import psycopg
from psycopg import sql

from highground.database.connection import connect, database_url
from highground.database.queries import script_of
from highground.errors import HighgroundError, InputError
from highground.inputs import limits

Connection = psycopg.Connection[tuple[Any, ...]]


def read_table(name: str, key: str) -> tuple[dict[str, list[Any]], list[str]]:
    """Every column's values, and the names of those that hold geometry, as hex EWKB."""
    with _reading(name, key) as (connection, table):
        columns = _ask(connection, "table_columns", table.as_string())
        count = sql.SQL("select count(*) from (select from {} limit {}) as counted")
        for (rows,) in connection.execute(count.format(table, limits.ROWS.most + 1)):
            limits.ROWS.enforce(rows, f"{name} holds at least", "Name a view of the region.")
        # Row numbers may serve as ids, so the order must not change from run to run.
        keys = [sql.Identifier(column) for column, _, is_key in columns if is_key]
        order = sql.SQL(", ").join(keys) if keys else sql.SQL("row(t.*)::text")
        query = sql.SQL("select * from {} as t order by {}").format(table, order)
        records = connection.execute(query).fetchall()
    values = {
        column: [float(row[at]) if isinstance(row[at], Decimal) else row[at] for row in records]
        for at, (column, _, _) in enumerate(columns)
    }
    return values, [column for column, is_geometry, _ in columns if is_geometry]


def table_hash(name: str, key: str) -> str:
    """The SHA-256 of a table's columns and rows, whatever order they are stored in."""
    with _reading(name, key) as (connection, table):
        columns = _ask(connection, "table_columns", table.as_string())
        digest = hashlib.sha256(repr(columns).encode())
        query = sql.SQL("select sha256(convert_to(row(t.*)::text, 'UTF8')) from {} as t order by 1")
        with connection.cursor(name="row_hashes") as cursor:
            cursor.itersize = 50_000
            for (row_hash,) in cursor.execute(query.format(table)):
                digest.update(row_hash)
    return digest.hexdigest()


def _ask(connection: Connection, query: str, name: str) -> list[tuple[Any, ...]]:
    script = script_of(f"admin/catalog/{query}").encode()
    return psycopg.RawCursor(connection).execute(script, [name]).fetchall()


@contextmanager
def _reading(name: str, key: str) -> Iterator[tuple[Connection, sql.Identifier]]:
    try:
        with connect(database_url()) as connection:
            connection.read_only = True
            if not (found := _ask(connection, "find_table", name)):
                raise InputError(
                    f"The database has no table {name}, which {key} table names. Write it as "
                    "schema.table, and check that HIGHGROUND_DATABASE_URL names its server."
                )
            yield connection, sql.Identifier(*found[0])
    except psycopg.OperationalError as error:
        raise HighgroundError(f"The database that holds {name} did not answer: {error}") from None
    except psycopg.Error as error:
        raise InputError(
            f"{name} cannot be read: {error.diag.message_primary}. "
            f"Fix the table or its permissions, or name another in {key} table."
        ) from None
