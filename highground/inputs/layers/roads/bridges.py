"""Which roads are bridges or tunnels.

A bridge stays open in any flood, and a tunnel passes under rivers. A false one of either kind sends
people into the water, so a road is one only if its file clearly says so.
"""

from collections.abc import Sequence

import numpy as np
import shapely

from highground.arrays import Flags
from highground.inputs.findings import MUCH, quoted
from highground.inputs.formats import words
from highground.inputs.formats.features import Features
from highground.inputs.layers.roads.lengths import km_by_kind
from highground.inputs.layers.roads.walkable import out_of_use
from highground.inputs.layers.tags import table as known
from highground.inputs.layers.tags.columns import Reason, Tag, first_reasons, word_of
from highground.inputs.layers.tags.rules import Rule, headers_of
from highground.study.layers import RoadLayer
from highground.wording import listed

_PAST_OR_FUTURE_BRIDGE = tuple(
    header for state in known.STATE_PREFIXES for header in (f"{state}_bridge", f"bridge_{state}")
)
_PAST_OR_FUTURE_ROAD = tuple(f"{state}_highway" for state in known.STATE_PREFIXES)
_BUILD = ("bridge_structure", "bridge_type", "footway", "surface")
_RAISED, _AT_WATER_LEVEL = Rule.named("raised"), Rule.named("at_water_level")
HEADERS = (
    *(*words.HEADERS["bridge"], *words.HEADERS["tunnel"], *headers_of(_RAISED, _AT_WATER_LEVEL)),
    *(*_BUILD, *_PAST_OR_FUTURE_BRIDGE, *_PAST_OR_FUTURE_ROAD),
)
_NOT_RAISED = (*known.LOW, *known.GONE, *known.UNUSED)
_UNDERSTOOD = (*known.ANY_NO, *known.BRIDGE, *known.TUNNEL, *known.GROUND, *_NOT_RAISED)


def structure_column(roads: Features, key: str, name: str | None) -> Tag:
    column = roads.find(key, name)
    return Tag.empty(roads) if column is None else Tag.of(column, roads.source.nodata)


def tunnels(roads: Features, layer: RoadLayer, tag: Tag, classes: Tag, among: Flags) -> Flags:
    """A line that is a tunnel in part counts as one, as it must close when it is wet."""
    flagged = _says_yes(roads, "tunnel", tag, layer.tunnel_values, known.TUNNEL, among)
    for _, rows in out_of_use(roads, classes):
        flagged &= ~rows
    return flagged


def bridges(roads: Features, layer: RoadLayer, tag: Tag, classes: Tag, among: Flags) -> Flags:
    """The lines that are marked as bridges, and that no other tag shows to be low or unusable."""
    flagged = _says_yes(roads, "bridge", tag, layer.bridge_values, known.BRIDGE, among)
    not_raised = set(_NOT_RAISED) - set(map(word_of, layer.bridge_values or ()))
    reasons = [(tag, tag.has(not_raised))]
    marked = flagged | (reasons[0][1] & among)
    if flagged.any():
        reasons += _contrary_tags(roads, classes)
    why = first_reasons(len(roads), [(other, rows & marked) for other, rows in reasons])
    if (denied := why != "").any():
        kinds = km_by_kind(why[denied], shapely.length(roads.geometry[denied]))
        roads.findings.note(f"not bridges, so a flood can close them: {kinds}")
    return np.asarray(flagged & ~denied)


def raised(roads: Features, bridge: Tag, classes: Tag) -> Flags:
    """The roads that pass above permanent water without a bridge, as on a dam.

    Only OpenStreetMap's tags say so: in another file, `layer` may be any number. A line that is
    marked as a bridge is judged as one.
    """
    is_unmarked = ~bridge.has_other_than(known.ANY_NO) & ~classes.has(known.LOW)
    is_above = _RAISED.holds(roads) & ~_AT_WATER_LEVEL.holds(roads)
    return is_above & is_unmarked & (words.plain(classes.name) in known.CLASS_HEADERS)


def _contrary_tags(roads: Features, classes: Tag) -> list[Reason]:
    def names_own_class(tag: Tag) -> Flags:
        # proposed=trunk on a secondary road is a plan to widen it, and the bridge stands.
        rows = tag.has(known.YES)
        for word in {word for value in tag.values for word in value} & set(known.WALKABLE):
            rows |= tag.has([word]) & classes.has([word])
        return rows

    denials = Tag.each(roads, ["ford", *_PAST_OR_FUTURE_BRIDGE])
    states = Tag.each(roads, [*known.STATE_PREFIXES, *_PAST_OR_FUTURE_ROAD])
    return [
        *out_of_use(roads, classes),
        *((tag, tag.has(known.LOW)) for tag in (classes, *Tag.each(roads, _BUILD))),
        *((tag, tag.has_other_than(known.ANY_NO)) for tag in denials),
        *((tag, tag.has(tag.words_for_yes())) for tag in Tag.each(roads, ["flood_prone"])),
        *((tag, names_own_class(tag)) for tag in states),
    ]


def _says_yes(
    roads: Features,
    key: str,
    tag: Tag,
    given: Sequence[str] | None,
    names: Sequence[str],
    among: Flags,
) -> Flags:
    answer = f"To list all the values that mean a {key}", f'{key}_values = ["?"]'
    if given is not None:
        flagged = tag.has({word_of(value) for value in given} - {""})
        if given and not flagged.any():
            found = listed(quoted(text) for text in tag.texts if text)
            holds = f"{tag.name} holds {found}" if found else f"Name the column with [roads] {key}"
            cause = f"{roads.file}: no road has any of [roads] {key}_values. {holds}."
            roads.findings.doubt(f"{key}s", cause, answer)
        return flagged & among
    yes = tag.words_for_yes()
    unclear = tag.has_other_than({*yes, *_UNDERSTOOD}) & among
    flagged = tag.has({*yes, *names}) & among & ~unclear
    if unclear.any():
        length_m = shapely.length(roads.geometry[unclear])
        texts = np.array([quoted(text) for text in tag.texts], dtype=object)[tag.codes[unclear]]
        cause = (
            f"{roads.file}: the column {tag.name} has values that are not understood: "
            f"{km_by_kind(texts, length_m)}. They count as ordinary roads."
        )
        roads.findings.doubt_if(unclear.sum() > MUCH * flagged.sum(), f"{key}s", cause, answer)
    return flagged
