"""OpenDocument spreadsheets. GDAL reads them too, but loses the row numbers and the titles."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError, iterparse

from highground.inputs.findings import Findings
from highground.inputs.formats.datasets import Dataset
from highground.inputs.formats.header import LINES_SEARCHED, Line, rows_below_header
from highground.inputs.formats.rows import Rows
from highground.inputs.formats.xlsx import choose_sheet
from highground.study.layers import Source

_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text")
)
MOST_COLUMNS = 16_384


def read_ods(dataset: Dataset, source: Source, findings: Findings) -> Rows:
    """One sheet of a spreadsheet."""
    try:
        has_table: dict[str, bool] = {}
        for title, number, _, cells in _rows(dataset):
            is_table_row = number <= LINES_SEARCHED and sum(cell != "" for cell in cells) > 1
            has_table[title] = has_table.get(title, False) or is_table_row
        chosen = choose_sheet(list(has_table), has_table.__getitem__, dataset, source, findings)
        lines: Iterator[Line] = (
            (number + copy, cells)
            for title, number, copies, cells in _rows(dataset)
            if title == chosen and cells
            for copy in range(copies)
        )
        return rows_below_header(lines, dataset.name, source, findings, is_text=False)
    except (KeyError, ParseError, zipfile.BadZipFile, zlib.error) as error:
        raise dataset.unreadable(f"it is not a valid spreadsheet ({error})") from None


def _rows(dataset: Dataset) -> Iterator[tuple[str, int, int, list[object]]]:
    """Each row's sheet, its number, how often it is repeated, and its cells."""
    with dataset.open() as file, zipfile.ZipFile(file) as book, book.open("content.xml") as content:
        title, number = "", 1
        for event, element in iterparse(content, ("start", "end")):
            if event == "start" and element.tag == f"{_TABLE}table":
                title, number = element.get(f"{_TABLE}name", ""), 1
            elif event == "end" and element.tag == f"{_TABLE}table-row":
                copies = _copies(element, "rows")
                yield title, number, copies, _cells(element)
                number += copies
                element.clear()


def _copies(element: Element, of: str) -> int:
    copies = element.get(f"{_TABLE}number-{of}-repeated", "1")
    if not copies.isdecimal():
        raise ParseError(f"a count of {of} is not a number")
    return int(copies)


def _cells(row: Element) -> list[object]:
    """Without the empty cells at the end, of which a row may state thousands."""
    cells: list[object] = []
    at = 0
    for cell in row:
        end = min(at + _copies(cell, "columns"), MOST_COLUMNS)
        # A cell under a merged one is hidden, whatever it holds.
        if cell.tag == f"{_TABLE}table-cell" and (value := _value(cell)) != "":
            cells += [""] * (at - len(cells)) + [value] * (end - at)
        at = end
    return cells


def _value(cell: Element) -> object:
    shown = "\n".join(map(_text, cell.findall(f"{_TEXT}p"))).strip()
    stored = cell.get(f"{_OFFICE}value", "")
    if not re.fullmatch(r"[-+]?\d*\.?\d+([eE][-+]?\d+)?", stored):
        return cell.get(f"{_OFFICE}date-value", shown)
    number = float(stored)
    if re.fullmatch(r"0\d+", shown) and int(shown) == number:  # an id that is shown as 007
        return shown
    return int(number) if number.is_integer() else number


def _text(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_text(part) + (part.tail or "") for part in element)
