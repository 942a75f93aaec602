"""Excel workbooks: choose the sheet, and keep every cell as it is shown."""

import datetime
import re
import warnings
import zipfile
import zlib
from collections.abc import Callable
from typing import Any
from xml.etree.ElementTree import ParseError

from highground.errors import InputError
from highground.inputs.findings import Findings
from highground.inputs.formats.datasets import Dataset
from highground.inputs.formats.header import LINES_SEARCHED, rows_below_header
from highground.inputs.formats.rows import Rows
from highground.inputs.formats.words import plain
from highground.study.layers import Source
from highground.wording import listed


def read_sheet(dataset: Dataset, source: Source, findings: Findings) -> Rows:
    """One sheet of a workbook."""
    import openpyxl  # a fifth of a second, which most studies need not spend

    with dataset.open() as content, warnings.catch_warnings(action="ignore"):
        try:
            book = openpyxl.load_workbook(content, read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some writers state too few rows
            titles = [sheet.title for sheet in book.worksheets]
            title = choose_sheet(titles, lambda t: _has_table(book[t]), dataset, source, findings)
            sheet = book[title]
            lines = enumerate(([_value(cell) for cell in row] for row in sheet.iter_rows()), 1)
            return rows_below_header(lines, dataset.name, source, findings, is_text=False)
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
            raise dataset.unreadable(f"it is not a valid workbook ({error})") from None


def choose_sheet(
    titles: list[str],
    has_table: Callable[[str], bool],
    dataset: Dataset,
    source: Source,
    findings: Findings,
) -> str:
    """The sheet that the study names, or else the only one with a table."""
    if name := source.sheet or dataset.layer:
        chosen = [name] if name in titles else [t for t in titles if plain(t) == plain(name)]
    else:
        chosen = [title for title in titles if len(titles) == 1 or has_table(title)]
    if len(chosen) != 1:
        raise InputError(
            f"{dataset.name} has the sheets {listed(titles, 30)}. "
            f"Name one of them with {findings.key} sheet."
        )
    findings.note(f"sheet {chosen[0]}")
    return chosen[0]


def _has_table(sheet: Any) -> bool:
    """A cover or a page of notes has no row of two cells."""
    rows = sheet.iter_rows(max_row=LINES_SEARCHED, values_only=True)
    return any(sum(cell is not None for cell in row) > 1 for row in rows)


def _value(cell: Any) -> object:
    value = cell.value
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta | bool):
        return str(value)
    if isinstance(value, int) and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))  # an id that the sheet shows as 007
    return "" if value is None else value
