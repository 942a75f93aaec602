"""Text for a terminal: progress on standard error, and users' text made harmless."""

import logging
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from textwrap import TextWrapper

_BIDI_OVERRIDES = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def printable(text: str) -> str:
    """Spell out control characters, so that a name from a file cannot drive the terminal."""
    return "".join(
        ascii(char)[1:-1]
        if char in _BIDI_OVERRIDES or (char != "\n" and unicodedata.category(char) == "Cc")
        else char
        for char in text
    )


def to_stderr(message: str) -> None:
    print(f"{printable(message)}\n", end="", file=sys.stderr, flush=True)  # whole, beside threads


def log_verbosely() -> None:
    handler = _Saying()
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    logger = logging.getLogger("highground")
    logger.handlers, logger.propagate = [handler], False
    logger.setLevel(logging.DEBUG)


class _Saying(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        to_stderr(self.format(record))


def show(result: str) -> None:
    print(printable(result), flush=True)


def wrapped(paragraph: str, first: str = "", later: str = "  ") -> str:
    """`first` and `later` go before its lines."""
    lines = TextWrapper(100, first, later, break_long_words=False, break_on_hyphens=False)
    return lines.fill(paragraph)


def table(header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> str:
    """Aligned columns: the first `text_columns` to the left, and numbers to the right."""
    from rich.console import Console  # it takes a moment to load
    from rich.table import Column, Table
    from rich.text import Text

    columns = (
        Column(justify="left" if at < text_columns else "right") for at in range(len(header))
    )
    grid = Table(*columns, box=None, show_header=False, padding=(0, 0, 0, 2))
    for row in (header, *rows):
        grid.add_row(*(Text(printable(cell).replace("\n", " ")) for cell in row))
    lines = Console(width=100_000).render_lines(grid, pad=False)
    return "\n".join("".join(part.text for part in line).rstrip() for line in lines)


def joined(parts: Iterable[str], between: str = "\n") -> str:
    return between.join(part for part in parts if part)
