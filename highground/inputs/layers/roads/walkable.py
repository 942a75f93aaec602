"""Which lines are roads, and who may pass when. The tag for walkers beats the general one."""

import numpy as np
import shapely

from highground.arrays import Flags
from highground.errors import InputError
from highground.inputs.formats.features import Features
from highground.inputs.layers.roads.lengths import in_km, km_by_kind
from highground.inputs.layers.tags import table as known
from highground.inputs.layers.tags.columns import Reason, Tag, first_reasons
from highground.inputs.layers.tags.rules import Rule, any_of, headers_of, is_asked_for
from highground.study.layers import RoadLayer

_WALKERS_ALLOWED, _WALKERS_BARRED = Rule.named("walkers_allowed"), Rule.named("walkers_barred")
_ALL_ALLOWED, _ALL_BARRED = Rule.named("all_allowed"), Rule.named("all_barred")
_FOR_VEHICLES, _SIDEWALK = Rule.named("for_vehicles"), Rule.named("sidewalk")
_LOCKED, _WALL = Rule.named("locked"), Rule.named("wall")
_DRY_SEASON, _SOME_SEASONS = Rule.named("dry_season_only"), Rule.named("some_seasons_only")
CLOSED_IN_FLOODS = Rule.named("closed_in_floods")
_ACCESS_HEADERS = headers_of(
    *(_WALKERS_ALLOWED, _WALKERS_BARRED, _ALL_ALLOWED, _ALL_BARRED, _FOR_VEHICLES, _SIDEWALK),
    *(_LOCKED, _WALL, _DRY_SEASON, _SOME_SEASONS, CLOSED_IN_FLOODS),
)
HEADERS = (
    *(*_ACCESS_HEADERS, "subtype", *known.CLASS_HEADERS, *known.MAYBE_CLASS_HEADERS),
    *(*known.NOT_ROAD_HEADERS, *known.STATE_HEADERS, *known.STATE_PREFIXES),
)
_OUT_OF_USE = (*known.GONE, *known.UNUSED)
_CLASSES = (*known.WALKABLE, *known.NOT_WALKABLE, *known.NOT_ROADS, *_OUT_OF_USE)


def closed_to_walkers(roads: Features, classes: Tag, is_osm: bool) -> list[Reason]:
    """Private roads stay open: in a flood their residents use them."""
    allowed = _walkers_allowed(roads)
    # OpenStreetMap's classes are all known. Another file may have a national scheme.
    is_listed = classes.has(known.NOT_WALKABLE)
    is_unknown = classes.has_other_than((*known.WALKABLE, *known.NOT_WALKABLE))
    beside_traffic = allowed | _SIDEWALK.holds(roads)
    for_vehicles = [(classes, is_listed), *_FOR_VEHICLES.reasons(roads)]
    return [
        *((tag, rows & ~beside_traffic) for tag, rows in for_vehicles),
        (classes, is_unknown & ~allowed & (is_osm and classes.name == "highway")),
        *_barred(roads, allowed),
    ]


def out_of_season(roads: Features, bridge: Tag) -> list[Reason]:
    """The ways that cannot be counted on in the flood season."""
    is_bridge = bridge.has_other_than(known.ANY_NO)
    in_some = [(tag, rows & is_bridge) for tag, rows in _SOME_SEASONS.reasons(roads)]
    return [*_DRY_SEASON.reasons(roads), *in_some]


def stops_walkers(points: Features) -> Flags:
    """Which of a road's points cannot be passed: walls, and gates that are locked or barred."""
    allowed = _walkers_allowed(points)
    is_shut = _LOCKED.holds(points) | (_WALL.holds(points) & ~_ALL_ALLOWED.holds(points))
    return (is_shut & ~allowed) | any_of(_barred(points, allowed), len(points))


def _walkers_allowed(rows: Features) -> Flags:
    """A line that was merged from several ways must allow them on each."""
    words = _WALKERS_ALLOWED.tags["foot"]
    return Tag.named(rows, "foot").where(lambda value: all(word in words for word in value))


