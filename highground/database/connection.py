"""Connect to the server that HIGHGROUND_DATABASE_URL names, or else to the private cluster."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial
from typing import Any, cast

import psycopg
from psycopg.conninfo import conninfo_to_dict, make_conninfo
from sqlalchemy import Connection, Engine, NullPool, create_engine
from sqlalchemy.exc import DBAPIError

from highground.database.cluster import Cluster
from highground.database.migrations import migrate, usable_extensions
from highground.database.session import (
    Session,
    check_may_write,
    refuse_shared_sessions,
    set_up_script,
)
from highground.errors import InputError
from highground.home import home

_DEFAULTS: dict[str, Any] = {
    "application_name": "highground",
    "connect_timeout": 20,
    # A server that vanishes without a word is given up after two minutes, not two hours.
    "keepalives_idle": 60,
    "keepalives_interval": 10,
    "keepalives_count": 6,
}


def named_url() -> str | None:
    """HIGHGROUND_DATABASE_URL, as libpq takes it."""
    if not (url := os.environ.get("HIGHGROUND_DATABASE_URL")):
        return None
    url = re.sub(r"^postgresql\+\w+://", "postgresql://", url)
    with suppress(psycopg.ProgrammingError):  # libpq's own complaints would repeat the password
        parts = conninfo_to_dict(url)
        is_port = re.fullmatch(r"[\d,]*", str(parts.get("port", "")))
        if is_port and not re.search(r".@", str(parts.get("host"))):
            return url
    raise InputError(
        "HIGHGROUND_DATABASE_URL is not a PostgreSQL URL. Write it as "
        "postgresql://USER:PASSWORD@HOST:PORT/DATABASE, with signs such as @ and / in the "
        "password percent-encoded."
    )


def database_url() -> str:
    """The URL of the database in use. Starts the private cluster if that is the one."""
    if url := named_url():
        return url
    cluster = Cluster(home())
    cluster.start()
    return cluster.url


def without_password(url: str) -> str:
    """The same address, fit to print."""
    parts = conninfo_to_dict(url)
    secrets = [parts.pop(key, None) for key in ("password", "sslpassword")]
    return make_conninfo("", **parts) if any(secrets) else url


def connect(url: str, retries: int = 2) -> Session:
    """A connection with Highground's settings. It does not look at the schema."""
    session = psycopg.connect(_conninfo(url), autocommit=True)
    try:
        session.execute(set_up_script(session).encode())
    except psycopg.OperationalError:
        # A pooler may hand over a session just as the server ends it for being idle.
        session.close()
        if not retries:
            raise
        return connect(url, retries - 1)
    session.autocommit = False
    return session


def open_database(*, repair: bool = False, write: bool = False) -> Engine:
    """An engine on the database in use, with its schema brought up to date.

    With `write`, a read-only login is refused.
    """
    engine = open_unmigrated()
    with engine.begin() as connection:
        if write:
            check_may_write(connection)
        migrate(connection, repair=repair)
    return engine


def open_unmigrated() -> Engine:
    """An engine on the database in use, whatever state its schema is in."""
    return _engine(database_url())


@contextmanager
def reading_results() -> Iterator[Connection]:
    """A connection that sees one state of the database, whatever is published or pruned later."""
    with open_database().connect() as connection:
        connection.execution_options(isolation_level="REPEATABLE READ")
        usable_extensions(connection)
        yield connection


def driver(connection: Connection) -> Session:
    """The psycopg connection beneath SQLAlchemy's, inside its transaction: for COPY."""
    if not connection.in_transaction():
        connection.begin()
    return cast(Session, connection.connection.driver_connection)


def database_failure(error: BaseException) -> str | None:
    """What the server or driver said, if `error` came from either, without the statement."""
    cause = error.orig if isinstance(error, DBAPIError) else error
    if not isinstance(cause, psycopg.Error):
        return None
    return (cause.diag.message_primary or str(cause)).strip()


@cache
def _conninfo(url: str) -> str:
    """The URL with its defaults, once it is known to give sessions that are the client's alone."""
    conninfo = make_conninfo("", **_DEFAULTS | conninfo_to_dict(url) | {"client_encoding": "utf8"})
    refuse_shared_sessions(conninfo)
    return conninfo


@cache
def _engine(url: str) -> Engine:
    # The URL stays out of SQLAlchemy, so that no repr or log line can show the password.
    creator = partial(connect, url)
    return create_engine(
        "postgresql+psycopg://", creator=creator, poolclass=NullPool, use_native_hstore=False
    )
