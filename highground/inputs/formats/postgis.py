"""A layer that is a table or a view in the study's own database."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

import psycopg
from psycopg import sql

from highground.database.connection import database_url
from highground.errors import HighgroundError, InputError
from highground.inputs import limits

Connection = psycopg.Connection[tuple[Any, ...]]

_FIND = """
    select n.nspname, c.relname
    from pg_class as c inner join pg_namespace as n on c.relnamespace = n.oid
    where c.relkind in ('r', 'v', 'm', 'p', 'f') and (
        %(name)s in (n.nspname || '.' || c.relname, c.oid::regclass::text)
        or (c.relname = %(name)s and pg_table_is_visible(c.oid))
    )
"""
_COLUMNS = """
    select a.attname, t.typname in ('geometry', 'geography'), a.attnum = any(i.indkey)
    from pg_attribute as a
    inner join pg_type as t on a.atttypid = t.oid
    left join pg_index as i on a.attrelid = i.indrelid and i.indisprimary
    where a.attrelid = %s::regclass and a.attnum > 0 and not a.attisdropped
    order by a.attnum
"""


def read_table(name: str, key: str) -> tuple[dict[str, list[Any]], list[str]]:
    """Every column's values, and the names of those that hold geometry, as hex EWKB."""
    with _reading(name, key) as (connection, table):
        columns = connection.execute(_COLUMNS, [table.as_string(connection)]).fetchall()
        count = sql.SQL("select count(*) from (select from {} limit {}) as counted")
        for (rows,) in connection.execute(count.format(table, limits.ROWS.most + 1)):
            limits.ROWS.enforce(rows, f"{name} holds at least", "Name a view of the region.")
        # Row numbers may serve as ids, so the order must not change from run to run.
        order: list[sql.Composable] = [
            sql.Identifier(column) for column, _, is_key in columns if is_key
        ]
        records = connection.execute(
            sql.SQL("select * from {} as t order by {}").format(
                table, sql.SQL(", ").join(order or [sql.SQL("row(t.*)::text")])
            )
        ).fetchall()
    values = {
        column: [float(row[at]) if isinstance(row[at], Decimal) else row[at] for row in records]
        for at, (column, _, _) in enumerate(columns)
    }
    return values, [column for column, is_geometry, _ in columns if is_geometry]


def table_hash(name: str, key: str) -> str:
    """The SHA-256 of a table's columns and rows, whatever order they are stored in."""
    with _reading(name, key) as (connection, table):
        columns = connection.execute(_COLUMNS, [table.as_string(connection)]).fetchall()
        digest = hashlib.sha256(repr(columns).encode())
        query = sql.SQL("select sha256(convert_to(row(t.*)::text, 'UTF8')) from {} as t order by 1")
        with connection.cursor(name="row_hashes") as cursor:
            cursor.itersize = 50_000
            for (row_hash,) in cursor.execute(query.format(table)):
                digest.update(row_hash)
    return digest.hexdigest()


@contextmanager
def _reading(name: str, key: str) -> Iterator[tuple[Connection, sql.Identifier]]:
    try:
        with psycopg.connect(database_url()) as connection:
            connection.read_only = True
            found = connection.execute(_FIND, {"name": name}).fetchone()
            if found is None:
                raise InputError(
                    f"The database has no table {name}, which {key} table names. Write it as "
                    "schema.table, and check that HIGHGROUND_DATABASE_URL names its server."
                )
            yield connection, sql.Identifier(*found)
    except psycopg.OperationalError as error:
        raise HighgroundError(f"The database that holds {name} did not answer: {error}") from None
    except psycopg.Error as error:
        raise InputError(
            f"{name} cannot be read: {error.diag.message_primary}. "
            f"Fix the table or its permissions, or name another in {key} table."
        ) from None
