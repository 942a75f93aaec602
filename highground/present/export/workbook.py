"""The workbook: a summary, a sheet for each table, and the meaning of every column."""

import hashlib
import math
import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple
from zipfile import BadZipFile, ZipFile

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font
from openpyxl.worksheet.hyperlink import Hyperlink

from highground.messages import Language
from highground.present.export.contents import Column, Table, Value
from highground.present.export.sheets import (
    FONT,
    HEADER,
    NAVY,
    PEOPLE,
    RANGE_END,
    WRAPPED,
    Sheet,
    add_table,
    number_format,
)
from highground.study.models import MODELS, RISK
from highground.wording import rounded

MOST_ROWS = 1_048_575  # that Excel holds below a header

_AUTHOR = "Highground"
_WIDTHS = (42, 16, 100)
_RIGHT = Alignment(horizontal="right", vertical="top")
_BESIDE = Alignment(horizontal="left", vertical="top", wrap_text=True, indent=1)
_SECTIONS = tomllib.loads(Path(__file__).with_name("summary.toml").read_text(encoding="utf-8"))
_PARAGRAPHS = {
    "deaths": "deaths.title",
    "assumptions": "assumed.title",
    "accepted_doubts": "text.accepted_doubt",
    "notes": "sheet.notes",
    "warnings": "sheet.warnings",
}
_GLOSSARY = [
    Column("sheet", "text", "The sheet that has the column."),
    Column("column", "text", "Its name, which is the same in the database."),
    Column("meaning", "text", "What it holds."),
]


class _Part(NamedTuple):
    title: str
    table: Table
    rows: list[tuple[Value, ...]]
    purpose: str


def write_workbook(tables: Mapping[str, Table], file: Path, lang: str = "en") -> None:
    """Write every table, without its shapes. One that is too long goes on in further sheets."""
    book = Workbook(write_only=True)
    book.properties.creator = book.properties.lastModifiedBy = _AUTHOR
    sheets = [table for table in tables.values() if table.name != "plan"]
    purpose = "The meaning of every column. Pointing at a header shows it too."
    meanings = [(_title(t), name, meaning) for t in sheets for name, _, meaning in t.columns]
    glossary = Table("columns", purpose, _GLOSSARY, [*meanings])
    parts = [part for table in (*sheets, glossary) for part in _parts(table)]
    _add_summary(book, tables, parts, Language(lang))
    for part in parts:
        add_table(book, part.title, part.table.columns, _with_ranges_rounded(part))
    book.save(file)
    with ZipFile(file, "a") as archive:
        archive.comment = _seal(archive)


def is_exported_workbook(file: Path) -> bool:
    """Whether it is as Highground saved it. One that anyone has changed is theirs."""
    try:
        with ZipFile(file) as archive:
            return archive.comment == _seal(archive)
    except BadZipFile:
        return False


def _seal(archive: ZipFile) -> bytes:
    parts = repr([(part.filename, part.CRC) for part in archive.infolist()])
    return f"{_AUTHOR} {hashlib.sha256(parts.encode()).hexdigest()}".encode()


def _title(table: Table) -> str:
    return table.name.replace("_", " ").capitalize()


def _parts(table: Table) -> Iterator[_Part]:
    starts = range(0, len(table.rows) or 1, MOST_ROWS)
    for number, start in enumerate(starts, 1):
        title = f"{_title(table)} ({number})" if number > 1 else _title(table)
        split = f" Part {number} of {len(starts)}: the {len(table.rows):,} rows overflow one sheet."
        rows = table.rows[start : start + MOST_ROWS]
        yield _Part(title, table, rows, table.purpose + split if len(starts) > 1 else table.purpose)


