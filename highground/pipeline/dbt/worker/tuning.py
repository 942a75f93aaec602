"""How dbt connects to the database, in this process."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import psycopg2
import psycopg2.extensions

_plain_connect = psycopg2.connect
_spare: set["_Session"] | None = None  # a set while sessions are shared


class _Session(psycopg2.extensions.connection):  # type: ignore[misc]
    """While sessions are shared, closing one keeps it for the next model or test."""

    def close(self) -> None:
        if _spare is not None:
            with suppress(psycopg2.Error):
                self.rollback()
                _spare.add(self)
                return
        super().close()


def set_up_each_connection() -> None:
    """dbt's hooks run only around models, and not around its tests or its own queries."""
    psycopg2.connect = _connect


@contextmanager
def shared_sessions() -> Iterator[None]:
    """dbt connects anew for each model and test, and each new session must load PostGIS.

    They end with the block, so that a pooler has them back for the next stage.
    """
    global _spare
    _spare = set()
    try:
        yield
    finally:
        sessions, _spare = _spare, None
        for session in sessions:
            session.close()


def _connect(**parameters: Any) -> Any:
    # Another thread may take the last one first, or the server may have ended it for being idle.
    with suppress(KeyError, psycopg2.Error):
        if _spare:
            return _set_up(_spare.pop())
    # dbt needs the database's real name for its SQL, and a pooler may know it by another.
    parameters |= {"dbname": os.environ["PGDATABASE"], "connection_factory": _Session}
    return _set_up(_plain_connect(**parameters))


def _set_up(session: _Session) -> _Session:
    session.cursor().execute(os.environ["HIGHGROUND_SESSION_SET_UP"])
    session.commit()
    return session
