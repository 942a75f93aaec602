"""Lines that are marked as bridges, but of which probably only a part is one."""

import numpy as np
import shapely

from highground.arrays import Flags, Floats, Shapes
from highground.inputs.formats.features import Features
from highground.inputs.layers.roads.lengths import in_km
from highground.inputs.layers.tags.columns import Tag
from highground.inputs.layers.tags.table import ID_HEADERS
from highground.wording import counted, listed

# Columns in which a list of values shows that several ways were merged. OSMnx writes `reversed`.
_MERGED_HEADERS = (*ID_HEADERS, "reversed")
HEADERS = (*_MERGED_HEADERS, "id")
LONGEST_BRIDGE_M = 1_000.0
# OpenStreetMap and Overture mark where a bridge ends, so a long one of theirs is likely to be true.
LONGEST_MAPPED_BRIDGE_M = 15_000.0
# A few true bridges can be a large share of a small network, but many cannot.
_MANY_LINES, _LARGEST_SHARE = 50, 0.2
_MINOR_ROADS = ("residential", "living_street", "service", "track", "path", "bridleway")


def without_doubtful(
    roads: Features,
    flagged: Flags,
    tags: tuple[Tag, Tag],
    longest_m: float | None,
    is_mapped: bool,
    road_m: float,
) -> Flags:
    """The bridges that can be trusted. `tags` are the columns of bridges and of classes.

    `is_mapped` says that the file's format marks the ends of every bridge. `longest_m` is the
    study's own limit, which replaces every other test. `road_m` is the length of all the roads.
    """
    if not flagged.any():
        return flagged
    marked = roads.only(flagged)
    span_m = _spans_m(marked.geometry)
    lists = [tag.where(lambda words: len(words) > 1)[flagged] for tag in tags]
    lists += [tag.where(lambda words: len(words) > 1) for tag in Tag.each(marked, _MERGED_HEADERS)]
    is_merged = np.any(lists, axis=0)
    if longest_m:
        trusted = span_m <= longest_m
        if not trusted.all():
            lines = _described(marked, ~trusted)
            roads.findings.note(f"not bridges, as they are over [roads] longest_bridge_m: {lines}")
        if (is_merged & trusted).any():
            lines = _described(marked, is_merged & trusted)
            roads.findings.note(f"merged lines that [roads] longest_bridge_m allows: {lines}")
    else:
        is_exact = is_mapped | _is_one_way(marked)
        limit_m = np.where(is_exact, LONGEST_MAPPED_BRIDGE_M, LONGEST_BRIDGE_M)
        too_long = ~is_merged & (span_m > limit_m)
        trusted = ~is_merged & ~too_long
        _distrust(
            marked,
            is_merged,
            "each was merged from several ways, and the file does not say which part is the bridge",
            "Use an .osm.pbf file, or export the roads without merging (in OSMnx, simplify=False). "
            "Or set [roads] longest_bridge_m, to accept the lines up to that length.",
        )
        _distrust(
            marked,
            too_long,
            f"they are unusually long (up to {span_m[too_long].max(initial=0):,.0f} m)",
            "Split each line at the ends of its bridge. If a bridge is really so long, "
            "set [roads] longest_bridge_m.",
        )
        share = shapely.length(marked.geometry[trusted]).sum() / road_m
        if not is_mapped and trusted.sum() >= _MANY_LINES and share > _LARGEST_SHARE:
            fix = (
                f"Check the column {tags[0].name} and [roads] bridge_values. If they are all "
                "bridges, set [roads] longest_bridge_m."
            )
            _distrust(marked, trusted, f"they make up {share:.0%} of the roads", fix)
            trusted[:] = False
        odd = trusted & (span_m > LONGEST_BRIDGE_M) & tags[1].has(_MINOR_ROADS)[flagged]
        if odd.any():
            roads.findings.doubt(
                "long-bridge",
                f"{roads.file}: a bridge of over {in_km(LONGEST_BRIDGE_M)} is unusual on a minor "
                f"road: {_described(marked, odd)}. It stays open in any flood.",
                ("If it is no bridge", f"longest_bridge_m = {LONGEST_BRIDGE_M:g}"),
            )
    kept = flagged.copy()
    kept[flagged] = trusted
    return kept


def _spans_m(lines: Shapes) -> Floats:
    """The longest unbroken stretch of each row, which may hold many separate bridges."""
    parts, row = shapely.get_parts(shapely.line_merge(lines), return_index=True)
    span_m = np.zeros(len(lines))
    np.maximum.at(span_m, row, shapely.length(parts))
    return span_m


def _is_one_way(roads: Features) -> Flags:
    """The rows that are a single way of OpenStreetMap, by their id."""
    has_id = Tag.named(roads, "id").where(lambda value: value[0].startswith("way_"))
    for tag in Tag.each(roads, ID_HEADERS):
        has_id |= tag.has_other_than(())
    # Lines that were dissolved into one row keep the id of the first.
    return np.asarray(has_id & (shapely.get_num_geometries(roads.geometry) == 1))


def _described(roads: Features, rows: Flags) -> str:
    numbers = roads.index[rows].unique()
    return (
        f"{in_km(shapely.length(roads.geometry[rows]).sum())} in {counted(rows.sum(), 'line')} "
        f"({'rows' if len(numbers) > 1 else 'row'} {listed(numbers, 3)})"
    )


def _distrust(roads: Features, rows: Flags, doubt: str, fix: str) -> None:
    if rows.any():
        roads.findings.decide(
            f"{roads.file}: some lines are marked as bridges, but {doubt}: "
            f"{_described(roads, rows)}. They count as ordinary roads, which water can close. {fix}"
        )
