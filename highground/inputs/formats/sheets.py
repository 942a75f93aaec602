"""Excel and OpenDocument workbooks: choose the sheet, and keep every cell as it is shown."""

import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import islice
from typing import Any
from xml.etree.ElementTree import ParseError

from python_calamine import CalamineError, CalamineWorkbook

from highground.errors import InputError
from highground.inputs.findings import Findings
from highground.inputs.formats.datasets import Dataset
from highground.inputs.formats.header import LINES_SEARCHED, rows_below_header
from highground.inputs.formats.rows import Rows
from highground.inputs.formats.words import plain
from highground.study.layers import Source
from highground.wording import listed

_MANIFEST = "META-INF/manifest.xml"
_DAMAGE = (KeyError, ValueError, TypeError, ParseError, zipfile.BadZipFile, zlib.error)


def read_sheet(dataset: Dataset, source: Source, findings: Findings) -> Rows:
    import openpyxl  # a fifth of a second, which most studies need not spend

    with dataset.open() as content, warnings.catch_warnings(action="ignore"):
        try:
            book = openpyxl.load_workbook(content, read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some writers state too few rows
            rows = {sheet.title: sheet.iter_rows(values_only=True) for sheet in book.worksheets}
            sheet = book[_choose_sheet(rows, dataset, source, findings)]
            lines = enumerate(([_value(cell) for cell in row] for row in sheet.iter_rows()), 1)
            return rows_below_header(lines, dataset.name, source, findings, is_text=False)
        except InputError:
            raise
        except _DAMAGE as error:
            raise dataset.unreadable(f"it is not a valid workbook ({error})") from None


def read_ods(dataset: Dataset, source: Source, findings: Findings) -> Rows:
    with dataset.open() as content:
        copy = io.BytesIO(content.read())
    try:
        with zipfile.ZipFile(copy, "a") as parts:
            if _MANIFEST not in parts.namelist():  # scripts leave it out, and Calamine wants one
                parts.writestr(_MANIFEST, "")
        copy.seek(0)
        book = CalamineWorkbook.from_filelike(copy)
        sheet = partial(book.get_sheet_by_name, load_merged_cells=False)
        sheets = {name: sheet(name).to_python(skip_empty_area=False) for name in book.sheet_names}
    except CalamineError as error:
        raise dataset.unreadable(f"it is not a valid spreadsheet ({error})") from None
    each = {name: iter(rows) for name, rows in sheets.items()}
    title = _choose_sheet(each, dataset, source, findings)
    lines = enumerate(([_plain(value) for value in row] for row in sheets[title]), 1)
    return rows_below_header(lines, dataset.name, source, findings, is_text=False)


def _choose_sheet(
    sheets: Mapping[str, Iterator[Sequence[object]]],
    dataset: Dataset,
    source: Source,
    findings: Findings,
) -> str:
    titles = list(sheets)
    if name := source.sheet or dataset.layer:
        chosen = [name] if name in titles else [t for t in titles if plain(t) == plain(name)]
    else:
        chosen = [title for title in titles if len(titles) == 1 or _has_table(sheets[title])]
    if len(chosen) != 1:
        raise InputError(
            f"{dataset.name} has the sheets {listed(titles, 30)}. "
            f"Name one of them with {findings.key} sheet."
        )
    findings.note(f"sheet {chosen[0]}")
    return chosen[0]


def _has_table(rows: Iterator[Sequence[object]]) -> bool:
    """A cover or a page of notes has no row of two cells."""
    first = islice(rows, LINES_SEARCHED)
    return any(sum(cell not in (None, "") for cell in row) > 1 for row in first)


def _value(cell: Any) -> object:
    if type(cell.value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(cell.value).zfill(len(cell.number_format))  # an id that the sheet shows as 007
    return _plain(cell.value)


def _plain(value: object) -> object:
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value if type(value) in (int, float) else "" if value is None else str(value).strip()
