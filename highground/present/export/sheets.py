"""CSV files and worksheets, written row by row, in which text is never taken for a formula."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from highground.present.export.contents import Column, Table, Value

NAVY = "1F3A5F"
FONT = partial(Font, name="Calibri", size=11)
HEADER: dict[str, Any] = {
    "font": FONT(bold=True, color="FFFFFF"),
    "fill": PatternFill("solid", fgColor=NAVY),
}
WRAPPED = Alignment(wrap_text=True, vertical="top")
# The columns that count people.
PEOPLE = r"(listed_)?(people|need).*|demand|(extra|first_come)_people|nearest_arrivals|spare_places"
RANGE_END = r".*_(low|high)"

_LONGEST_TEXT = 32_767  # that a cell holds
_WIDEST_COLUMN = 60
_ROWS_MEASURED = 500
# What XML cannot hold, and text that Excel would take for the escape of such a character.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_NUMBER_FORMATS = {
    RANGE_END: "[>=1]#,##0;[<=-1]-#,##0;General",
    r"expected_deaths.*|(offered_)?gain_(p\d+|mean)|regret_m.*": "[>=1]#,##0;[>=0.01]0.00;0.000",
    r"lon|lat": "0.00000",
    r".*_pct(_mean|_std_dev)?": "0.0",
    r".*_share|(group_)?share_.*": "0%",
    r"gap": "0.00%",
    r"[pse]r(_.*)?|.*_norm|weight.*": "0.000",
    r".*cost|cost_so_far|budget|length_m|in_water_m|.*_m2|.*_years": "#,##0",
    PEOPLE: "#,##0.0",
}
# Where the list separator is a semicolon, a spreadsheet starts new cells inside quoted text too.
_FORMULA = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[-=+@－＝＋＠])""")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")
_OWN_HEADER = re.compile(rb'\xef\xbb\xbf"(run|snapshot|sweep|comparison|stress)_id"(,"\w+")+\r\n')


class Sheet:
    def __init__(self, book: Workbook, title: str, widths: Iterable[float]) -> None:
        self.page, self.rows = book.create_sheet(title), 0
        for at, width in enumerate(widths, 1):
            self.page.column_dimensions[get_column_letter(at)].width = width
        self.page.page_setup.orientation = "landscape"
        self.page.page_setup.fitToHeight = 0
        self.page.sheet_properties.pageSetUpPr.fitToPage = True

    def cell(self, value: Value = None, **style: Any) -> Cell:
        cell = WriteOnlyCell(self.page)
        for attribute, setting in style.items():
            setattr(cell, attribute, setting)
        return _put(cell, value)

    def add(self, *cells: Cell) -> None:
        self.page.append(cells)
        self.rows += 1


def add_table(
    book: Workbook, title: str, columns: Sequence[Column], rows: Sequence[Sequence[Value]]
) -> None:
    """A sheet with a frozen header, which filters and shows each column's meaning as a note."""
    widths = [_width(column, at, rows) for at, column in enumerate(columns)]
    sheet = Sheet(book, title, widths)
    names = [column.name for column in columns]
    kept_in_view = names.index("name") + 1 if "name" in names else 2
    sheet.page.freeze_panes = f"{get_column_letter(kept_in_view + 1)}2"
    sheet.page.print_title_rows = "1:1"
    sheet.page.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{len(rows) + 1}"
    notes = {name: Comment(meaning, "Highground", 110, 320) for name, _, meaning in columns}
    sheet.add(*(sheet.cell(name, comment=notes[name], **HEADER) for name in names))
    # A row is written out as it is added, so one set of styled cells serves them all.
    cells = [sheet.cell(number_format=number_format(column)) for column in columns]
    for cell, width in zip(cells, widths, strict=True):
        if width == _WIDEST_COLUMN:
            cell.alignment = WRAPPED
    for row in rows:
        sheet.add(*map(_put, cells, row))


def number_format(column: Column) -> str:
    """How a column's values are shown. They keep all their digits."""
    if column.kind == "number":
        fitting = (names for names in _NUMBER_FORMATS if re.fullmatch(names, column.name))
        return _NUMBER_FORMATS.get(next(fitting, ""), "#,##0.00")
    if column.kind == "integer":
        return "0" if column.name.endswith("_id") else "#,##0"
    return "@" if column.kind == "text" else "General"


def _put(cell: Cell, value: Value) -> Cell:
    if isinstance(value, str):
        text = _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", value)
        cell.value = text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 6] + " [cut]"
        cell.data_type = "s"  # openpyxl would take "=..." for a formula, and "#N/A" for an error
    else:
        cell.value = value
    return cell


def _width(column: Column, at: int, rows: Sequence[Sequence[Value]]) -> int:
    values = [row[at] for row in rows[:_ROWS_MEASURED] if row[at] is not None]
    shown = [f"{value:,.5f}" if isinstance(value, float) else str(value) for value in values]
    # The header needs room for its filter button.
    return min(max([len(column.name) + 4, *(len(each) + 2 for each in shown)]), _WIDEST_COLUMN)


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
