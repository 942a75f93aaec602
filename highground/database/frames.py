"""Move DataFrames into and out of tables."""

from typing import Any

import pandas as pd
from psycopg import postgres, sql
from sqlalchemy import Connection, text

from highground.database.connection import driver

_ROWS_AT_ONCE = 50_000
_FLOAT: object = postgres.types["float8"].oid


def copy_frame(connection: Connection, table: str, frame: pd.DataFrame) -> None:
    """COPY a frame into the columns of the same names. Missing values become nulls."""
    statement = sql.SQL("copy {} ({}) from stdin").format(
        sql.Identifier(*table.split(".")), sql.SQL(", ").join(map(sql.Identifier, frame.columns))
    )
    with driver(connection).cursor() as cursor, cursor.copy(statement) as copy:
        for start in range(0, len(frame), _ROWS_AT_ONCE):
            chunk = frame.iloc[start : start + _ROWS_AT_ONCE]
            for row in chunk.astype(object).where(chunk.notna(), None).to_numpy().tolist():
                copy.write_row(row)


def read_frame(connection: Connection, query: str, /, **values: Any) -> pd.DataFrame:
    """A query's rows. Floats stay floats, even when the column is empty or wholly null."""
    with connection.execute(text(query), values) as result:
        cursor = result.cursor
        floats = [column[0] for column in cursor.description or () if column[1] == _FLOAT]
        frame = pd.DataFrame.from_records(cursor.fetchall(), columns=list(result.keys()))
    return frame.astype(dict.fromkeys(floats, "float64"))
