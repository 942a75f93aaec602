"""Work on another thread, for calls that release Python's lock: NumPy, GDAL, SCIP and the database.

The two threads must share no connection, and no shapely geometry: GEOS fills in a geometry's
indexes when it first needs them, without a lock.
"""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from threading import Thread
from typing import TypeVar

_Result = TypeVar("_Result")


def in_background(work: Callable[[], _Result]) -> Future[_Result]:
    """Start `work` in this context, on a thread that does not keep the program from ending."""
    future: Future[_Result] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    Thread(target=copy_context().run, args=[run], daemon=True).start()
    return future


def ahead(items: Iterable[_Result]) -> Iterator[_Result]:
    """The same items, none of them None. The next is made while the caller uses this one."""
    source = iter(items)
    with ThreadPoolExecutor(1) as thread:
        context, following = copy_context(), lambda: next(source, None)
        coming = thread.submit(context.run, following)
        while (item := coming.result()) is not None:
            coming = thread.submit(context.run, following)
            yield item
