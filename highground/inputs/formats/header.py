"""Find the header of a CSV file or a sheet, and collect the rows below it."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Any

import numpy as np
import pandas as pd

from highground.errors import InputError
from highground.inputs import limits
from highground.inputs.findings import Findings, quoted
from highground.inputs.formats.merged_header import Header, with_row_above, with_row_below
from highground.inputs.formats.rows import Rows
from highground.inputs.formats.words import KNOWN_HEADERS, plain
from highground.inputs.loaded import ROWS_A_BATCH
from highground.study.layers import Source

Line = tuple[int, Sequence[Any]]  # the row number, and its cells; "" is an empty cell

LINES_SEARCHED = 60


def rows_below_header(
    lines: Iterator[Line], file: str, source: Source, findings: Findings, is_text: bool
) -> Rows:
    filled: Iterator[Line] = (line for line in lines if any(cell != "" for cell in line[1]))
    if source.header_row:
        first = source.header_row - 1  # the row above may be the header's upper half
        filled = (line for line in filled if line[0] >= first)
    start = list(islice(filled, LINES_SEARCHED))
    at = 0
    if start:
        at = int(start[0][0] < source.header_row) if source.header_row else header_position(start)
    if at == len(start):
        raise InputError(f"{file} holds no table. Check {findings.key} path and header_row.")
    header_lines, parts = _header_at(start, at)
    (number, _), below = header_lines[0], start[start.index(header_lines[-1]) + 1 :]
    if number > start[0][0] and not source.header_row:
        findings.note(f"header on row {number}; the rows above it are read as titles")
    if len(header_lines) > 1:
        findings.note(f"rows {number} and {header_lines[1][0]} are read as one header")
    if below and all(str(cell).startswith("#") for cell in below[0][1] if cell != ""):
        findings.note(f"row {below.pop(0)[0]} is read as HXL tags")
    headers = [part.text for part in parts]
    # A header may be repeated on each printed page.
    repeats = [cells for _, cells in header_lines]
    data = (line for line in chain(below, filled) if line[1] not in repeats)
    batches = []
    while batch := list(islice(data, ROWS_A_BATCH)):
        batches.append(_frame(batch, headers, file, findings, is_text))
        limits.ROWS.enforce(sum(map(len, batches)), f"{file} holds over", "Remove some.")
    values = pd.concat(batches or [_frame([], headers, file, findings, is_text)])
    values.columns = pd.Index(headers, dtype=object)
    merged = tuple(part for part in parts if part.upper and part.lower)
    return Rows(file, source, findings, values, np.arange(1, len(values) + 1), merged=merged)


def _header_at(lines: list[Line], at: int) -> tuple[list[Line], list[Header]]:
    """The one or two rows that make the header, and what they say above each column."""
    cells = [line[1] for line in lines]
    if at + 2 < len(lines) and (parts := with_row_below(cells[at], cells[at + 1], cells[at + 2 :])):
        return lines[at : at + 2], parts
    is_close = at > 0 and lines[at - 1][0] == lines[at][0] - 1
    if is_close and (parts := with_row_above(cells[at - 1], cells[at], cells[at + 1 :])):
        return lines[at - 1 : at + 1], parts
    return [lines[at]], [Header(" ".join(str(cell).split()), "") for cell in cells[at]]


def _frame(
    lines: list[Line], headers: list[str], file: str, findings: Findings, is_text: bool
) -> pd.DataFrame:
    width = len(headers)
    for number, cells in lines if is_text else ():
        # The cells of such a row have slid into the wrong columns.
        if len(cells) > width and (extra := [cell for cell in cells[width:] if cell]):
            raise InputError(
                f"{file}, row {number}: there are more cells than the {width} headers, from "
                f"{quoted(extra[0])} on. Put quotation marks around a cell that has the "
                f"delimiter, or set {findings.key} delimiter or header_row."
            )
    blank = [""] * width
    padded = [cells if len(cells) == width else [*cells, *blank][:width] for _, cells in lines]
    table = np.array(padded, dtype=object).reshape(-1, width)
    table[table == ""] = None
    numbers = [number for number, _ in lines]
    return pd.DataFrame(table, numbers, dtype="string" if is_text else object)


def header_position(lines: Sequence[Line]) -> int:
    """The first row of words that is about as full as the data, or has usual headers."""
    widths = [sum(cell != "" for cell in cells) for _, cells in lines]
    usual = Counter(width for width in widths if width > 1).most_common(1)
    full = 0.6 * usual[0][0] if usual else 0
    known = [known_headers(cells) for _, cells in lines]
    if max(known, default=0) >= 2:
        return known.index(max(known))
    for at, (_, cells) in enumerate(lines):
        words = sum(bool(re.search(r"[^\W\d]", str(cell))) for cell in cells)
        if widths[at] > full and words > widths[at] / 2:
            return at
    return 0


def known_headers(cells: Sequence[Any]) -> int:
    return len({plain(cell) for cell in cells if not str(cell).startswith("#")} & KNOWN_HEADERS)
