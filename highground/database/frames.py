import io
from typing import Any

import pandas as pd
import pyarrow as pa
import shapely
from psycopg import postgres, sql
from pyarrow import csv
from sqlalchemy import Connection, text

from highground.database.connection import driver
from highground.database.queries import script_of

_ROWS_AT_ONCE = 50_000
_ARROW_TYPES = {
    postgres.types["bool"].oid: pa.bool_(),
    postgres.types["int4"].oid: pa.int64(),
    postgres.types["float8"].oid: pa.float64(),
    postgres.types["text"].oid: pa.string(),
}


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


def read_frame(connection: Connection, name: str, /, **values: Any) -> pd.DataFrame:
    """The rows of `sql/NAME.sql`."""
    return query_frame(connection, script_of(name), **values)


def query_frame(connection: Connection, query: str, /, **values: Any) -> pd.DataFrame:
    """COPY the rows of a query, whose columns are booleans, numbers and text, into a frame."""
    statement = str(text(query).compile(connection))
    rows = io.BytesIO()
    with driver(connection).cursor() as cursor:
        columns = cursor.execute(f"{statement} limit 0", values).description or ()
        types = {column.name: _ARROW_TYPES[column.type_code] for column in columns}
        with cursor.copy(f"copy ({statement}) to stdout (format csv, header)", values) as copy:
            rows.writelines(copy)
    rows.seek(0)
    table = csv.read_csv(
        rows,
        parse_options=csv.ParseOptions(newlines_in_values=True, ignore_empty_lines=False),
        # The server's types, so that the id "007" stays text and the id "NA" is not missing.
        convert_options=csv.ConvertOptions(
            column_types=types,
            null_values=[""],
            strings_can_be_null=True,
            quoted_strings_can_be_null=False,
            true_values=["t"],
            false_values=["f"],
        ),
    )
    return pd.DataFrame(table.to_pandas())


def copy_layer(connection: Connection, table: str, layer: pd.DataFrame, srid: int) -> None:
    """The column `geometry` goes to the table's `geom`."""
    shapes = shapely.set_srid(layer["geometry"].to_numpy(), srid)
    geom = shapely.to_wkb(shapes, hex=True, include_srid=True)
    copy_frame(connection, table, layer.drop(columns="geometry").assign(geom=geom))
