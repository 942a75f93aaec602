"""Connect to the server that HIGHGROUND_DATABASE_URL names, or else to the private cluster."""

import os
import re
from functools import cache
from typing import Any, cast

import psycopg
from psycopg.conninfo import conninfo_to_dict, make_conninfo
from sqlalchemy import Connection, Engine, NullPool, create_engine
from sqlalchemy.exc import DBAPIError

from highground.database.cluster import Cluster
from highground.database.migrations import migrate
from highground.errors import InputError
from highground.home import home

# Compiling and parallel plans cost these queries more than they save, and parallel sums would
# differ in their last digits from run to run.
SESSION_OPTIONS = "-c jit=off -c max_parallel_workers_per_gather=0 -c work_mem=64MB"


def named_url() -> str | None:
    """HIGHGROUND_DATABASE_URL, as libpq takes it."""
    url = os.environ.get("HIGHGROUND_DATABASE_URL")
    if not url:
        return None
    url = re.sub(r"^postgresql\+\w+://", "postgresql://", url)
    try:
        parts = conninfo_to_dict(url)
    except psycopg.ProgrammingError:
        parts = None
    # libpq's own complaints would repeat the URL, password and all.
    if parts is None or re.search(r".@", str(parts.get("host"))) or _has_bad_port(parts):
        raise InputError(
            "HIGHGROUND_DATABASE_URL is not a PostgreSQL URL. Write it as "
            "postgresql://USER:PASSWORD@HOST:PORT/DATABASE, with signs such as @ and / in the "
            "password percent-encoded."
        )
    return url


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


def open_database(*, repair: bool = False) -> Engine:
    """An engine on the database in use, with its schema brought up to date."""
    engine = _engine(database_url())
    with engine.begin() as connection:
        migrate(connection, repair=repair)
    return engine


def driver(connection: Connection) -> psycopg.Connection[Any]:
    """The psycopg connection beneath SQLAlchemy's, inside its transaction: for COPY."""
    if not connection.in_transaction():
        connection.begin()
    return cast(psycopg.Connection[Any], connection.connection.driver_connection)


def database_failure(error: BaseException) -> str | None:
    """What the server or driver said, if `error` came from either, without the statement."""
    cause = error.orig if isinstance(error, DBAPIError) else error
    if not isinstance(cause, psycopg.Error):
        return None
    return (cause.diag.message_primary or str(cause)).strip()


def _has_bad_port(parts: dict[str, Any]) -> bool:
    return not re.fullmatch(r"[\d,]*", str(parts.get("port", "")))


@cache
def _engine(url: str) -> Engine:
    given = conninfo_to_dict(url)
    options = f"{SESSION_OPTIONS} {given.get('options') or os.environ.get('PGOPTIONS', '')}"
    defaults: dict[str, Any] = {
        "application_name": "highground",
        "connect_timeout": 20,
        # A server that vanishes without a word is given up after two minutes, not two hours.
        "keepalives_idle": 60,
        "keepalives_interval": 10,
        "keepalives_count": 6,
    }
    conninfo = make_conninfo("", **{**defaults, **given, "options": options.strip()})
    # The URL stays out of SQLAlchemy, so that no repr or log line can show the password.
    return create_engine(
        "postgresql+psycopg://",
        creator=lambda: psycopg.connect(conninfo, client_encoding="utf8"),
        poolclass=NullPool,
        use_native_hstore=False,
    )
