"""The record of each refresh: why it ran, how long its stages took, its tests, and how it ended."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path

from sqlalchemy import Connection
from sqlalchemy.exc import SQLAlchemyError

from highground import __version__
from highground.database.cluster import Cluster
from highground.database.connection import database_failure, named_url, open_database
from highground.database.queries import execute
from highground.errors import HighgroundError, InputError
from highground.home import home
from highground.pipeline.refresh import Refresh
from highground.study import read_study
from highground.terminal import printable


class History:
    """One refresh's row. It is committed step by step, so that it outlasts a failure."""

    def __init__(self, refresh: Refresh) -> None:
        """Within the caller's transaction, and under the study's lock."""
        self._refresh, self._stored_outcomes = refresh, 0
        self._stage: str | None = None
        about = {"cause": refresh.cause, "fingerprint": refresh.fingerprint}
        refresh.refresh_id = refresh.execute("pipeline/refreshes/start", **about).scalar_one()

    @contextmanager
    def during(self, stage: str) -> Iterator[None]:
        """Store that the stage has begun, and if it succeeds, its time and its tests."""
        self._stage = stage
        self._store(self._refresh.connection)
        yield
        self._store(self._refresh.connection)

    def give_up(self, error: BaseException | None) -> None:
        end = {"outcome": "interrupted", "cause": self._refresh.cause}
        if isinstance(error, Exception):
            end = {"outcome": "failed", "cause": _storable(reason(error))}
        ids = {"refresh_id": self._refresh.refresh_id, "snapshot_id": None, "run_id": None}
        # On a new connection, as the error may have been the loss of the refresh's own.
        with suppress(SQLAlchemyError), self._refresh.connection.engine.connect() as connection:
            self._store(connection)
            with connection.begin():
                execute(connection, "pipeline/refreshes/end", **end, **ids)

    def _store(self, connection: Connection) -> None:
        refresh = self._refresh
        key = {"refresh_id": refresh.refresh_id, "stage": self._stage}
        warnings = [*refresh.unstored_warnings, *refresh.run_warnings, *refresh.own_warnings]
        with connection.begin():
            so_far = {"seconds": json.dumps(refresh.seconds), "warnings": warnings}
            execute(connection, "pipeline/refreshes/progress", **key, **so_far)
            for test in refresh.dbt_outcomes[self._stored_outcomes :]:
                if test.is_test:
                    result = asdict(test) | {"sample": list(test.sample)}
                    execute(connection, "pipeline/refreshes/add_test", **key, **result)
        self._stored_outcomes = len(refresh.dbt_outcomes)


@contextmanager
def recording_refusal(file: Path) -> Iterator[None]:
    """Record a refresh that bad input stops before it has begun. No database is started for it."""
    try:
        yield
    except InputError as refusal:
        study = None
        with suppress(InputError):
            study = read_study(file).name
        # The user must hear of the bad input, and not of any trouble in recording it.
        with suppress(HighgroundError, SQLAlchemyError, OSError):
            if named_url() or Cluster(home()).is_running():
                with open_database(write=True).begin() as connection:
                    about = {"study": study, "study_file": str(file), "version": __version__}
                    cause = _storable(str(refusal))
                    execute(connection, "pipeline/refreshes/refused", cause=cause, **about)
        raise


def reason(error: BaseException) -> str:
    if failure := database_failure(error):
        return f"the database failed: {failure}"
    return str(error) if isinstance(error, HighgroundError) else repr(error)


def _storable(message: str) -> str:
    """A message may quote a file's bytes, and PostgreSQL refuses some of those."""
    return printable(message).encode(errors="backslashreplace").decode()