def _with_ranges_rounded(part: _Part) -> list[tuple[Value, ...]]:
    """A reader would take many digits for precision. The other formats keep them, for programs."""
    are_ends = [bool(re.fullmatch(RANGE_END, column.name)) for column in part.table.columns]

    def shown(value: Value, is_end: bool) -> Value:
        return rounded(value) if is_end and isinstance(value, float) else value

    return [tuple(map(shown, row, are_ends)) for row in part.rows] if any(are_ends) else part.rows


def _add_summary(
    book: Workbook, tables: Mapping[str, Table], parts: list[_Part], t: Language
) -> None:
    sheet = _Summary(book)
    (plan,) = tables["plan"].records()
    columns = {column.name: column for column in tables["plan"].columns}

    sheet.paragraph(t("page.title", study=plan["study"]), FONT(bold=True, size=16, color=NAVY))
    made = {"run": plan["run_id"], "when": plan["created_at"], "version": plan["version"]}
    sheet.paragraph(t("sheet.made", **made))
    if floods := tables.get("floods"):
        sheet.paragraph(t("summary.flood", flood=plan["design_flood"], n=len(floods.rows)))
    if plan["has_osm_data"]:
        sheet.paragraph(t("page.osm"))
    generated = [t("page.generated")] if plan["is_generated"] else []
    for caution in generated + plan["dangers"].splitlines():
        sheet.paragraph(caution, FONT(bold=True, color="A33B00"))
    # A number of deaths is shown only as a range.
    hidden = ("objective", *RISK.indicators) if MODELS[plan["model"]].counts_deaths else ()
    for heading, labels in _SECTIONS.items():
        if shown := [name for name in labels if plan[name] is not None and name not in hidden]:
            sheet.heading(t(heading))
        for name in shown:
            form = "#,##0" if re.fullmatch(PEOPLE, name) else number_format(columns[name])
            form = '0.0"%"' if name.endswith("_pct") else form
            sheet.figure(t(labels[name]), plan[name], form, columns[name].meaning)
            if name == "people_unserved" and "unserved" in tables:
                for row in tables["unserved"].records():
                    cause = t.term("cause", row["reason"])
                    sheet.figure(f"    {cause}", row["people"], "#,##0", "")
    for name, heading in _PARAGRAPHS.items():
        if plan[name]:
            sheet.heading(t(heading))
            for line in plan[name].splitlines():
                sheet.paragraph(line)
    sheet.heading(t("sheet.sheets"), t("sheet.rows"))
    for part in parts:
        sheet.figure(part.title, len(part.rows), "#,##0", part.purpose, is_link=True)


class _Summary(Sheet):
    """The first sheet: a label, a figure and its meaning on each line."""

    def __init__(self, book: Workbook) -> None:
        super().__init__(book, "Summary", _WIDTHS)
        self.page.sheet_view.showGridLines = False

    def heading(self, title: str, second: str | None = None) -> None:
        self.add()
        self.add(
            self.cell(title, **HEADER),
            self.cell(second, alignment=_RIGHT, **HEADER),
            self.cell(**HEADER),
        )

    def paragraph(self, words: str, font: Font | None = None) -> None:
        page, row, font = self.page, self.rows + 1, font or FONT()
        # Excel does not fit a row's height to merged cells.
        page.merged_cells.add(f"A{row}:C{row}")
        lines = math.ceil(len(words) / sum(_WIDTHS))
        page.row_dimensions[row].height = 1.5 * (font.sz or 11) * lines
        self.add(self.cell(words, font=font, alignment=WRAPPED))

    def figure(
        self, label: str, value: Value, form: str, meaning: str, is_link: bool = False
    ) -> None:
        name = self.cell(label, alignment=Alignment(vertical="top"))
        if is_link:
            name.hyperlink = Hyperlink(f"A{self.rows + 1}", location=f"'{label}'!A1")
            name.font = FONT(color="0563C1", underline="single")
        font = FONT(bold=not label.startswith(" "))
        number = self.cell(value, number_format=form, font=font, alignment=_RIGHT)
        self.add(name, number, self.cell(meaning, font=FONT(color="595959"), alignment=_BESIDE))
