"""`where`: one SQL condition, which means the same in every format.

It runs in a private SQLite database in memory that can only be read, never in the user's server.
"""

import re
import sqlite3
import unicodedata
from contextlib import closing
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from highground.errors import InputError
from highground.inputs.findings import quoted
from highground.inputs.formats.numbers import PLAIN
from highground.inputs.formats.rows import Rows, as_text, with_none
from highground.wording import listed

_TOKENS = re.compile(r"""'(?:[^']|'')*'|"((?:[^"]|"")*)"|\b(ilike)\b""", re.IGNORECASE)
_READING = (sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ, sqlite3.SQLITE_FUNCTION)


def mentions(where: str | None, header: str) -> bool:
    return bool(header and re.search(rf"(?i)(?<!\w){re.escape(header)}(?!\w)", where or ""))


def apply_where(rows: Rows, may_be_empty: bool, spared: ArrayLike = False) -> Rows:
    where = rows.source.where
    if not where or not len(rows):
        return rows
    used = {h.lower(): rows.column(h, "where").rename(h) for h in _names_in(where, rows)}
    is_ordering = bool(re.search(r"(?i)<(?!>)|(?<!<)>|\bbetween\b", where))
    columns = {name: _typed(rows, column, is_ordering) for name, column in used.items()}
    try:
        kept = _select(columns, len(rows), _TOKENS.sub(_in_sqlite, where))
    except (sqlite3.Error, ValueError) as error:
        raise InputError(
            f"{rows.file}: {rows.key} where cannot be applied: {error}. Write one SQL condition, "
            f"with text in single quotes, as in \"type = 'school'\". {rows.choices()}"
        ) from None
    keep = np.isin(np.arange(len(rows)), kept)
    if not keep.any():
        message = f"{rows.file}: {rows.key} where keeps no row." + "".join(
            f" {column.name} holds {listed(map(quoted, as_text(column).value_counts().index))}."
            for column in used.values()
        )
        if not may_be_empty:
            raise InputError(f"{message} Fix the condition.")
        rows.findings.doubt("no-rows", message, ("If some rows should be kept", 'where = "?"'))
    return rows.leave_out(~(keep | np.asarray(spared, dtype=bool)), f"not {where}", harmless=True)


def _names_in(where: str, rows: Rows) -> list[str]:
    """Half of a header of two rows counts only where it stands alone, and is not a text value."""
    tokens = [token[1] for token in _TOKENS.finditer(where) if token[1]]
    bare = _TOKENS.sub(" ", where)
    return [
        name
        for name in rows.names
        if (name in tokens or mentions(where if name in rows.headers else bare, name))
    ]


def _in_sqlite(token: re.Match[str]) -> str:
    # SQLite takes an unknown "name" for text, which would hide a mistyped column.
    if token[1] is not None:
        return _identifier(token[1].replace('""', '"'))
    # SQLite's `like` folds only ASCII. Its `match` is written the same way, and calls `_ilike`.
    return "match" if token[2] else token[0]


def _ilike(pattern: object, value: object, escape: str = "") -> bool | None:
    if pattern is None or value is None:
        return None
    # Full folding makes "ß" two letters, which one "_" would no longer match.
    return any(
        _as_regex(_fold(pattern, is_full), escape).fullmatch(_fold(value, is_full))
        for is_full in (False, True)
    )


def _fold(value: object, is_full: bool) -> str:
    text = str(value).casefold().replace("ı", "i") if is_full else str(value).lower()
    return unicodedata.normalize("NFC", text.replace("i\u0307", "i"))  # from the Turkish İ


@lru_cache(maxsize=64)
def _as_regex(pattern: str, escape: str) -> re.Pattern[str]:
    signs = re.findall(f"{re.escape(escape.lower())}.|." if escape else ".", pattern, re.DOTALL)
    wild = {"%": ".*", "_": "."}
    return re.compile("".join(wild.get(sign) or re.escape(sign[-1]) for sign in signs), re.DOTALL)


def _identifier(name: str) -> str:
    return "`" + name.replace("`", "``") + "`"


def _typed(rows: Rows, column: pd.Series, is_ordering: bool) -> pd.Series:
    """Numbers where a column holds numbers, as "9" > "10" in text. A code like 007 stays text."""
    if pd.api.types.is_numeric_dtype(column):
        return column.astype(float)
    text = as_text(column)
    given = text.dropna()
    is_code = (
        given.str.contains(r"^0\d|\d{16}$|\d[-/:]\d").any() and not given.str.contains(r"\.").any()
    )
    if not is_code and given.str.match(r"[-+]?\d").sum() > len(given) / 2:
        try:
            return rows.numbers(column, PLAIN)
        except InputError:
            if is_ordering:
                raise
    return text


def _select(columns: dict[str, pd.Series], count: int, condition: str) -> list[int]:
    typed = [
        f"{_identifier(str(column.name))} {'numeric' if column.dtype == float else 'text'}"
        for column in columns.values()
    ]
    cells = [with_none(column) for column in columns.values()]
    with closing(sqlite3.connect(":memory:")) as database:
        database.execute(f"create table layer ({', '.join(['`row #` integer', *typed])})")
        database.executemany(
            f"insert into layer values (?{', ?' * len(cells)})",
            zip(range(count), *cells, strict=True),
        )
        for arguments in (2, 3):
            database.create_function("match", arguments, _ilike, deterministic=True)
        database.set_authorizer(
            lambda action, *_: sqlite3.SQLITE_OK if action in _READING else sqlite3.SQLITE_DENY
        )
        found = database.execute(f"select `row #` from layer where (\n{condition}\n)")
        return [number for (number,) in found]
