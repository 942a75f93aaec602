"""Text for a terminal: progress on standard error, and users' text made harmless."""

import logging
import sys
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence

_BIDI_OVERRIDES = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def printable(text: str) -> str:
    """Spell out control characters, so that a name from a file cannot drive the terminal."""
    return "".join(
        ascii(char)[1:-1]
        if char in _BIDI_OVERRIDES or (char != "\n" and unicodedata.category(char) == "Cc")
        else char
        for char in text
    )


def say(message: str) -> None:
    """Report progress on standard error."""
    print(f"{printable(message)}\n", end="", file=sys.stderr, flush=True)  # whole, beside threads


def log_verbosely() -> None:
    """Send all of the logger `highground` to standard error."""
    handler = _Saying()
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    logger = logging.getLogger("highground")
    logger.handlers, logger.propagate = [handler], False
    logger.setLevel(logging.DEBUG)


class _Saying(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(self.format(record))


def show(result: str) -> None:
    """Print a result on standard output."""
    print(printable(result), flush=True)


def wrapped(paragraph: str) -> str:
    """Lines that fit a terminal, indented after the first."""
    return textwrap.fill(
        paragraph, 100, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )


def table(header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> str:
    """Aligned columns: the first `text_columns` to the left, and numbers to the right."""
    lines = [[printable(cell).replace("\n", " ") for cell in row] for row in (header, *rows)]
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]

    def aligned(cell: str, column: int) -> str:
        padding = " " * (widths[column] - _width(cell))
        return cell + padding if column < text_columns else padding + cell

    return "\n".join(
        "  " + "  ".join(aligned(cell, column) for column, cell in enumerate(line)).rstrip()
        for line in lines
    )


def _width(text: str) -> int:
    return sum(
        0 if unicodedata.combining(char) else 1 + (unicodedata.east_asian_width(char) in "WF")
        for char in text
    )
