"""What each of Highground's database sessions needs, whatever the server's defaults are.

It is all set after connecting, because PgBouncer refuses settings that are sent at start-up.
"""

import re
from typing import Any

import psycopg
from psycopg import pq
from sqlalchemy import Connection

from highground.database.queries import execute, script_of
from highground.errors import HighgroundError, InputError

Session = psycopg.Connection[Any]

_SETTINGS = {
    # One query can take minutes, and a session holds the study's lock while SCIP works.
    "statement_timeout": "0",
    "transaction_timeout": "0",
    "lock_timeout": "0",
    "idle_in_transaction_session_timeout": "0",
    "idle_session_timeout": "0",
    # Else a killed run's queries go on to their end, and a lost machine keeps its lock for hours.
    "client_connection_check_interval": "1s",
    "tcp_keepalives_idle": "60",
    "tcp_keepalives_interval": "10",
    "tcp_keepalives_count": "6",
    # Compiling and parallel plans cost these queries more than they save, and parallel sums would
    # differ in their last digits from run to run.
    "jit": "off",
    "max_parallel_workers_per_gather": "0",
    "work_mem": "64MB",
}
# Only PostgreSQL 17 and later know the first, and a server on Windows refuses the second.
_NOT_ON_EVERY_SERVER = ("transaction_timeout", "client_connection_check_interval")
_IF_POSSIBLE = (
    "do $$ begin {} exception when undefined_object or invalid_parameter_value then end $$;"
)


def set_up_script(session: Session) -> str:
    """The SQL that prepares a session. What the user's `options` or PGOPTIONS set is left alone."""
    users_own = re.findall(r"(?:-c\s*|--)([\w-]+)=", session.info.options.lower())
    left_alone = {name.replace("-", "_") for name in users_own}
    statements = [
        (_IF_POSSIBLE if name in _NOT_ON_EVERY_SERVER else "{}").format(f"set {name} = '{value}';")
        for name, value in _SETTINGS.items()
        if name not in left_alone
    ]
    return "\n".join([*statements, script_of("admin/catalog/search_extensions")])


def libpq_variables(session: Session) -> dict[str, str]:
    """The environment variables that lead another program to this database. No password."""
    given = session.info.get_parameters()
    variables = {
        option.envvar.decode(): given[option.keyword.decode()]
        for option in pq.Conninfo.get_defaults()
        if option.envvar and option.keyword.decode() in given
    }
    return variables | {
        "PGHOST": session.info.host,
        "PGPORT": str(session.info.port),
        "PGUSER": session.info.user,
        "PGDATABASE": session.info.dbname,
    }


def refuse_shared_sessions(conninfo: str) -> None:
    """Raise if a pooler passes the server's sessions from client to client.

    A study's lock and search path would pass with them, and two studies could mix their tables.
    """
    ask = "select pg_backend_pid()"
    with psycopg.connect(conninfo, autocommit=True) as first:
        [(process,)] = first.execute(ask)
        if process == first.info.backend_pid:  # a pooler gives its clients numbers of its own
            return
        with psycopg.connect(conninfo, autocommit=True) as second:
            [(again,)], [(other,)] = first.execute(ask), second.execute(ask)
            if again == process != other:
                return
    raise InputError(
        "HIGHGROUND_DATABASE_URL names a connection pooler in transaction or statement mode, "
        "where Highground's locks do not work. Use a pool in session mode, or connect to the "
        "server directly."
    )


def may_write(connection: Connection) -> bool:
    """False for an analyst's login, in a read-only session, and on a standby server."""
    return bool(execute(connection, "admin/catalog/rights").one().may_write)


def check_may_write(connection: Connection) -> None:
    """For a command that will write: stop now, and not after its work is done."""
    rights = execute(connection, "admin/catalog/rights").one()
    if not rights.may_write:
        raise HighgroundError(
            f"this command writes to the database, but the login {rights.login} is read-only "
            "there. It can use `sql`, `report` and `export`. For other commands, put the login "
            "that owns the database in HIGHGROUND_DATABASE_URL."
        )
