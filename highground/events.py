"""What work says as it goes. It reaches the caller's sink, or else standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import RLock
from typing import NamedTuple

from highground.terminal import printable, to_stderr

LINE_EVERY_S = 10.0
_opening = RLock()


class News(NamedTuple):
    """A sentence, or how far some `work` has come. Without a total, the end is not known."""

    text: str
    work: str = ""
    done: int = 0
    total: int | None = None


Sink = Callable[[News], None]
_sink = ContextVar[Sink | None]("sink", default=None)


@contextmanager
def listening(sink: Sink | None) -> Iterator[None]:
    """Give `sink` all that the block says. None changes nothing."""
    token = _sink.set(sink or _sink.get())
    try:
        yield
    finally:
        _sink.reset(token)


def say(sentence: str) -> None:
    """Tell of a step, a decision or a warning."""
    if sink := _sink.get():
        sink(News(sentence))
    else:
        to_stderr(sentence)


def warn(warning: str) -> None:
    say(f"warning: {warning}")


class Progress:
    def __init__(self, work: str, sink: Sink, total: int | None) -> None:
        self._work, self._sink, self._total = work, sink, total

    def reach(self, done: int, total: int | None = None) -> None:
        """So much is done. Give `total` if it was not known at the start."""
        self._total = self._total if total is None else total
        if self._total:
            done = min(done, self._total)
            self._sink(News(f"{done:,} of {self._total:,}", self._work, done, self._total))

    def tell(self, words: str) -> None:
        """For work that cannot be counted."""
        self._sink(News(words, self._work))


@contextmanager
def progress(work: str, total: int | None = None) -> Iterator[Progress]:
    """Show `work` until the block ends. Work within it is shown beneath it."""
    work, sink, bar = printable(work).replace("\n", " "), _sink.get(), None
    # While it draws, rich stands in for the stream. Before version 15, it then denies the terminal.
    if not sink and getattr(sys.stderr, "rich_proxied_file", sys.stderr).isatty():
        from highground import bars  # rich takes a moment to load

        with _opening:
            bar = bars.Bar(work) if bars.can_be_drawn() else None
    if bar:
        sink = lambda news: bar.show(news.done, news.total, news.text)  # noqa: E731
    try:
        under_way = Progress(work, sink or _plain_lines(), total)
        under_way.reach(0)
        yield under_way
    finally:
        with _opening:
            if bar:
                bar.close()


def _plain_lines() -> Sink:
    """A line now and then. Quick work prints nothing."""
    last_at = time.monotonic()

    def show(news: News) -> None:
        nonlocal last_at
        if news.text and time.monotonic() - last_at >= LINE_EVERY_S:
            last_at = time.monotonic()
            to_stderr(f"  {news.work}: {news.text}")

    return show
