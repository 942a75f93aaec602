"""What SCIP has to say while it works: its log, and its best plan and bound."""

import logging
import math
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Thread
from typing import IO

import pyscipopt
from pyscipopt.scip import PY_SCIP_EVENTTYPE as EVENTS

from . import watch

_log = logging.getLogger("highground.solver.scip")
_READ_EVERY_S = 0.2
_NEWS = [EVENTS.BESTSOLFOUND, EVENTS.LPSOLVED, EVENTS.NODESOLVED]


def report_bounds(model: pyscipopt.Model, scale: float) -> None:
    """If anybody is watching, or may cancel. Its objective is `scale` times the search's."""

    def report(model: pyscipopt.Model, _: object) -> None:
        best, bound = (
            math.copysign(math.inf, value) if model.isInfinity(abs(value)) else value / scale
            for value in (model.getPrimalbound(), model.getDualbound())
        )
        watch.report(best, bound)
        if watch.is_cancelled():
            model.interruptSolve()

    if watch.is_watched():
        model.attachEventHandlerCallback(report, _NEWS)


@contextmanager
def logged(model: pyscipopt.Model) -> Iterator[None]:
    """Pass SCIP's log on to Python's, line by line. SCIP writes only to a file or to the output."""
    if not _log.isEnabledFor(logging.DEBUG):
        yield
        return
    with tempfile.NamedTemporaryFile("r", errors="replace", prefix="highground-scip-") as file:
        model.setLogfile(file.name)
        done = Event()
        reader = Thread(target=_follow, args=(file, done), daemon=True)
        reader.start()
        try:
            yield
        finally:
            model.setLogfile(None)
            done.set()
            reader.join()


def _follow(file: IO[str], done: Event) -> None:
    unfinished, is_last = "", False
    while not is_last:
        is_last = done.wait(_READ_EVERY_S)
        *lines, unfinished = (unfinished + file.read()).split("\n")
        for line in filter(str.strip, lines):
            _log.debug("%s", line)
