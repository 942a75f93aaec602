"""dbt guesses the types of a seed's columns. Keep it from changing a value as it does."""

import csv
import io
import re
from pathlib import Path

from highground.errors import InputError

_DELIMITERS = ",;\t|"  # a seed's config may name any of them
# dbt also takes a number with a sign, a currency or a percent sign around it.
_NUMBER_WITH_COMMA = re.compile(r"\W*[\d.]*,[\d.,]*\d\W*")
_CODE = re.compile(r"0\d[\d.]*|\+\d+|\d+[eE_]\d+")  # 0801, +509 or 12E3


def columns_of_codes(seed: Path, content: str) -> list[str]:
    """The columns that dbt would read as numbers, and so spell differently.

    It also drops every comma from a number, and would read 1346,5 as 13465. That is refused.
    """
    delimiter = max(_DELIMITERS, key=content.partition("\n")[0].count)
    rows, codes = csv.reader(io.StringIO(content), delimiter=delimiter), set[str]()
    try:
        header = next(rows)
        for row in rows:
            if value := next(filter(_NUMBER_WITH_COMMA.fullmatch, row), None):
                raise InputError(
                    f"[dbt] path: {seed}, line {rows.line_num}: dbt would drop the comma from "
                    f'"{value}", even if it is a decimal mark. Write numbers as 1346.5, with no '
                    "commas."
                )
            cells = zip(header, row, strict=False)
            codes.update(name for name, cell in cells if _CODE.fullmatch(cell.strip()))
    except csv.Error as error:
        raise InputError(f"[dbt] path: {seed}, line {rows.line_num}: {error}.") from None
    return sorted(codes)
