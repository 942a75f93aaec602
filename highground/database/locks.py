"""One run of a study at a time, and the private schema that the run works in."""

import hashlib

from sqlalchemy import Connection, text

from highground.terminal import say


def work_schema(study_name: str) -> str:
    """The study's working schema. A hash, so that the user's text never becomes SQL or Jinja."""
    return f"highground_work_{hashlib.sha256(study_name.encode()).hexdigest()[:12]}"


def lock_study(connection: Connection, study_name: str) -> None:
    """Wait for the study's lock, and hold it for as long as `connection` lives."""
    name = {"name": work_schema(study_name)}
    with connection.begin():
        if not connection.scalar(
            text("select pg_try_advisory_lock(hashtextextended(:name, 0))"), name
        ):
            say(f"Another run of {study_name} is under way. Waiting for it to end.")
            connection.execute(text("select pg_advisory_lock(hashtextextended(:name, 0))"), name)
        # A killed run's queries can outlive it, and would still be writing to the schema.
        connection.execute(
            text(
                "select pg_terminate_backend(pid, 10000) from pg_stat_activity where "
                "application_name = :name and usename = session_user and datname = current_database()"
            ),
            name,
        )


def search_first(connection: Connection, schema: str) -> None:
    """Put `schema` at the head of this session's search path."""
    connection.execute(
        text(
            "select set_config('search_path', "
            "quote_ident(:schema) || ', ' || current_setting('search_path'), false)"
        ),
        {"schema": schema},
    )
