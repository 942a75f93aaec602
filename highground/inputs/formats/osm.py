"""OpenStreetMap extracts, streamed, keeping what has the wanted tags and lies in a box."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from itertools import groupby, islice
from typing import Any, NamedTuple

import numpy as np
import osmium
import pandas as pd
import shapely

from highground.errors import InputError
from highground.inputs import limits
from highground.inputs.findings import Findings
from highground.inputs.formats.datasets import Dataset
from highground.inputs.formats.osm_xml import as_pbf, original_id
from highground.inputs.formats.rows import Rows
from highground.inputs.formats.words import plain
from highground.inputs.loaded import Bounds
from highground.inputs.projection import WGS84, describe_box
from highground.study.layers import Layer
from highground.wording import counted

Tags = Mapping[str, Sequence[str]]

# Columns that the usual exports of OpenStreetMap have: Geofabrik's, HOT's, GDAL's and OSMnx's.
OSM_HEADERS = ("osm_id", "osm_way_id", "osmid", "other_tags", "fclass", "highway", "waterway")
EMERGENCY_SHELTER_TAGS = (
    'tags = { social_facility = "shelter", "emergency:social_facility" = "shelter" }'
)
_BATCH = 50_000


class OsmQuery(NamedTuple):
    tags: Tags  # an object needs one of them; "*" is any value but "no"
    columns: Collection[str] = ()  # more tags to keep, as plain words
    described: str = ""  # for messages, if the tags are too many to list
    as_lines: bool = False  # ways as lines, instead of points and areas
    point_keys: Sequence[str] = ()  # among lines, the nodes with one of these keys, as points
    is_line: Callable[[Mapping[str, str]], bool] = lambda _: False  # among points and areas
    keeps_cut_outlines: bool = False  # what the extract has of an area that it cuts, as multi-lines


class NoneNearError(InputError):
    """The extract has such objects, but none near the region."""


class _Feature(NamedTuple):
    wkb: str | None  # None if it cannot be put together
    tags: dict[str, str]


class _Outline(NamedTuple):
    outer: list[int]  # ways
    inner: list[int]
    tags: dict[str, str]


def is_from_osm(rows: Rows) -> bool:
    """Whether the rows are OpenStreetMap's, whose licence asks for credit on every map."""
    if re.search(r"(^|_)(hot)?osm(_|$)|openstreetmap|_pbf$", plain(rows.file)):
        return True
    return bool(rows.matching(OSM_HEADERS))


def read_osm(
    dataset: Dataset,
    layer: Layer,
    findings: Findings,
    query: OsmQuery | None,
    is_wanted: Callable[[str], bool],
    box: Bounds | None,
) -> Rows:
    """Lines, or else points and areas. The column `id` holds ids such as way/123."""
    tags = layer.tags or (query.tags if query else None)
    if not tags:
        raise InputError(
            f"{dataset.name} holds many kinds of objects. Choose some, as in "
            f"{findings.key} {EMERGENCY_SHELTER_TAGS}."
        )
    query = (query or OsmQuery(tags))._replace(tags=tags)
    features = _ways(dataset, query) if query.as_lines else _places(dataset, query)
    frames, shapes, seen = [], [], []
    broken = total = 0
    while batch := _next_batch(features, dataset):
        geometry = np.asarray(shapely.from_wkb(np.array([f.wkb for f in batch], dtype=object)))
        is_whole = ~shapely.is_missing(geometry)
        keep = shapely.intersects(geometry, shapely.box(*box)) if box else is_whole
        names = {name for feature in batch for name in feature.tags}
        usual = {"id", *tags, *(name for name in names if plain(name) in query.columns)}
        wanted = sorted(name for name in names if name in usual or is_wanted(name))
        frames.append(pd.DataFrame([f.tags for f in batch], columns=wanted).loc[keep])
        shapes.append(geometry[keep])
        seen.append(shapely.box(*shapely.total_bounds(geometry)))
        broken, total = broken + int((~is_whole).sum()), total + len(batch)
        limits.ROWS.enforce(sum(map(len, shapes)), f"{dataset.name} gives over", "Set [boundary].")

    described = " or ".join(f"{name}={'|'.join(values)}" for name, values in tags.items())
    described = described if layer.tags or not query.described else query.described
    findings.note(f"{dataset.name}: {counted(total, 'object')} with {described}")
    kept = sum(map(len, shapes))
    if broken:
        findings.decide(
            f"{dataset.name}: {counted(broken, 'object')} with {described} left out: "
            "incomplete, or cut off by the extract's edge."
        )
    if far := total - broken - kept:
        findings.note(f"{counted(far, 'object')} left out: far from the region")
        if box and not kept:
            raise NoneNearError(
                f"{dataset.name} does not overlap the region: its {described} are at "
                f"{describe_box(shapely.total_bounds(seen))}, and the region at "
                f"{describe_box(box)}. Name an extract of the region in {findings.key} path."
            )
    values = pd.concat(frames) if frames else pd.DataFrame({"id": []})
    geometry = np.concatenate(shapes) if shapes else np.empty(0, dtype=object)
    return Rows.numbered(dataset.name, layer, findings, values, geometry, WGS84)


