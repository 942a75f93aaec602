"""A study's two working schemas, Highground's and the analyst's, and the locks that guard them."""

import hashlib
import itertools
import time
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection, Engine, text

from highground.database.connection import open_database
from highground.database.queries import execute, run_script
from highground.database.session import check_may_write
from highground.events import say

_ANALYSES = "hashtext('highground analyses'), 0"


def work_schema(study_name: str) -> str:
    """The study's working schema. A hash, so that the user's text never becomes SQL or Jinja."""
    return f"highground_work_{hashlib.sha256(study_name.encode()).hexdigest()[:12]}"


def lock_study(connection: Connection, study_name: str) -> bool:
    """Take the study's lock, for as long as `connection` lives. Returns whether it had to wait."""
    name = {"name": work_schema(study_name)}
    with connection.begin():
        try_lock = text("select pg_try_advisory_lock(hashtextextended(:name, 0))")
        if must_wait := not connection.scalar(try_lock, name):
            say(f"Another run of {study_name} is under way. Waiting for it to end.")
            connection.execute(text("select pg_advisory_lock(hashtextextended(:name, 0))"), name)
        execute(connection, "admin/locks/end_stray_queries", **name)
    return must_wait


@contextmanager
def kept_from_pruning(engine: Engine | None = None) -> Iterator[Connection]:
    """For an analysis, which reads stored runs and publishes later. Refuses a read-only login."""
    with (engine or open_database()).connect() as connection:
        check_may_write(connection)
        connection.execute(text(f"select pg_advisory_lock_shared({_ANALYSES})"))
        connection.commit()
        yield connection


def lock_out_analyses(connection: Connection) -> None:
    """Wait until none is under way. It does not queue, as new ones would then wait behind it."""
    for attempt in itertools.count():
        with connection.begin():
            if connection.scalar(text(f"select pg_try_advisory_lock({_ANALYSES})")):
                return
        if not attempt:
            say("An analysis is under way. Waiting for it to end.")
        time.sleep(0.2)


def search_first(connection: Connection, schema: str) -> None:
    execute(connection, "admin/locks/search_first", schema=schema)


def dependents(connection: Connection, schema: str) -> dict[str, str | None]:
    """What analysts have built on the schemas whose names start so. A view comes with its query."""
    found = execute(connection, "admin/catalog/dependents")
    return {row.name: row.query for row in found if row.schema_name.startswith(schema)}


def drop_working_schemas(
    connection: Connection, schema: str, *, only_own: bool = False
) -> list[str]:
    """Drop both, or the analyst's, which dbt names. Returns a warning for each dependent."""
    schemas = [f"{schema}_own"] if only_own else [schema, f"{schema}_own"]
    warnings = [
        f"{name} was dropped, with all that used it, because a refresh replaces the working tables "
        "that it was built on. Build on the schema highground, or make it a model in [dbt] path."
        + (f" Its query was: {' '.join(query.split())}" if query else "")
        for name, query in dependents(connection, schemas[0]).items()
    ]
    run_script(connection, f"drop schema if exists {', '.join(schemas)} cascade")
    return warnings


def has_working_tables(connection: Connection, schema: str) -> bool:
    """False before a study's first run, and after a prune or a restore."""
    return bool(connection.scalar(text("select to_regclass(:t)"), {"t": f"{schema}.built"}))


def built_fingerprint(connection: Connection, schema: str) -> str | None:
    """The fingerprint of the risks whose marts were last built and tested there, if any."""
    if not has_working_tables(connection, schema):
        return None
    return run_script(connection, f"select fingerprint from {schema}.built").scalar()


def marts_stamp(connection: Connection, schema: str) -> str:
    """A hash that changes whenever one of the marts, or a table that they are made from, does.

    It asks which transactions wrote the rows, so it holds whoever made the change, and however.
    """
    digest = hashlib.sha256()
    for table in execute(connection, "pipeline/risk/stamped_tables", schema=schema).all():
        writers = f"select cast(xmin as text), count(*) from {table.name} group by xmin order by 1"
        digest.update(repr((table, run_script(connection, writers).all())).encode())
    return digest.hexdigest()


def marts_are_untouched(connection: Connection, schema: str) -> bool:
    """Whether the marts are still the very rows that were tested."""
    stamp = run_script(connection, f"select stamp from {schema}.built").scalar()
    return stamp == marts_stamp(connection, schema)
