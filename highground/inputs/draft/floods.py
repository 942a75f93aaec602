"""Choose the flood maps: depths over anything else, and one table for each return period."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from highground.errors import InputError
from highground.inputs.draft.classes import classes_of, depth_column
from highground.inputs.draft.names import suggests, years_in
from highground.inputs.draft.return_periods import periods_of
from highground.inputs.draft.survey import Choice, Download
from highground.inputs.draft.tiles import are_tiles, as_maps
from highground.inputs.formats import words
from highground.inputs.formats.flood_words import Content, content_named, unit_named
from highground.inputs.formats.passes import sampled
from highground.inputs.layers.flood.depths import LARGE_SENTINELS, METRES
from highground.inputs.layers.flood.doubts import CONTENTS, likely_content, named_content
from highground.wording import listed

_KINDS = {"rain_flood": "rain", "coastal_flood": "the sea", "river_flood": "rivers"}
FIRST_FUTURE_YEAR = 2030


@dataclass(eq=False)
class _Map:
    tiles: list[Download]
    period: float | None
    content: Content | None

    def says(self, topic: str) -> bool:
        return any(suggests(name, topic) for name in self.tiles[0].names)

    @property
    def kind(self) -> str | None:
        names = self.tiles[0].names
        return next((_KINDS[kind] for n in names for kind in _KINDS if suggests(n, kind)), None)

    @property
    def pattern(self) -> str:
        return re.sub(r"\d+", "", "/".join(self.tiles[0].names))

    @property
    def is_future(self) -> bool:
        years = years_in(" ".join(self.tiles[0].names))
        return self.says("future") or max(years, default=0) >= FIRST_FUTURE_YEAR

    @property
    def is_doubted(self) -> bool:
        return self.content not in (None, "depth")

    @cached_property
    def wetness(self) -> float:
        return float(np.mean([_wetness(tile) for tile in self.tiles[:16]]))


def choose_floods(downloads: Sequence[Download], people: Sequence[Download]) -> list[Choice]:
    """One for each flood, the commonest first. Maps of other things are given their `problem`."""
    if not (maps := _maps([download for download in downloads if _may_be_flood(download)])):
        return []

    def standing(one: _Map) -> tuple[bool, ...]:
        first = one.tiles[0]
        is_named = one.content == "depth" or one.says("flood") or bool(one.period)
        covers = any(tile.may_overlap(people) for tile in one.tiles)
        return covers, not one.is_doubted, first.form == "raster", is_named, not classes_of(first)

    standings = {one: standing(one) for one in maps}
    best = [one for one in maps if standings[one] == max(standings.values())]
    # The rarest flood of a series may be so deep that its values are doubted. `check` judges it.
    series = {one.pattern for one in best if one.period}
    best += [one for one in maps if one.period and one.pattern in series and one not in best]
    best, notes = _one_scenario(best)
    best.sort(key=lambda m: (m.content == "depth", m.says("peak"), m.wetness), reverse=True)
    best = [one for one in best if one.period] or best
    best = [one for one in best if any(tile.may_overlap(best[0].tiles) for tile in one.tiles)]
    # Each return period should show the same kind of flood. The sort keeps the order within it.
    kind = best[0].kind
    best.sort(key=lambda one: one.kind != kind)
    periods = sorted({one.period or 0 for one in best})
    floods = [[one for one in best if (one.period or 0) == period] for period in periods]
    choices = [_choice(flood, is_one_of_several=len(floods) > 1) for flood in floods]
    choices[0].notes[:0] = notes
    for (commoner, *_), (rarer, *_) in pairwise(floods):
        is_comparable = commoner.kind == rarer.kind and not classes_of(rarer.tiles[0])
        if is_comparable and 0 <= rarer.wetness < 0.8 * commoner.wetness:
            choices[0].edits.append(
                f"The map for {rarer.period} years has less water than the map for "
                f"{commoner.period} years. Check each return_period, and each map's unit."
            )
    chosen = [tile for choice in choices for tile in choice.downloads]
    for one in maps:
        if one.is_doubted and one.content:
            for tile in one.tiles:
                _set_aside(tile, one.content)
    choices[0].rivals = [
        tile for one in maps if not one.is_doubted for tile in one.tiles if tile not in chosen
    ]
    return choices


def _set_aside(download: Download, content: Content) -> None:
    download.problem = f"{download.file.name} seems to hold {CONTENTS[content]}, not depths."


def _may_be_flood(download: Download) -> bool:
    if download.form == "polygon":
        zones = download.features
        header = depth_column(zones) if zones else None
        has_depths = bool(zones and zones.matching(words.HEADERS["depth"]))
        is_meant = has_depths or suggests(header or "", "flood") or periods_of([download])[download]
        is_other = download.is_named("boundary", "candidates", "buildings")
        if download.is_named("flood"):
            return bool(header) or not is_other
        return bool(header and is_meant and not is_other)
    if download.form != "raster":
        return False
    content = _told_content(download)
    if content in ("ground", "velocity", "time"):
        _set_aside(download, content)
        return False
    return content == "depth" or download.is_named("flood") or not download.is_named("other")


def _told_content(download: Download) -> Content | None:
    """By its own names. A folder's name is less sure, as it may be about something else."""
    if not download.raster:
        return content_named(*download.own_names)
    content, name = named_content(download.raster)
    is_by_folder = name == download.file.parent.name and name not in download.own_names
    return None if is_by_folder else content


