"""CSV and TSV: find the encoding and the delimiter, and keep every cell as it was typed."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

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


def read_csv(dataset: Dataset, source: Source, findings: Findings) -> Rows:
    key, lines, foreign = findings.key, 0, b""
    with dataset.open() as content:
        while chunk := content.read(1 << 22) + content.readline():
            lines += chunk.count(b"\n")
            foreign = foreign or (b"" if chunk.isascii() and b"\0" not in chunk else chunk)
    limits.ROWS.enforce(lines, f"{dataset.name} holds", "Keep only the region.")
    if foreign.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{dataset.name} is a workbook or a zip, not text. Fix its extension.")
    named = source.encoding and known_encoding(source.encoding, key)
    encoding = named or detect_encoding(foreign, dataset.name, findings)
    csv.field_size_limit(2**31 - 1)  # a district as WKT is one long cell
    with dataset.open() as content:
        text = io.TextIOWrapper(content, encoding, newline="")
        try:
            start = [line.lstrip("\ufeff") for line in islice(text, LINES_SEARCHED)]
            if not start or start[0].lstrip().lower().startswith(("<", "version https://git")):
                raise dataset.unreadable("it is markup such as HTML, not a table")
            if "\x00" in start[0]:
                raise UnicodeError
            delimiter = source.delimiter or _delimiter(start)
            findings.note(f"{encoding} text, split at {DELIMITERS.get(delimiter, delimiter)}")
            split = _split(chain(start, text), delimiter, dataset.name)
            return rows_below_header(split, dataset.name, source, findings, is_text=True)
        except UnicodeError:
            raise InputError(
                f"{dataset.name} is not all {encoding} text. "
                f"Save it as UTF-8, or name its encoding with {key} encoding."
            ) from None


def _split(lines: Iterable[str], delimiter: str, file: str) -> Iterator[Line]:
    # Strict, as otherwise one stray quotation mark swallows the rows below it.
    padding = re.compile(rf'(?<!")" +(?={re.escape(delimiter)}|\r?$)')
    trimmed = (padding.sub('"', line) if '" ' in line else line for line in lines)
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
