"""CSV that a spreadsheet cannot take for formulas."""

import re
from collections.abc import Mapping
from pathlib import Path

from highground.present.export.contents import Table, Value

# Where the list separator is a semicolon, a spreadsheet starts new cells inside quoted text too.
_FORMULA = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[-=+@－＝＋＠])""")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")
_OWN_HEADER = re.compile(rb'\xef\xbb\xbf"(run|snapshot|sweep|comparison|stress)_id"(,"\w+")+\r\n')


def write_csv(tables: Mapping[str, Table], file: Path) -> None:
    (table,) = tables.values()
    # Without the byte-order mark, Excel would not read the accents as UTF-8.
    with file.open("w", encoding="utf-8-sig", newline="") as out:
        out.write(",".join(field(column.name) for column in table.columns) + "\r\n")
        out.writelines(",".join(map(field, row)) + "\r\n" for row in table.rows)


def field(value: Value) -> str:
    """Text is always quoted, which tells an id from a number and an empty text from none."""
    if value is None:
        return ""
    if not isinstance(value, str):
        return str(value).lower()
    if not _NEGATIVE_NUMBER.fullmatch(value):  # as OpenStreetMap ids often are
        value = _FORMULA.sub(r"\1'", value)
    return '"' + value.replace('"', '""') + '"'


def is_exported_csv(file: Path) -> bool:
    """Whether the header is spelt as `write_csv` spells it, which no spreadsheet saves."""
    with file.open("rb") as content:
        return bool(_OWN_HEADER.fullmatch(content.readline(4096)))
