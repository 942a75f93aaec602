"""A list of candidates in a file, such as a ministry's own choice."""

from pathlib import Path

from highground.errors import InputError
from highground.inputs.findings import Findings
from highground.inputs.formats.features import read_rows
from highground.inputs.formats.rows import as_text
from highground.study.layers import Source


def read_site_list(file: Path) -> tuple[str, ...]:
    """The ids in a table's id column, or in a file of one id a line."""
    findings = Findings("the list of sites:")
    rows = read_rows(Source(path=file), findings)
    if (found := rows.find("id", None)) is not None:
        column = as_text(found)
        rows.refuse(
            column.isna(), "but each site needs its id. Fill it in, or delete the row.", column
        )
        return tuple(column)

    rows = read_rows(Source(path=file, header_row=1), findings)
    if len(rows.headers) != 1:
        raise InputError(f"{file} has no column named id. Add one, or list one id a line.")
    return (*rows.headers, *as_text(rows.column(rows.headers[0], "id")).dropna())
