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
from highground.inputs.formats.rows import Rows
from highground.inputs.formats.words import DEGREE_HEADERS, GRID_HEADERS, HEADERS, plain
from highground.inputs.loaded import ROWS_A_BATCH
from highground.study.layers import Source

Line = tuple[int, Sequence[Any]]  # the row number, and its cells; "" is an empty cell

LINES_SEARCHED = 60
_KNOWN_HEADERS = frozenset(chain(*HEADERS.values(), *DEGREE_HEADERS, *GRID_HEADERS))


def rows_below_header(
    lines: Iterator[Line], file: str, source: Source, findings: Findings, is_text: bool
) -> Rows:
    filled: Iterator[Line] = (line for line in lines if any(cell != "" for cell in line[1]))
    if source.header_row:
        first = source.header_row
        filled = (line for line in filled if line[0] >= first)
    start = list(islice(filled, LINES_SEARCHED))
    if not start:
        raise InputError(f"{file} holds no table. Check {findings.key} path and header_row.")
    at = 0 if source.header_row else header_position(start)
    (number, header), below = start[at], start[at + 1 :]
    if at:
        findings.note(f"header on row {number}; the rows above it are read as titles")
    if below and all(str(cell).startswith("#") for cell in below[0][1] if cell != ""):
        findings.note(f"row {below.pop(0)[0]} is read as HXL tags")
    headers = [" ".join(str(cell).split()) for cell in header]
    # A header may be repeated on each printed page.
    data = (line for line in chain(below, filled) if line[1] != header)
    batches = []
    while batch := list(islice(data, ROWS_A_BATCH)):
        batches.append(_frame(batch, headers, file, findings, is_text))
        limits.ROWS.enforce(sum(map(len, batches)), f"{file} holds over", "Remove some.")
    values = pd.concat(batches or [_frame([], headers, file, findings, is_text)])
    values.columns = pd.Index(headers, dtype=object)
    return Rows(file, source, findings, values, np.arange(1, len(values) + 1))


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
    padded = [
        cells if len(cells) == width else [*cells, *[""] * width][:width] for _, cells in lines
    ]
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
    return len({plain(cell) for cell in cells if not str(cell).startswith("#")} & _KNOWN_HEADERS)