def _next_batch(features: Iterator[_Feature], dataset: Dataset) -> list[_Feature]:
    try:
        return list(islice(features, _BATCH))
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        if re.search("out of order|sorted", str(error)):
            raise InputError(
                f"{dataset.name} is not sorted by id, so it cannot be read. "
                "Sort it with `osmium sort`, or download an extract."
            ) from None
        raise dataset.unreadable(error) from None


def _open(dataset: Dataset) -> osmium.FileProcessor:
    path = as_pbf(dataset) if dataset.suffix == ".osm" else dataset.gdal_path
    return osmium.FileProcessor(osmium.io.File(str(path), "pbf"))


def _id_of(kind: str, number: int) -> str:
    return f"{kind}/{original_id(number)}"


def _ways(dataset: Dataset, query: OsmQuery) -> Iterator[_Feature]:
    wkb, keys = osmium.geom.WKBFactory(), [*query.tags, *query.point_keys]
    for thing in _open(dataset).with_locations().with_filter(osmium.filter.KeyFilter(*keys)):
        if isinstance(thing, osmium.osm.Way) and _is_chosen(thing, query):
            yield from _lines(thing, wkb)
        elif isinstance(thing, osmium.osm.Node) and any(k in thing.tags for k in query.point_keys):
            yield _point(thing, wkb)


def _places(dataset: Dataset, query: OsmQuery) -> Iterator[_Feature]:
    keys = osmium.filter.KeyFilter(*query.tags)
    things: Any = _open(dataset).with_areas(keys).with_filter(keys)
    wkb = osmium.geom.WKBFactory()
    # Osmium says nothing of an outline that it cannot close, so each is ticked off.
    outlines: dict[str, _Outline] = {}
    assembled = set()
    for thing in (each for each in things if _is_chosen(each, query)):
        tags = dict(thing.tags)
        if thing.is_node():
            yield _point(thing, wkb)
        elif query.is_line(tags):
            yield from _lines(thing, wkb) if thing.is_way() else ()
        elif thing.is_way():
            outlines[_id_of("way", thing.id)] = _Outline([thing.id], [], tags)
        elif thing.is_relation():
            ways = {each.ref: each.role == "inner" for each in thing.members if each.type == "w"}
            outer, inner = ([way for way in ways if ways[way] == is_in] for is_in in (False, True))
            outlines[_id_of("relation", thing.id)] = _Outline(outer, inner, tags)
        elif thing.num_rings()[0]:
            tags["id"] = _id_of("way" if thing.from_way() else "relation", thing.orig_id())
            assembled.add(tags["id"])
            yield _Feature(wkb.create_multipolygon(thing), tags)
    cut = {name: outline for name, outline in outlines.items() if name not in assembled}
    if cut and query.keeps_cut_outlines:
        yield from _as_far_as_held(dataset, cut)
    else:
        yield from (_Feature(None, {}) for _ in cut)


def _as_far_as_held(dataset: Dataset, outlines: Mapping[str, _Outline]) -> Iterator[_Feature]:
    wanted = {way for outline in outlines.values() for way in (*outline.outer, *outline.inner)}
    only_ways = osmium.filter.EntityFilter(osmium.osm.WAY)
    ways = _open(dataset).with_locations().with_filter(only_ways)
    held = {way.id: _stretches(way) for way in ways if way.id in wanted}
    for name, outline in outlines.items():
        lines = [line for way in (*outline.outer, *outline.inner) for line in held.get(way, ())]
        wkb = shapely.MultiLineString(lines).wkb_hex if any(map(held.get, outline.outer)) else None
        yield _Feature(wkb, outline.tags | {"id": name})


def _is_chosen(thing: Any, query: OsmQuery) -> bool:
    found = ((thing.tags.get(name), values) for name, values in query.tags.items())
    return any(v in values or ("*" in values and v not in (None, "no")) for v, values in found)


def _point(node: Any, wkb: Any) -> _Feature:
    return _Feature(wkb.create_point(node), dict(node.tags, id=_id_of("node", node.id)))


def _lines(way: Any, wkb: Any) -> list[_Feature]:
    """The way, or those stretches of it whose nodes the extract holds."""
    tags = dict(way.tags, id=_id_of("way", way.id))
    try:
        return [_Feature(wkb.create_linestring(way), tags)]
    except (osmium.InvalidLocationError, RuntimeError):
        return [_Feature(line.wkb_hex, tags) for line in _stretches(way)] or [_Feature(None, tags)]


def _stretches(way: Any) -> list[shapely.LineString]:
    runs = groupby(way.nodes, key=lambda node: node.location.valid())
    held = [[(node.lon, node.lat) for node in run] for is_held, run in runs if is_held]
    return [shapely.LineString(xy) for xy in held if len(xy) > 1]
