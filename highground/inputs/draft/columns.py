"""Guess the columns that a layer's keys should name, and the rows that it should keep."""

from collections.abc import Sequence

from highground.inputs.formats import words
from highground.inputs.formats.rows import Rows, as_text
from highground.inputs.layers.people.double_counting import equality

_SITES = ("candidates", "existing")
_SCHOOL = ("school", "ecole", "escuela", "escola")
_NUMBERS: dict[str, dict[str, Sequence[str]]] = {
    "population": {"wealth": words.HEADERS["value"]},
    "wealth": {"value": words.HEADERS["value"]},
    "candidates": {"capacity": words.CAPACITY_HEADERS, "cost": words.COST_HEADERS},
    "existing": {"area": words.HEADERS["area"], "capacity": words.CAPACITY_HEADERS},
}


def guess_keys(table: str, rows: Rows) -> dict[str, str]:
    """The keys that have a likely value."""
    keys: dict[str, str | None] = {}
    if table == "candidates":
        keys["where"] = _schools_among_others(rows)
    if table in _SITES:
        keys["id"] = _id_header(rows)
    for key, known in _NUMBERS.get(table, {}).items():
        keys[key] = next((h for h in rows.matching(known) if holds_numbers(rows, h)), None)
    areas = rows.matching(words.HEADERS["area"]) if table in _SITES else []
    if areas and not any(holds_numbers(rows, header) for header in areas):
        keys["area"] = ""  # or the reader would take such a column by its header
    return {key: value for key, value in keys.items() if value is not None}


def holds_numbers(rows: Rows, header: str) -> bool:
    """Whether most filled cells have a digit. OpenStreetMap's `area`, which is "yes", has none."""
    cells = rows.values.loc[:, rows.values.columns == header]
    filled = as_text(cells.iloc[:, 0].dropna().head(1000)) if cells.shape[1] else None
    return filled is not None and filled.str.contains(r"\d").sum() > len(filled) / 2


def _id_header(rows: Rows) -> str | None:
    for header in rows.matching(words.HEADERS["id"])[:1]:
        ids = as_text(rows.values.loc[:, [header]].iloc[:, 0])
        if ids.notna().all() and ids.is_unique:
            return header
    return None


def _schools_among_others(rows: Rows) -> str | None:
    for header, cells in rows.values.items():
        if words.plain(header) not in (*words.HEADERS["name"], *words.HEADERS["id"]):
            kinds = as_text(cells).value_counts().index[:500]
            school = next((kind for kind in kinds if words.plain(kind) in _SCHOOL), None)
            if school and len(kinds) > 1:
                return equality(str(header), school)
    return None
