"""The record of each refresh: why it ran, how long its stages took, its tests, and how it ended."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import Connection
from sqlalchemy.exc import SQLAlchemyError

from highground import __version__
from highground.database.cluster import Cluster
from highground.database.connection import database_failure, named_url, open_database
from highground.database.queries import execute
from highground.errors import HighgroundError, InputError
from highground.home import home
from highground.stages.changes import NOTHING_CHANGED
from highground.study import read_study
from highground.terminal import printable

if TYPE_CHECKING:
    from highground.stages.build import Build


class History:
    """One refresh's row. It is committed step by step, so that it outlasts a failure."""

    def __init__(self, build: "Build", cause: str) -> None:
        """Within the caller's transaction, and under the study's lock."""
        self._build, self._cause = build, cause
        self._stage: str | None = None
        self._stored_outcomes = 0
        self.refresh_id: int = execute(
            build.connection,
            "refreshes/start",
            study=build.study.name,
            study_file=str(build.study_file),
            version=__version__,
            cause=cause,
            fingerprint=build.fingerprint,
        ).scalar_one()

    @contextmanager
    def during(self, stage: str) -> Iterator[None]:
        """Store that the stage has begun, then its time and tests. If it fails, `close` does."""
        self._stage = stage
        self._store(self._build.connection)
        yield
        self._store(self._build.connection)

    def end_well(self, snapshot_id: int, run_id: int) -> None:
        """Within the transaction that publishes."""
        outcome = "unchanged" if self._cause == NOTHING_CHANGED else "published"
        self._end(self._build.connection, outcome, self._cause, snapshot_id, run_id)

    def close(self, _: object, error: BaseException | None, __: object) -> None:
        """End a refresh that has not published, as the `__exit__` of its build."""
        if not self._build.pending:
            return
        # On a new connection, as the error may have been the loss of the build's.
        with suppress(SQLAlchemyError), self._build.connection.engine.connect() as connection:
            self._store(connection)
            with connection.begin():
                if isinstance(error, Exception):
                    self._end(connection, "failed", _storable(reason(error)))
                else:
                    self._end(connection, "interrupted", self._cause)

    def _store(self, connection: Connection) -> None:
        build, key = self._build, {"refresh_id": self.refresh_id, "stage": self._stage}
        warnings = [*build.unstored_warnings, *build.run_warnings, *build.own_warnings]
        with connection.begin():
            so_far = {"seconds": json.dumps(build.seconds), "warnings": warnings}
            execute(connection, "refreshes/progress", **key, **so_far)
            for test in build.dbt_outcomes[self._stored_outcomes :]:
                if test.is_test:
                    result = asdict(test) | {"sample": list(test.sample)}
                    execute(connection, "refreshes/add_test", **key, **result)
        self._stored_outcomes = len(build.dbt_outcomes)

    def _end(
        self,
        connection: Connection,
        outcome: str,
        cause: str | None,
        snapshot_id: int | None = None,
        run_id: int | None = None,
    ) -> None:
        ids = {"refresh_id": self.refresh_id, "snapshot_id": snapshot_id, "run_id": run_id}
        execute(connection, "refreshes/end", outcome=outcome, cause=cause, **ids)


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
                    execute(connection, "refreshes/refused", cause=_storable(str(refusal)), **about)
        raise


def reason(error: BaseException) -> str:
    """What went wrong, in words for the user."""
    if failure := database_failure(error):
        return f"the database failed: {failure}"
    return str(error) if isinstance(error, HighgroundError) else repr(error)


def _storable(message: str) -> str:
    """A message may quote a file's bytes, and PostgreSQL refuses some of those."""
    return printable(message).encode(errors="backslashreplace").decode()
