"""CSV and TSV: find the encoding and the delimiter, and keep every cell as it was typed."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice

import numpy as np
import pandas as pd
import pyarrow
import pyarrow.csv

from highground.errors import InputError
from highground.inputs import limits
from highground.inputs.findings import Findings
from highground.inputs.formats.datasets import Dataset
from highground.inputs.formats.encodings import detect_encoding, known_encoding
from highground.inputs.formats.header import (
    LINES_SEARCHED,
    Line,
    header_position,
    known_headers,
    rows_below_header,
)
from highground.inputs.formats.rows import Rows
from highground.study.layers import Source

DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars"}
_BLANKS = " \t\r\n\xa0\u3000\u200b\ufeff\x1a"
LONG_TABLE = 5000


def read_csv(dataset: Dataset, source: Source, findings: Findings) -> Rows:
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
    limits.ROWS.enforce(lines, f"{dataset.name} holds", "Keep only the region.")
    csv.field_size_limit(2**31 - 1)  # a district as WKT is one long cell
    with dataset.open() as content:
        text = io.TextIOWrapper(content, encoding, newline="")
        try:
            start = [line.lstrip("\ufeff") for line in islice(text, LINES_SEARCHED)]
            if not start or start[0].lstrip().lower().startswith(("<", "version https://git")):
                raise dataset.unreadable("it is markup such as HTML, not a table")
            delimiter = source.delimiter or _delimiter(start)
            findings.note(f"{encoding} text, split at {DELIMITERS.get(delimiter, delimiter)}")
            if lines > LONG_TABLE and not (has_quotes or source.header_row):
                head = rows_below_header(
                    _split(start, delimiter, dataset.name),
                    dataset.name,
                    source,
                    findings,
                    is_text=True,
                )
                with suppress(pyarrow.ArrowInvalid):
                    return _with_the_rest(head, dataset, encoding, delimiter)
            split = _split(chain(start, text), delimiter, dataset.name)
            return rows_below_header(split, dataset.name, source, findings, is_text=True)
        except UnicodeError:
            raise InputError(
                f"{dataset.name} is not all {encoding} text. "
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
            f"{file}, row {number}: a quotation mark is not closed, or text follows it. Fix it."
        ) from None


def _without_padding(line: str, delimiter: str) -> str:
    return re.sub(rf'(?<!")" +(?={re.escape(delimiter)}|\r?$)', '"', line)


def _delimiter(lines: list[str]) -> str:
    """The one under which most rows are as wide as the header."""
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', "".join(lines[:1])):
        return declared[1]

    def fit(delimiter: str) -> tuple[bool, int, int, int]:
        rows = [row for row in enumerate(csv.reader(lines, delimiter=delimiter)) if any(row[1])]
        at = header_position(rows)
        header = rows[at][1] if rows else []
        alike = sum(len(cells) == len(header) for _, cells in rows[at:])
        return len(header) > 1, known_headers(header), alike, len(header)

    return max(DELIMITERS, key=fit)
