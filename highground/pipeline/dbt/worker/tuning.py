"""What this process changes in dbt's ways: how it connects, and how much SQL it parses."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import psycopg2
import psycopg2.extensions

_OPENING = re.compile(r"(?:\s|--.*\n)*(?:with\s+\w+|select)\s", re.IGNORECASE)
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


def parse_only_openings() -> None:
    """To put ephemeral models after a query's `with`, dbt parses all of it. Give it the start."""
    from dbt import compilation

    inject = getattr(compilation, "inject_ctes_into_sql", None)  # it is no public part of dbt
    if inject is None:
        return

    def inject_at_opening(sql: str, ctes: Any) -> str:
        opening = _OPENING.match(sql)
        end = opening.end() if opening else len(sql)
        return f"{inject(sql[:end], ctes)}{sql[end:]}"

    compilation.inject_ctes_into_sql = inject_at_opening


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