def _barred(rows: Features, allowed: Flags) -> list[Reason]:
    general = [(tag, found & ~allowed) for tag, found in _ALL_BARRED.reasons(rows)]
    return [*_WALKERS_BARRED.reasons(rows), *general]


def road_classes(roads: Features, name: str | None) -> Tag:
    """The column that the study names, or else one that holds OpenStreetMap's classes."""
    if name:
        return Tag.of(roads.column(name, "road_class"))
    for tag in Tag.each(roads, known.CLASS_HEADERS):
        if tag.has_other_than(()).any():
            return tag
    best, most = Tag.empty(roads), 0
    for tag in Tag.each(roads, known.MAYBE_CLASS_HEADERS):
        count = int(tag.has(_CLASSES).sum())
        if count > max(most, tag.has_other_than(()).sum() / 2):
            best, most = tag, count
    return best


def out_of_use(roads: Features, classes: Tag) -> list[Reason]:
    return [
        *((tag, tag.has(_OUT_OF_USE)) for tag in [classes, *Tag.each(roads, known.STATE_HEADERS)]),
        *((tag, tag.has(tag.words_for_yes())) for tag in Tag.each(roads, known.STATE_PREFIXES)),
    ]


def walkable(roads: Features, layer: RoadLayer, classes: Tag, bridge: Tag, is_osm: bool) -> Flags:
    """Which rows to keep. The others are counted, in km for each reason."""
    length_m = shapely.length(roads.geometry)
    other = first_reasons(len(roads), _not_roads(roads, classes))
    barred = np.full(len(roads), "", dtype=object)
    if layer.road_class != "":
        reasons = [*out_of_use(roads, classes), (bridge, bridge.has(known.GONE))]
        reasons += out_of_season(roads, bridge)
        if classes.name:
            roads.findings.note(f"road_class from the column {classes.name}")
            reasons += closed_to_walkers(roads, classes, is_osm)
        barred = first_reasons(len(roads), reasons)
    is_other = other != ""
    is_barred = (barred != "") & ~is_other
    asked = _asked_for(layer, classes)
    by = "tags" if layer.tags else "where"
    for rows, reason, account in (
        (is_other & ~asked, other, "left out, as it is not a road"),
        (is_barred & ~asked, barred, "left out, as people cannot walk there"),
        (is_other & asked, other, f"is not a road, but is kept as [roads] {by} asks"),
        (is_barred & asked, barred, f"is not for walking, but is kept as [roads] {by} asks"),
    ):
        if rows.any():
            kinds = km_by_kind(reason[rows], length_m[rows])
            roads.findings.note(f"{in_km(length_m[rows].sum())} {account}: {kinds}")
    keep: Flags = asked | ~(is_other | is_barred)
    if not keep.any():
        fix = "Check [roads] path and layer."
        if is_barred.any():
            fix = 'To use these roads all the same, set [roads] road_class = "".'
        kinds = km_by_kind(np.where(is_other, other, barred), length_m)
        raise InputError(f"{roads.file} has no road that people can walk, only {kinds}. {fix}")
    return keep


def _not_roads(roads: Features, classes: Tag) -> list[Reason]:
    subtype = Tag.named(roads, "subtype")
    reasons = [(subtype, subtype.has(("rail", "water"))), (classes, classes.has(known.NOT_ROADS))]
    # In other files than OpenStreetMap's, `waterway` may be the river that a road crosses.
    if roads.matching(["highway", "other_tags"]):
        has_no_class = ~classes.has_other_than(())
        for tag in Tag.each(roads, known.NOT_ROAD_HEADERS):
            reasons.append((tag, has_no_class & tag.has_other_than(known.ANY_NO)))
        if classes.name and roads.has("other_tags"):
            is_tagged = (roads.column("other_tags", "path").fillna("") != "").to_numpy(bool)
            reasons.append((classes, has_no_class & is_tagged))
    return reasons


def _asked_for(layer: RoadLayer, classes: Tag) -> Flags:
    """The rows that the study's `tags` chose, or whose class its `where` names and has kept."""
    if layer.tags:
        return np.ones(len(classes.codes), dtype=bool)
    return is_asked_for(classes, layer) & classes.has(set(_CLASSES) - set(known.WALKABLE))