def _content(download: Download) -> Content | None:
    content = None
    with suppress(InputError):
        content = likely_content(download.raster) if download.raster else None
    content = _told_content(download) if content is None else content
    if content == "rating" and classes_of(download):  # the study gives each rating a depth
        return None
    return content or content_named(*download.names)


def _maps(downloads: list[Download]) -> list[_Map]:
    periods = periods_of(downloads)
    contents = {download: _content(download) for download in downloads}
    # The values of one tile, such as a tile of deep sea, must not part it from the others.
    groups = [downloads]
    if not are_tiles(downloads):
        each_period = dict.fromkeys(periods.values())
        alike = ([d for d in downloads if periods[d] == period] for period in each_period)
        groups = [tiles for some in alike for tiles in as_maps(some)]
    return [_Map(tiles, _shared(periods, tiles), _shared(contents, tiles)) for tiles in groups]


def _shared(values: dict[Download, Any], tiles: list[Download]) -> Any:
    return values[tiles[0]] if len({values[tile] for tile in tiles}) == 1 else None


def _one_scenario(maps: list[_Map]) -> tuple[list[_Map], list[str]]:
    """Return periods can only be weighed against each other within one scenario."""
    undefended = {one.kind for one in maps if one.says("undefended")}
    rules: dict[str, Callable[[_Map], bool]] = {
        "Maps of today's climate were chosen over maps of the future.": lambda one: one.is_future,
        "Maps without flood defences were chosen, because defences can fail.": lambda one: (
            one.says("defended") and not one.says("undefended") and one.kind in undefended
        ),
    }
    notes = []
    for note, is_dropped in rules.items():
        kept = [one for one in maps if not is_dropped(one)]
        if 0 < len(kept) < len(maps):
            maps = kept
            notes.append(note)
    return maps, notes


def _choice(maps: list[_Map], is_one_of_several: bool) -> Choice:
    """The first of the maps of one period."""
    best, first = maps[0], maps[0].tiles[0]
    choice = Choice(list(best.tiles))
    others = {one.kind: one for one in reversed(maps) if one.kind not in (None, best.kind)}
    if best.kind and others:
        files = listed("/".join(one.tiles[0].names[::-1]) for one in others.values())
        choice.edits.append(
            f"This map shows floods from {best.kind}. Floods from "
            f"{listed(map(str, others))} are left out ({files}). To plan for them too, add their "
            "files to path as a list, if they have the same unit. The greatest depth is then used."
        )
    elif len(maps) > 1 and all(best.wetness > other.wetness for other in maps[1:]):
        choice.notes.append("Of the maps that fit, this one has the most water.")
    if is_one_of_several:
        choice.keys["name"] = f"1 in {best.period}"
    if best.period:
        choice.keys["return_period"] = best.period
    header = depth_column(first.features) if first.features else None
    if header and header != "depth":
        choice.keys["depth"] = header
    if best.content and best.is_doubted and first.raster and not likely_content(first.raster):
        choice.edits.append(
            f"{first.file.name} may hold {CONTENTS[best.content]}, as its folder's name says. "
            "Name a map of depths in [flood] path."
        )
    return choice


def _wetness(download: Download) -> float:
    """The mean depth of up to sixteen windows, which ranks the scenarios of one model."""
    if (raster := download.raster) is None:
        return -1.0
    try:
        squares = sampled(raster, 16, LARGE_SENTINELS)
        means = [np.where(known & (z > 0), z, 0).mean(dtype=float) for z, known in squares]
    except InputError:
        return -1.0
    return float(np.mean(means)) * raster.scale * METRES[unit_named(raster.unit) or "m"]
