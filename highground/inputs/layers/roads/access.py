"""Who may pass, and in which season. The tag for walkers beats the general one."""

from highground.arrays import Flags
from highground.inputs.formats.features import Features
from highground.inputs.layers.tags import table as known
from highground.inputs.layers.tags.columns import Reason, Tag
from highground.inputs.layers.tags.rules import Rule, any_of, headers_of

_WALKERS_ALLOWED, _WALKERS_BARRED = Rule.named("walkers_allowed"), Rule.named("walkers_barred")
_ALL_ALLOWED, _ALL_BARRED = Rule.named("all_allowed"), Rule.named("all_barred")
_FOR_VEHICLES, _SIDEWALK = Rule.named("for_vehicles"), Rule.named("sidewalk")
_LOCKED, _WALL = Rule.named("locked"), Rule.named("wall")
_DRY_SEASON, _SOME_SEASONS = Rule.named("dry_season_only"), Rule.named("some_seasons_only")
CLOSED_IN_FLOODS = Rule.named("closed_in_floods")
HEADERS = headers_of(
    *(_WALKERS_ALLOWED, _WALKERS_BARRED, _ALL_ALLOWED, _ALL_BARRED, _FOR_VEHICLES, _SIDEWALK),
    *(_LOCKED, _WALL, _DRY_SEASON, _SOME_SEASONS, CLOSED_IN_FLOODS),
)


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
