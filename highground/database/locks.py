"""One run of a study at a time, and the private schema that the run works in."""

import hashlib
import itertools
import time
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection, Engine, text

from highground.database.connection import open_database
from highground.database.queries import execute
from highground.database.rights import check_may_write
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
