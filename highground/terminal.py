"""Text for a terminal: progress on standard error, and users' text made harmless."""

import sys
import unicodedata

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
    print(printable(message), file=sys.stderr, flush=True)


def show(result: str) -> None:
    """Print a result on standard output."""
    print(printable(result), flush=True)
