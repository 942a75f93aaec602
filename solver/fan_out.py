"""Share independent work among processes, one for each core.

The processes are loky's. `multiprocessing` would either fork, which is unsafe beside threads, or
run the caller's script again.
"""

import os
import pickle
import signal
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, as_completed
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from multiprocessing import current_process
from threading import Thread
from typing import Any

from loky import ProcessPoolExecutor, cpu_count

from highground.errors import InputError

Batch = dict[int, Any]  # items, or their results, by position in the whole

# A worker takes about as long to start as a few plans take to solve.
_ITEMS_A_PROCESS = 4
_unpacked: Callable[[bytes], tuple[Callable[[Any, Batch], Batch], Any]] = cache(pickle.loads)


@dataclass(frozen=True)
class Job:
    """A result must depend on its item alone, and not on the batch or process that it falls in."""

    name: str
    work: Callable[[Any, Batch], Batch]  # a module's function, which takes `shared` first
    shared: Any
    items: int
    batches: Callable[[int], list[Batch]]  # for so many processes


# Hands over the results of each batch, in any order. flows/dask.py has another.
FanOut = Callable[[Job, Callable[[Batch], None]], None]


def results_of(job: Job, fan_out: FanOut) -> list[Any]:
    results: Batch = {}
    fan_out(job, results.update)
    return [results[position] for position in sorted(results)]


def on_cores(job: Job, on_done: Callable[[Batch], None], processes: int | None = None) -> None:
    """This process does a batch itself whenever the workers have enough to do."""
    if processes is None:
        processes = max(1, min(cpu_count(), job.items // _ITEMS_A_PROCESS))
    elif processes < 1:
        raise InputError(f"processes is {processes}. It must be 1 or more.")
    left = dict(enumerate(job.batches(processes)))
    workers = min(processes, len(left)) - 1
    if workers > 0 and not current_process().daemon:  # a daemon may have no children
        pool = ProcessPoolExecutor(workers, initializer=_start_worker, initargs=(os.getpid(),))
        try:
            with suppress(BrokenExecutor):  # a dead worker's batches are done again below
                for number, results in _with_workers(job, list(left.values()), pool, workers):
                    del left[number]
                    on_done(results)
        finally:
            pool.shutdown(kill_workers=True)
    for batch in left.values():
        on_done(_do_here(job, batch))


def _with_workers(
    job: Job, batches: list[Batch], pool: ProcessPoolExecutor, workers: int
) -> Iterator[tuple[int, Batch]]:
    packed, sent = pickle.dumps((job.work, job.shared)), dict[Future[Batch], int]()
    for number, batch in enumerate(batches):
        for future in [future for future in sent if future.done()]:
            yield sent.pop(future), future.result()
        if len(sent) <= workers:
            sent[pool.submit(_do_in_worker, packed, batch)] = number
        else:
            yield number, _do_here(job, batch)
    for future in as_completed(sent):
        yield sent[future], future.result()


def _do_here(job: Job, batch: Batch) -> Batch:
    return job.work(job.shared, batch)


def _do_in_worker(packed: bytes, batch: Batch) -> Batch:
    work, shared = _unpacked(packed)
    return work(shared, batch)


def _start_worker(parent: int) -> None:
    """The parent reports Ctrl-C. If it is killed, nobody else would end this process."""

    def end_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=end_with_parent, daemon=True).start()
