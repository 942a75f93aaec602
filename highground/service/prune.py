"""Delete a study's old runs, snapshots and refreshes, what only they needed, and working tables."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, Engine, Row, text

from highground.database.queries import execute
from highground.database.working_schemas import (
    dependents,
    drop_working_schemas,
    lock_out_analyses,
    lock_study,
    work_schema,
)

# What admin/prune/delete.sql calls the ids of each kind.
_KINDS = {"refresh": "refreshes", "why-not": "why_nots", "stress test": "stresses"}
_KINDS |= {kind: f"{kind}s" for kind in ("sweep", "comparison", "run", "snapshot")}


class WorkingTables(NamedTuple):
    """Those of one study. They stay while any of an analyst's objects is built on them."""

    bytes: int
    used_by: list[str]


def stored_studies(engine: Engine) -> list[str]:
    with engine.connect() as connection:
        return list(execute(connection, "admin/prune/studies").scalars())


def prune(
    engine: Engine, study: str, *, keep: int = 0, days: int = 0, delete: bool = False
) -> Sequence[Row[Any]]:
    """What is neither among the newest `keep` results nor younger than `days`: kind, id and time.

    With `delete`, it is deleted, in one transaction. The latest plan and snapshot always stay.
    """
    with engine.connect() as connection:
        if delete:
            lock_out_analyses(connection)
            lock_study(connection, study)
        with connection.begin():
            limits = {"study": study, "keep": keep, "days": days}
            old = [*execute(connection, "admin/prune/choose", **limits)]
            runs = [row.id for row in old if row.kind == "run"]
            old += execute(connection, "admin/prune/choose_refreshes", runs=runs, **limits)
            if delete:
                ids = {key: [r.id for r in old if r.kind == kind] for kind, key in _KINDS.items()}
                execute(connection, "admin/prune/delete", **ids)
                execute(connection, "pipeline/publish/discard_unused", study=study)
                _drop_unless_used(connection, work_schema(study))
    return old


def working_tables(engine: Engine) -> dict[str, WorkingTables]:
    """By the name of their schema."""
    with engine.connect() as connection:
        return {
            row.name: WorkingTables(row.bytes, list(dependents(connection, row.name)))
            for row in execute(connection, "admin/prune/working_schemas").all()
        }


def drop_if_idle(engine: Engine, schema: str) -> bool:
    """Drop a working schema whose study is unknown, unless that study's first run is under way."""
    with engine.begin() as connection:
        try_lock = text("select pg_try_advisory_xact_lock(hashtextextended(:name, 0))")
        if is_idle := bool(connection.scalar(try_lock, {"name": schema})):
            _drop_unless_used(connection, schema)
    return is_idle


def _drop_unless_used(connection: Connection, schema: str) -> None:
    if not dependents(connection, schema):
        drop_working_schemas(connection, schema)
