"""How far long work has come: bars on a terminal, and elsewhere a plain line now and then."""

import sys
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from threading import RLock
from typing import Protocol, TypeVar

from highground.terminal import printable, say

_Item = TypeVar("_Item")

LINE_EVERY_S = 10.0
_opening = RLock()


class Display(Protocol):
    """Where one piece of work is shown."""

    def show(self, done: int, total: int | None, words: str) -> None:
        """Without a total, there is no telling how much is left."""

    def close(self) -> None:
        """The work is over, whether or not it was all done."""


class Progress:
    """One piece of work that is under way."""

    def __init__(self, display: Display, total: int | None) -> None:
        self._display, self._total = display, total

    def reach(self, done: int, total: int | None = None) -> None:
        """So much is done. Give `total` if it was not known at the start."""
        self._total = self._total if total is None else total
        if self._total:
            done = min(done, self._total)
            self._display.show(done, self._total, f"{done:,} of {self._total:,}")

    def tell(self, words: str) -> None:
        """For work that cannot be counted."""
        self._display.show(0, None, words)


@contextmanager
def progress(work: str, total: int | None = None) -> Iterator[Progress]:
    """Show `work` until the block ends. Work within it is shown beneath it."""
    with _opening:
        display = _display_for(printable(work).replace("\n", " "))
    try:
        under_way = Progress(display, total)
        under_way.reach(0)
        yield under_way
    finally:
        with _opening:
            display.close()


def counted_off(work: str, items: Collection[_Item]) -> Iterator[_Item]:
    """The items. Each counts as done when the next is asked for."""
    with progress(work, len(items)) as under_way:
        for done, item in enumerate(items, 1):
            yield item
            under_way.reach(done)


def _display_for(work: str) -> Display:
    # While it draws, rich stands in for the stream. Before version 15, it then denies the terminal.
    if getattr(sys.stderr, "rich_proxied_file", sys.stderr).isatty():
        from highground import bars  # rich takes a moment to load

        if bars.can_be_drawn():
            return bars.Bar(work)
    return _Lines(work)


class _Lines:
    """Quick work prints nothing."""

    def __init__(self, work: str) -> None:
        self._work, self._last_at = work, time.monotonic()

    def show(self, done: int, total: int | None, words: str) -> None:
        if words and time.monotonic() - self._last_at >= LINE_EVERY_S:
            self._last_at = time.monotonic()
            say(f"  {self._work}: {words}")

    def close(self) -> None:
        pass
