"""Run the SQL files of `sql/`. Values are always bound, never pasted into the text."""

import logging
import re
import time
from functools import cache
from importlib.resources import files
from typing import Any, TypeVar

from sqlalchemy import Connection, CursorResult, TextClause, text

_log = logging.getLogger(__name__)
_Typed = TypeVar("_Typed")


def execute(connection: Connection, name: str, /, **values: Any) -> CursorResult[Any]:
    """Run each statement of `sql/NAME.sql`, and return the last one's result."""
    started = time.perf_counter()
    for statement in _statements(name):
        result = connection.execute(statement, values)
    _log.debug("sql/%s.sql took %.3f s", name, time.perf_counter() - started)
    return result


def rows_as(kind: type[_Typed], connection: Connection, name: str, **values: Any) -> list[_Typed]:
    """The rows of `sql/NAME.sql` as named tuples, each field from the column of its name."""
    rows, names = execute(connection, name, **values).mappings(), list(kind.__annotations__)
    return [kind(*(row[column] for column in names)) for row in rows]


def run_script(connection: Connection, script: str) -> CursorResult[Any]:
    """Run SQL as it is written: it may hold several statements, and takes no values."""
    return connection.exec_driver_sql(script, execution_options={"no_parameters": True})


def script_of(name: str) -> str:
    return files("highground.sql").joinpath(f"{name}.sql").read_text(encoding="utf-8")


@cache
def _statements(name: str) -> list[TextClause]:
    without_comments = re.sub(r"(?m)^\s*--.*$", "", script_of(name))
    return [text(part) for part in re.split(r"(?m);$", without_comments) if part.strip()]
