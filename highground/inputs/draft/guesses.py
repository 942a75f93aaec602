"""Guess which download is which layer, and which of its columns matter."""

from collections.abc import Callable, Iterable
from typing import Any

from highground.inputs.draft.choice import Choice
from highground.inputs.draft.columns import guess_keys
from highground.inputs.draft.districts import choose_boundary
from highground.inputs.draft.floods import choose_floods
from highground.inputs.draft.people import choose_population, is_only_people, last_resort
from highground.inputs.draft.survey import Download
from highground.inputs.draft.tiles import are_tiles
from highground.inputs.draft.water import choose_water, is_water
from highground.inputs.files import is_spurious_mask
from highground.inputs.formats import words

_AREAS = ("point", "polygon")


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
