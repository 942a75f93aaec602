"""CSV, TSV and xlsx: find the delimiter and the header, and keep every cell as it was typed."""

import csv
import datetime
import io
import re
import warnings
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice
from typing import Any
from xml.etree.ElementTree import ParseError

import numpy as np
import pandas as pd
import pyarrow
import pyarrow.csv

from highground.errors import InputError
from highground.inputs import limits
from highground.inputs.findings import Findings, listed, quoted
from highground.inputs.formats.datasets import Dataset
from highground.inputs.formats.encodings import detect_encoding, known_encoding
from highground.inputs.formats.rows import Rows
from highground.inputs.formats.words import DEGREE_HEADERS, GRID_HEADERS, HEADERS, plain
from highground.study.layers import Source

Line = tuple[int, Sequence[Any]]  # the row number, and its cells; "" is an empty cell

DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars"}
LINES_SEARCHED = 60
_BLANKS = " \t\r\n\xa0\u3000\u200b\ufeff\x1a"
LONG_TABLE = 5000
ROWS_A_BATCH = 100_000
_KNOWN_HEADERS = frozenset(chain(*HEADERS.values(), *DEGREE_HEADERS, *GRID_HEADERS))


def read_text_table(dataset: Dataset, source: Source, findings: Findings) -> Rows:
    """A delimited text file."""
    key = findings.key
    if source.encoding:
        encoding = known_encoding(source.encoding, key)
    else:
        encoding = detect_encoding(dataset, findings)
    lines, has_quotes = 0, False
    with dataset.open() as content:
        while chunk := content.read(1 << 22):
            lines, has_quotes = lines + chunk.count(b"\n"), has_quotes or b'"' in chunk
    limits.ROWS.enforce(lines, f"{dataset.name} holds", "Cut it down to the region.")
    csv.field_size_limit(2**31 - 1)  # a district as WKT is one long cell
    with dataset.open() as content:
        text = io.TextIOWrapper(content, encoding, newline="")
        try:
            start = [line.lstrip("\ufeff") for line in islice(text, LINES_SEARCHED)]
            if not start or start[0].lstrip().lower().startswith(("<", "version https://git")):
                raise dataset.unreadable("it is markup, not a table")
            delimiter = source.delimiter or _delimiter(start)
            findings.note(f"{encoding} text, split at {DELIMITERS.get(delimiter, delimiter)}")
            if lines > LONG_TABLE and not (has_quotes or source.header_row):
                head = _rows(
                    _split(start, delimiter, dataset.name),
                    dataset.name,
                    source,
                    findings,
                    is_text=True,
                )
                with suppress(pyarrow.ArrowInvalid):
                    return _with_the_rest(head, dataset, encoding, delimiter)
            split = _split(chain(start, text), delimiter, dataset.name)
            return _rows(split, dataset.name, source, findings, is_text=True)
        except UnicodeError:
            raise InputError(
                f"{dataset.name} is not {encoding} text throughout. "
                f"Save it as UTF-8, or name its encoding with {key} encoding."
            ) from None


def _with_the_rest(head: Rows, dataset: Dataset, encoding: str, delimiter: str) -> Rows:
    """The body of a table with no quotation marks, by a quicker reader. Raises if it is ragged."""
    names = [str(number) for number in range(head.values.shape[1])]
    with dataset.open() as content:
        table = pyarrow.csv.read_csv(
            content,
            pyarrow.csv.ReadOptions(
                column_names=names, skip_rows=LINES_SEARCHED, encoding=encoding, use_threads=False
            ),
            pyarrow.csv.ParseOptions(
                delimiter=delimiter, quote_char=False, ignore_empty_lines=False
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pyarrow.string())),
        )
    body = table.to_pandas().astype("string").apply(lambda cells: cells.str.strip(_BLANKS))
    body = body.set_axis(head.values.columns, axis=1).set_axis(body.index + LINES_SEARCHED + 1)
    is_data = (body != "").any(axis=1) & (body != list(body.columns)).any(axis=1)
    values = pd.concat([head.values, body.mask(body == "").loc[is_data]])
    return replace(head, values=values, ordinals=np.arange(1, len(values) + 1))


def _split(lines: Iterable[str], delimiter: str, file: str) -> Iterator[Line]:
    # Strict, as otherwise one stray quotation mark swallows the rows below it.
    trimmed = (_without_padding(line, delimiter) if '" ' in line else line for line in lines)
    reader = csv.reader(trimmed, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 1
    try:
        for cells in reader:
            yield number, [cell.strip(_BLANKS) for cell in cells]
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{file}, row {number}: a quotation mark is not closed, or text follows it. Mend it."
        ) from None


def _without_padding(line: str, delimiter: str) -> str:
    return re.sub(rf'(?<!")" +(?={re.escape(delimiter)}|\r?$)', '"', line)


