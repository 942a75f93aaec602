"""Run one statement for many sets of values, on several connections at once."""

import itertools
import os
from collections.abc import Iterable, Mapping
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from typing import Any

import psycopg
from sqlalchemy import Connection, Engine

from highground.database.connection import driver
from highground.database.queries import execute
from highground.database.session import Session
from highground.events import progress

_MOST_CONNECTIONS = 8


def execute_each(
    engine: Engine, name: str, batches: Iterable[Mapping[str, Any]], work: str = "Areas"
) -> None:
    """Run `sql/NAME.sql` once for each batch of values, each in a transaction of its own.

    `work` names the progress bar.
    """
    waiting = list(batches)
    count = min(os.cpu_count() or 1, _MOST_CONNECTIONS, len(waiting))
    untaken, done = iter(waiting), itertools.count(1)

    def work_on(connection: Connection) -> None:
        for values in untaken:
            with connection.begin():
                execute(connection, name, **values)
            under_way.reach(next(done))

    with (
        progress(work, len(waiting)) as under_way,
        ExitStack() as opened,
        ThreadPoolExecutor(_MOST_CONNECTIONS) as pool,
    ):
        workers: dict[Future[None], Session] = {}
        try:
            for _ in range(count):
                connection = opened.enter_context(engine.connect())
                with connection.begin():
                    session = driver(connection)
                workers[pool.submit(work_on, connection)] = session
            for worker in wait(workers, return_when=FIRST_EXCEPTION).done:
                worker.result()
        finally:
            waiting.clear()  # after a failure or Ctrl-C, leave the others nothing to do
            _cancel(workers)


def _cancel(workers: Mapping[Future[None], Session]) -> None:
    """Again and again, because a request that comes between two statements is ignored."""
    while busy := [worker for worker in workers if not worker.done()]:
        for worker in busy:
            with suppress(psycopg.Error):
                workers[worker].cancel_safe()
        wait(busy, timeout=0.5)
