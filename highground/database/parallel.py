"""Run one statement for many sets of values, on several connections at once."""

import os
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from queue import Empty, SimpleQueue
from typing import Any

from sqlalchemy import Engine

from highground.database.queries import execute

_MOST_CONNECTIONS = 8


def execute_each(engine: Engine, name: str, batches: Iterable[Mapping[str, Any]]) -> None:
    """Run `sql/NAME.sql` once for each batch of values, each in a transaction of its own."""
    waiting: SimpleQueue[Mapping[str, Any]] = SimpleQueue()
    for batch in batches:
        waiting.put(batch)
    count = min(os.cpu_count() or 1, _MOST_CONNECTIONS, waiting.qsize())

    def take() -> Mapping[str, Any] | None:
        try:
            return waiting.get_nowait()
        except Empty:
            return None

    def work() -> None:
        with engine.connect() as connection:
            while (values := take()) is not None:
                with connection.begin():
                    execute(connection, name, **values)

    with ThreadPoolExecutor(_MOST_CONNECTIONS) as pool:
        try:
            for worker in [pool.submit(work) for _ in range(count)]:
                worker.result()
        finally:
            while take() is not None:  # after a failure or Ctrl-C, leave the others nothing to do
                pass
