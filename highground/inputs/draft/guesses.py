"""Guess which download is which layer, and which of its columns matter."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np
import shapely

from highground.errors import InputError
from highground.inputs.draft.survey import Download
from highground.inputs.formats import words
from highground.inputs.formats.rasters import WindowReader, split
from highground.inputs.formats.rows import Rows, as_text
from highground.inputs.people.double_counting import equality
from highground.inputs.region import box_of, overlaps

# What a file's name says of it.
_NAMES = {
    "flood": "flood|depth|inund|inond|hazard|fluvial|pluvial|alea|enchente|1in\\d|rp\\d",
    "population": "pop|ppp|people|census|censo|recensement|hrsl|habitant|poblacion",
    "wealth": "wealth|rwi|richesse|riqueza|vulnerab",
    "boundary": "bound|adm|limit|border|district|commune|municip|region|aoi",
    "existing": "exist|evac|shelter|refug|abri|albergue|hinan",
    "candidates": "candidat|school|ecole|escuela|escola|site|poi",
    "roads": "road|street|highway|route|rue|calle|via|rua|network",
    "buildings": "building|footprint|batiment|edific",
    "other": "(^|_)(dem|dtm|dsm)(_|$)|elev|srtm|slope|landcover|river|waterway|rail|contour",
}
_SCHOOL = ("school", "ecole", "escuela", "escola")
_AREAS = ("point", "polygon")


@dataclass
class Choice:
    """One table of the draft."""

    downloads: list[Download]  # several are the tiles of one raster
    keys: dict[str, str] = field(default_factory=dict)
    rivals: Sequence[Download] = ()
    needs_total: bool = False


def _is(download: Download, role: str) -> bool:
    return bool(re.search(_NAMES[role], download.words))


def guess_layers(downloads: list[Download]) -> dict[str, Choice]:
    """By table name. The surest roles choose first, and only an OSM extract serves twice."""
    choices: dict[str, Choice] = {}
    left = list(downloads)

    def choose(
        table: str, suits: Callable[[Download], object], rank: Callable[[Download], Any]
    ) -> Choice | None:
        suited = [download for download in left if suits(download)]
        if table in choices or not suited:
            return None
        best, *rivals = sorted(suited, key=rank, reverse=True)
        tiles = suited if _are_tiles(suited) else [best]
        choices[table] = Choice(tiles, rivals=[rival for rival in rivals if rival not in tiles])
        left[:] = [
            download for download in left if download not in suited or download.form == "osm"
        ]
        return choices[table]

    def by_name(role: str) -> Callable[[Download], object]:
        return lambda d: (_is(d, role), not _is(d, "other"), d.size)

    choose(
        "roads",
        lambda d: d.form == "line" and (_is(d, "roads") or not _is(d, "other")),
        by_name("roads"),
    )
    choose(
        "existing",
        lambda d: d.form in _AREAS and _is(d, "existing") and "candidat" not in d.words,
        by_name("existing"),
    )
    _choose_joined(left, choices)
    choose("population", _holds_people, lambda d: ("point", "polygon", "raster").index(d.form))
    choose("wealth", _holds_wealth, by_name("wealth"))
    choose(
        "flood",
        lambda d: d.form == "raster" and (_is(d, "flood") or not _is(d, "other")),
        lambda d: (_covers(d, choices.get("population")), _is(d, "flood"), _wetness(d)),
    )
    choose("flood", lambda d: d.form == "polygon" and _is(d, "flood"), by_name("flood"))
    choose(
        "boundary",
        lambda d: d.form == "polygon" and (_is(d, "boundary") or d.size == 1),
        lambda d: (d.features is not None, _is(d, "boundary"), -d.size),
    )
    for suits in (lambda d: d.form in _AREAS and _is(d, "buildings"), _is_extract):
        if buildings := choose("population", suits, by_name("population")):
            buildings.needs_total = True
    choose("candidates", lambda d: d.form in _AREAS and _is(d, "candidates"), by_name("candidates"))
    choose("candidates", lambda d: d.form in _AREAS and not _is(d, "flood"), by_name("candidates"))
    for table in ("candidates", "roads"):
        choose(table, _is_extract, by_name(table))
    for table, choice in choices.items():
        if rows := choice.downloads[0].rows:
            choice.keys = _columns(table, rows) | choice.keys
    return choices


def _is_extract(download: Download) -> bool:
    return download.form == "osm"


def _people_header(rows: Rows | None) -> str | None:
    if rows is None:
        return None
    likely = [
        h
        for h in rows.headers
        if re.match(r"(t_?)?(pop|pob|total_pop)(?!.*(dens|cov|date))", words.plain(h))
    ]
    return next(iter(rows.matching(words.HEADERS["people"]) + likely), None)


def _holds_people(download: Download) -> bool:
    if download.form == "raster":
        return _is(download, "population")
    return download.form in _AREAS and _people_header(download.rows) is not None


def _holds_wealth(download: Download) -> bool:
    if download.rows and download.form in _AREAS:
        return _is(download, "wealth") or bool(download.rows.matching(words.HEADERS["value"]))
    return download.form == "raster" and _is(download, "wealth")


def _choose_joined(left: list[Download], choices: dict[str, Choice]) -> None:
    """A table of people, and polygons that share a column of its keys."""
    tables = [d for d in left if d.form in ("table", "point") and _people_header(d.rows)]
    polygons = [d for d in left if d.form == "polygon" and not _people_header(d.rows)]
    for table in tables:
        for areas in polygons:
            if table.rows and areas.rows and (keys := _shared_key(table.rows, areas.rows)):
                people = {"people": _people_header(table.rows) or ""}
                choices["population"] = Choice([areas], people)
                choices["population.join"] = Choice([table], keys)
                left.remove(table)
                left.remove(areas)
                return


def _shared_key(table: Rows, areas: Rows) -> dict[str, str] | None:
    def keys_of(rows: Rows) -> dict[str, set[str]]:
        columns = {str(header): as_text(cells).dropna() for header, cells in rows.values.items()}
        return {header: set(text) for header, text in columns.items() if text.is_unique}

    own = keys_of(areas)
    for key, values in keys_of(table).items():
        for layer_key, wanted in own.items():
            # Row numbers match each other whatever the rows are.
            is_counter = wanted <= {str(number) for number in range(len(areas) + 1)}
            is_meant = words.plain(key) == words.plain(layer_key) and key not in ("fid", "OBJECTID")
            if len(values & wanted) > max(1, 0.8 * len(areas)) and (is_meant or not is_counter):
                return {"key": key} | ({} if key == layer_key else {"layer_key": layer_key})
    return None


def _are_tiles(downloads: list[Download]) -> bool:
    boxes = [shapely.box(*d.raster.box) for d in downloads if d.raster and not d.layer]
    return (
        len(boxes) == len(downloads) > 1
        and all(
            a.intersection(b).area < 0.1 * min(a.area, b.area) for a, b in combinations(boxes, 2)
        )
        and shapely.union_all([box.buffer(box.length / 100) for box in boxes]).geom_type
        == "Polygon"
    )


def _covers(flood: Download, population: Choice | None) -> bool:
    people = population.downloads[0].features if population else None
    return bool(flood.raster and people and overlaps(flood.raster.box, box_of(people)).any())


def _wetness(download: Download) -> float:
    """The mean value of up to sixteen windows, which ranks the scenarios of one model."""
    if download.raster is None:
        return -1.0
    windows = list(split(download.raster.whole, 512))
    means = []
    with WindowReader() as reader:
        for window in windows[:: len(windows) // 16 + 1]:
            try:
                stored, known = reader.read(download.raster, window, ())
            except InputError:
                return -1.0
            means.append(np.where(known & (stored > 0), stored, 0).mean(dtype=float))
    return float(np.mean(means))


def _columns(table: str, rows: Rows) -> dict[str, str]:
    looked_for = {
        "population": {"wealth": words.HEADERS["value"]},
        "wealth": {"value": words.HEADERS["value"]},
        "candidates": {"capacity": words.CAPACITY_HEADERS, "cost": words.COST_HEADERS},
        "existing": {"area": words.HEADERS["area"], "capacity": words.CAPACITY_HEADERS},
    }.get(table, {})
    keys = {}
    if table == "population" and (people := _people_header(rows)):
        keys["people"] = people
    if table == "candidates" and (where := _schools_among_others(rows)):
        keys["where"] = where
    if table in ("candidates", "existing"):
        for header in rows.matching(words.HEADERS["id"])[:1]:
            ids = as_text(rows.values.loc[:, [header]].iloc[:, 0])
            if ids.notna().all() and ids.is_unique:
                keys["id"] = header
    return keys | {
        key: found[0] for key, known in looked_for.items() if (found := rows.matching(known))
    }


def _schools_among_others(rows: Rows) -> str | None:
    for header, cells in rows.values.items():
        if words.plain(header) not in words.HEADERS["name"]:
            kinds = as_text(cells).value_counts().index[:500]
            school = next((kind for kind in kinds if words.plain(kind) in _SCHOOL), None)
            if school and len(kinds) > 1:
                return equality(str(header), school)
    return None
