"""What a published plan leaves unsafe, and what else its reader should know."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row

from highground.database.queries import execute


def dangers_of(connection: Connection, run_id: int) -> dict[str, Row[Any]]:
    """The run's rows of highground.run_dangers, by their codes."""
    return {row.code: row for row in execute(connection, "results/dangers", run_id=run_id)}


def notices_of(connection: Connection, run_id: int) -> Sequence[Row[Any]]:
    """The run's accepted doubts, decisions and notes."""
    return execute(connection, "results/notices", run_id=run_id).all()
