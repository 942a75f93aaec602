"""Guess which download is which layer, and which of its columns matter."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from highground.inputs.draft.districts import choose_boundary
from highground.inputs.draft.floods import choose_floods
from highground.inputs.draft.people import choose_population, is_only_people, last_resort
from highground.inputs.draft.survey import Choice, Download
from highground.inputs.draft.tiles import are_tiles
from highground.inputs.draft.water import choose_water, is_water
from highground.inputs.files import is_spurious_mask
from highground.inputs.formats import words
from highground.inputs.formats.rows import Rows, as_text
from highground.inputs.layers.people.double_counting import equality

_AREAS = ("point", "polygon")
_SITES = ("candidates", "existing")
_SCHOOL = ("school", "ecole", "escuela", "escola")
_NUMBERS: dict[str, dict[str, Sequence[str]]] = {
    "population": {"wealth": words.HEADERS["value"]},
    "wealth": {"value": words.HEADERS["value"]},
    "candidates": {"capacity": words.CAPACITY_HEADERS, "cost": words.COST_HEADERS},
    "existing": {"area": words.HEADERS["area"], "capacity": words.CAPACITY_HEADERS},
}


class _Guesses:
    """The tables so far, and the downloads that none of them has taken."""

    def __init__(self, downloads: list[Download]) -> None:
        self.tables: dict[str, list[Choice]] = {}
        self.left = list(downloads)

    def drop(self, downloads: Iterable[Download]) -> None:
        """An OpenStreetMap extract stays, as it can serve several tables."""
        gone = {download for download in downloads if download.form != "osm"}
        self.left = [download for download in self.left if download not in gone]

    def add(self, table: str, choice: Choice | None) -> None:
        if choice:
            self.tables.setdefault(table, []).append(choice)
            self.drop([*choice.downloads, *choice.rivals])

    def choose(
        self, table: str, suits: Callable[[Download], object], needs_total: bool = False
    ) -> None:
        """The best download that suits a table, if the table has none yet."""

        def rank(download: Download) -> Any:
            return download.is_named(table), not download.is_named("other"), download.size

        suited = [download for download in self.left if suits(download)]
        if suited and table not in self.tables:
            tiles = suited if are_tiles(suited) else [max(suited, key=rank)]
            rivals = [download for download in suited if download not in tiles]
            self.add(table, Choice(tiles, rivals=rivals, needs_total=needs_total))


def guess_layers(downloads: list[Download]) -> dict[str, list[Choice]]:
    """By table name. Only [flood] may have several. The surest roles choose first."""
    guesses = _Guesses(downloads)
    guesses.choose("existing", _may_be_existing)
    population = choose_population(guesses.left)
    for table, choice in population.items():
        guesses.add(table, choice)
    guesses.drop(filter(is_only_people, guesses.left))
    people = population["population"].downloads if population else []

    homes = [d for d in people if d.features] or [d for d in downloads if d.form == "point"]
    water = [download for download in guesses.left if is_water(download, homes)]
    guesses.drop(water)
    guesses.add("water", choose_water(water, list(filter(_is_extract, downloads)), people))
    guesses.choose("roads", _may_be_roads)
    guesses.choose("wealth", _holds_wealth)
    masks = [d for d in guesses.left if d.form == "raster" and is_spurious_mask(d.file.name)]
    guesses.drop(masks)
    for flood in choose_floods(guesses.left, people):
        flood.masks = [mask for mask in masks if mask.may_overlap(flood.downloads)]
        guesses.add("flood", flood)
    # The polygons of another census may still be the outline.
    areas = [*guesses.left, *(population["population"].rivals if population else ())]
    guesses.add("boundary", choose_boundary(areas, people[0] if people else None))
    guesses.choose(
        "population", lambda d: d.form in _AREAS and d.is_named("buildings"), needs_total=True
    )
    guesses.choose("population", _is_extract, needs_total=True)
    guesses.choose("candidates", lambda d: d.form in _AREAS and d.is_named("candidates"))
    if "population" not in guesses.tables and "candidates" in guesses.tables:
        guesses.add("population", last_resort(guesses.left))
    guesses.choose("candidates", _may_be_sites)
    for table in ("candidates", "roads"):
        guesses.choose(table, _is_extract)
    for table, (choice, *_) in guesses.tables.items():
        if rows := choice.downloads[0].rows:
            choice.keys |= guess_keys(table, rows)
    return guesses.tables


def _is_extract(download: Download) -> bool:
    return download.form == "osm"


def _may_be_existing(download: Download) -> bool:
    """A modeller's "existing" is the flood before some works, not a shelter."""
    is_planned = "candidat" in words.plain(" ".join(download.own_names))
    is_flood = download.is_named("flood") and not download.is_named("facility")
    is_meant = download.is_named("existing") and not (is_planned or is_flood)
    return download.form in _AREAS and is_meant


def _may_be_roads(download: Download) -> bool:
    is_meant = download.is_named("roads") or not download.is_named("other")
    return download.form == "line" and is_meant


def _may_be_sites(download: Download) -> bool:
    """Points named after water are wells or gauges, unless they are named as buildings too."""
    is_other = download.is_named("flood", "water") and not download.is_named("facility")
    return download.form in _AREAS and not is_other


def _holds_wealth(download: Download) -> bool:
    if download.rows and download.form in _AREAS:
        return download.is_named("wealth") or bool(download.rows.matching(words.HEADERS["value"]))
    return download.form == "raster" and download.is_named("wealth")


def guess_keys(table: str, rows: Rows) -> dict[str, str]:
    keys: dict[str, str | None] = {}
    if table == "candidates":
        keys["where"] = _schools_among_others(rows)
    for header in rows.matching(words.HEADERS["id"])[:1] if table in _SITES else ():
        ids = rows.text(header)
        keys["id"] = header if ids.notna().all() and ids.is_unique else None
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


def _schools_among_others(rows: Rows) -> str | None:
    for header, text in rows.texts():
        if words.plain(header) not in (*words.HEADERS["name"], *words.HEADERS["id"]):
            kinds = text.value_counts().index[:500]
            school = next((kind for kind in kinds if words.plain(kind) in _SCHOOL), None)
            if school and len(kinds) > 1:
                return equality(header, school)
    return None