def _delimiter(lines: list[str]) -> str:
    """The one under which most rows are as wide as the header."""
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', "".join(lines[:1])):
        return declared[1]

    def fit(delimiter: str) -> tuple[bool, int, int, int]:
        rows = [row for row in enumerate(csv.reader(lines, delimiter=delimiter)) if any(row[1])]
        at = _header_position(rows)
        header = rows[at][1] if rows else []
        alike = sum(len(cells) == len(header) for _, cells in rows[at:])
        return len(header) > 1, _known_headers(header), alike, len(header)

    return max(DELIMITERS, key=fit)


def read_sheet(dataset: Dataset, source: Source, findings: Findings) -> Rows:
    """One sheet of a workbook."""
    import openpyxl  # a fifth of a second, which most studies need not spend

    with dataset.open() as content, warnings.catch_warnings(action="ignore"):
        try:
            book = openpyxl.load_workbook(content, read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some writers state too few rows
            sheet = _choose_sheet(book.worksheets, dataset, source, findings.key)
            findings.note(f"sheet {sheet.title}")
            lines = enumerate(([_value(cell) for cell in row] for row in sheet.iter_rows()), 1)
            return _rows(lines, dataset.name, source, findings, is_text=False)
        except InputError:
            raise
        except (
            KeyError,
            ValueError,
            TypeError,
            ParseError,
            zipfile.BadZipFile,
            zlib.error,
        ) as error:
            raise dataset.unreadable(f"it is no sound workbook ({error})") from None


def _choose_sheet(sheets: list[Any], dataset: Dataset, source: Source, key: str) -> Any:
    if name := source.sheet or dataset.layer:
        chosen = [sheet for sheet in sheets if plain(sheet.title) == plain(name)]
        chosen = [sheet for sheet in chosen if sheet.title == name] or chosen
    else:  # a cover or a page of notes has no row of two cells
        chosen = [
            sheet
            for sheet in sheets
            if len(sheets) == 1
            or any(
                sum(cell is not None for cell in row) > 1
                for row in sheet.iter_rows(max_row=LINES_SEARCHED, values_only=True)
            )
        ]
    if len(chosen) != 1:
        raise InputError(
            f"{dataset.name} has the sheets {listed((sheet.title for sheet in sheets), 30)}. "
            f"Name one of them with {key} sheet."
        )
    return chosen[0]


def _value(cell: Any) -> object:
    value = cell.value
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta | bool):
        return str(value)
    if isinstance(value, int) and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # an id that the sheet shows as 007
    return "" if value is None else value


def _rows(
    lines: Iterator[Line], file: str, source: Source, findings: Findings, is_text: bool
) -> Rows:
    filled: Iterator[Line] = (line for line in lines if any(cell != "" for cell in line[1]))
    if source.header_row:
        first = source.header_row
        filled = (line for line in filled if line[0] >= first)
    start = list(islice(filled, LINES_SEARCHED))
    if not start:
        raise InputError(f"{file} holds no table. Check {findings.key} path and header_row.")
    at = 0 if source.header_row else _header_position(start)
    (number, header), below = start[at], start[at + 1 :]
    if at:
        findings.note(f"header on row {number}; the rows above it are taken as titles")
    if below and all(str(cell).startswith("#") for cell in below[0][1] if cell != ""):
        findings.note(f"row {below.pop(0)[0]} is taken as HXL tags")
    headers = [" ".join(str(cell).split()) for cell in header]
    # A header may be repeated on each printed page.
    data = (line for line in chain(below, filled) if line[1] != header)
    batches = []
    while batch := list(islice(data, ROWS_A_BATCH)):
        batches.append(_frame(batch, headers, file, findings, is_text))
        limits.ROWS.enforce(sum(map(len, batches)), f"{file} holds over", "Cut it down.")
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
                f"{quoted(extra[0])} on. Put quotation marks round a cell that holds the "
                f"delimiter, or set {findings.key} delimiter or header_row."
            )
    padded = [
        cells if len(cells) == width else [*cells, *[""] * width][:width] for _, cells in lines
    ]
    table = np.array(padded, dtype=object).reshape(-1, width)
    table[table == ""] = None
    numbers = [number for number, _ in lines]
    return pd.DataFrame(table, numbers, dtype="string" if is_text else object)


def _header_position(lines: Sequence[Line]) -> int:
    """The first row of words that is about as full as the data, or has usual headers."""
    widths = [sum(cell != "" for cell in cells) for _, cells in lines]
    usual = Counter(width for width in widths if width > 1).most_common(1)
    full = 0.6 * usual[0][0] if usual else 0
    known = [_known_headers(cells) for _, cells in lines]
    if max(known, default=0) >= 2:
        return known.index(max(known))
    for at, (_, cells) in enumerate(lines):
        words = sum(bool(re.search(r"[^\W\d]", str(cell))) for cell in cells)
        if widths[at] > full and words > widths[at] / 2:
            return at
    return 0


def _known_headers(cells: Sequence[Any]) -> int:
    return len({plain(cell) for cell in cells if not str(cell).startswith("#")} & _KNOWN_HEADERS)
