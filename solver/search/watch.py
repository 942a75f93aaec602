"""Tells whoever is watching how a long search stands, and lets them cancel it."""

import math
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from threading import Event
from typing import NamedTuple, TypeVar

from highground.errors import CancelledError

from .stopping import Proof

_Value = TypeVar("_Value")


class Standing(NamedTuple):
    """`best` is None until there is a plan, and `gap` until there is a bound too.

    `goal` is empty between searches.
    """

    goal: str
    best: float | None = None
    gap: float | None = None


@dataclass
class _Pursuit:
    """The least objective and the greatest bound that have been heard of, in the search's units."""

    goal: str
    unit: float | None
    tell: Callable[[Standing], None]
    objective: float = math.inf
    bound: float = -math.inf


_watcher = ContextVar[Callable[[Standing], None] | None]("watcher", default=None)
_cancel = ContextVar[Event | None]("cancel", default=None)
_pursuit = ContextVar[_Pursuit | None]("pursuit", default=None)
_depth = ContextVar("depth", default=0)  # a search within a search is about another problem


def watched(watcher: Callable[[Standing], None]) -> AbstractContextManager[None]:
    """`watcher` hears of the searches that this thread makes within the block."""
    return _holding(_watcher, watcher)


@contextmanager
def cancellable(cancel: Event | None) -> Iterator[None]:
    """Once `cancel` is set, the searches of the block raise CancelledError."""
    with _holding(_cancel, cancel):
        yield
        stop_if_cancelled()


def is_cancelled() -> bool:
    return bool((cancel := _cancel.get()) and cancel.is_set())


def stop_if_cancelled() -> None:
    if is_cancelled():
        raise CancelledError("the search was cancelled.")


@contextmanager
def pursuing(goal: str, unit: float | None = None) -> Iterator[None]:
    """Name what the block is looking for, unless an outer block has named its purpose.

    With a `unit`, each search in it is for one problem, whose objective times that unit is shown.
    """
    if (watcher := _watcher.get()) is None:
        yield
        return
    goal = outer.goal if (outer := _pursuit.get()) else goal
    watcher(Standing(goal))
    with _holding(_pursuit, _Pursuit(goal, unit, watcher)):
        yield
    watcher(Standing(outer.goal if outer else ""))


@contextmanager
def aside(part: str) -> Iterator[None]:
    """A smaller problem on the way to the goal, in the same units. It has figures of its own."""
    if (outer := _pursuit.get()) is None:
        yield
        return
    with _holding(_pursuit, _Pursuit(f"{outer.goal} ({part})", outer.unit, outer.tell)):
        yield
    outer.tell(Standing(outer.goal))


def searching() -> AbstractContextManager[None]:
    """One search. Only an outermost one is heard."""
    return _holding(_depth, _depth.get() + 1)


def is_watched() -> bool:
    """Whether anybody would hear of SCIP's progress, or could cancel it."""
    return _cancel.get() is not None or (_pursuit.get() is not None and _depth.get() == 1)


def report(objective: float, bound: float) -> None:
    """The search has a plan with this objective, and no plan is below this bound."""
    pursuit = _pursuit.get()
    if pursuit and pursuit.unit is not None and _depth.get() == 1:
        best = pursuit.objective = min(pursuit.objective, objective)
        pursuit.bound = max(pursuit.bound, bound)
        if best < math.inf:
            gap = Proof.stopped("time limit", best, pursuit.bound).gap
            pursuit.tell(Standing(pursuit.goal, pursuit.unit * best + 0, gap))


@contextmanager
def _holding(variable: ContextVar[_Value], value: _Value) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)
