"""Split a user's SQL into statements, as psql does.

A wrong split cannot hide a statement from the guard: the server refuses two statements in one.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

_TOKEN = re.compile(
    r"""
      (?P<blank> \s+ | --[^\r\n]* )
    | (?P<comment> /\* )
    | [eE]' (?: [^'\\] | \\. | '' )* '
    | '[^']*' | "[^"]*"
    | (?P<dollars> \$ (?: [^\W\d]\w* )? \$ ) .*? (?P=dollars)
    | \w[\w$]*
    | .
    """,
    re.VERBOSE | re.DOTALL,
)
_COMMENT_EDGE = re.compile(r"/\*|\*/")


class Statement(NamedTuple):
    """One statement, with its words and signs in lower case."""

    text: str
    tokens: tuple[str, ...]

    @property
    def ends_transaction(self) -> bool:
        """Whether it commits, or rolls back more than a savepoint."""
        if self.tokens[0] == "prepare":
            return self.tokens[1:2] == ("transaction",)
        return self.tokens[0] in ("commit", "end", "rollback", "abort") and "to" not in self.tokens


def split(script: str) -> Iterator[Statement]:
    start = depth = 0
    tokens: list[str] = []
    for token, end in _tokens(script):
        if token == ";" and depth <= 0:
            if tokens:
                yield Statement(script[start:end], tuple(tokens))
            start, depth, tokens = end, 0, []
            continue
        tokens.append(token)
        # A rule's actions, and the body of a function in standard SQL, hold semicolons.
        if token in ("(", "case") or tokens[-2:] == ["begin", "atomic"]:
            depth += 1
        elif token in (")", "end"):
            depth -= 1
    if tokens:
        yield Statement(script[start:], tuple(tokens))


def _tokens(script: str) -> Iterator[tuple[str, int]]:
    position = 0
    while found := _TOKEN.match(script, position):
        position = found.end()
        if found["comment"] and (end := _end_of_comment(script, found.start())):
            position = end
        elif not found["blank"]:
            yield found[0].lower(), position


def _end_of_comment(script: str, start: int) -> int | None:
    """Comments nest. One that never ends is left for the server to refuse."""
    depth = 0
    for edge in _COMMENT_EDGE.finditer(script, start):
        depth += 1 if edge[0] == "/*" else -1
        if depth == 0:
            return edge.end()
    return None
