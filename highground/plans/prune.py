"""Delete a study's old runs and snapshots, and the flood tiles and networks only they needed."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Engine, Row, text

from highground.database.locks import lock_study, search_first, work_schema
from highground.database.queries import execute


def stored_studies(engine: Engine) -> list[str]:
    """Every study that takes up room, those whose runs all failed included."""
    with engine.connect() as connection:
        return list(execute(connection, "prune/studies").scalars())


def prune(
    engine: Engine, study: str, *, keep: int = 0, days: int = 0, delete: bool = False
) -> Sequence[Row[Any]]:
    """What is neither among the newest `keep` results nor younger than `days`: kind, id and time.

    With `delete`, it is deleted, in one transaction. The latest plan and snapshot always stay.
    """
    with engine.connect() as connection:
        if delete:
            lock_study(connection, study)
        with connection.begin():
            old = execute(connection, "prune/choose", study=study, keep=keep, days=days).all()
            if delete:
                _delete(connection, study, old)
    return old


def _delete(connection: Connection, study: str, old: Sequence[Row[Any]]) -> None:
    def ids(kind: str) -> list[int]:
        return [row.id for row in old if row.kind == kind]

    execute(
        connection,
        "prune/delete",
        sweeps=ids("sweep"),
        comparisons=ids("comparison"),
        why_nots=ids("why-not"),
        runs=ids("run"),
        snapshots=ids("snapshot"),
    )
    execute(connection, "publish/discard_unused", study=study)
    schema = work_schema(study)
    if connection.scalar(text("select to_regclass(:table)"), {"table": f"{schema}.built"}):
        search_first(connection, schema)
        execute(connection, "prune/unmark")
