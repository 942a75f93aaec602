"""OpenStreetMap extracts, streamed, keeping what has the wanted tags and lies in a box."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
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
from highground.inputs.formats.rows import Rows
from highground.inputs.formats.words import plain
from highground.inputs.loaded import Bounds
from highground.inputs.projection import WGS84, describe_box
from highground.study.layers import Layer
from highground.wording import counted

Tags = Mapping[str, Sequence[str]]
TagTest = Callable[[Mapping[str, str]], bool]

# Columns that the usual exports of OpenStreetMap have: Geofabrik's, HOT's, GDAL's and OSMnx's.
OSM_HEADERS = ("osm_id", "osm_way_id", "osmid", "other_tags", "fclass", "highway", "waterway")
_BATCH = 50_000


class OsmQuery(NamedTuple):
    """What a layer takes from an extract."""

    tags: Tags  # an object needs one of them; "*" is any value but "no"
    as_lines: bool = False  # ways as lines, instead of points and areas
    accepts: TagTest | None = None  # not used if the study gives tags
    is_line: TagTest = lambda _: False  # the ways that are lines, among points and areas
    keeps_cut_outlines: bool = False  # what the extract has of an area that it cuts, as lines


class NoneNearError(InputError):
    """The extract has such objects, but none near the region."""


class _Feature(NamedTuple):
    wkb: str | None  # None if it cannot be put together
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
            f'{findings.key} tags = {{ amenity = ["shelter", "community_centre"] }}.'
        )
    if query is None or layer.tags:
        query = (query or OsmQuery(tags))._replace(tags=tags, accepts=None)
    features = _ways(dataset, query) if query.as_lines else _places(dataset, query)
    frames, shapes, seen = [], [], []
    broken = total = 0
    while batch := _next_batch(features, dataset):
        geometry = np.asarray(shapely.from_wkb(np.array([f.wkb for f in batch], dtype=object)))
        is_whole = ~shapely.is_missing(geometry)
        keep = shapely.intersects(geometry, shapely.box(*box)) if box else is_whole
        names = {name for feature in batch for name in feature.tags}
        wanted = sorted(name for name in names if name == "id" or name in tags or is_wanted(name))
        frames.append(pd.DataFrame([f.tags for f in batch], columns=wanted).loc[keep])
        shapes.append(geometry[keep])
        seen.append(shapely.box(*shapely.total_bounds(geometry)))
        broken, total = broken + int((~is_whole).sum()), total + len(batch)
        limits.ROWS.enforce(sum(map(len, shapes)), f"{dataset.name} gives over", "Set [boundary].")

    described = " or ".join(f"{name}={'|'.join(values)}" for name, values in tags.items())
    noun = "way" if query.as_lines else "object"
    findings.note(f"{dataset.name}: {counted(total, noun)} with {described}")
    kept = sum(map(len, shapes))
    if broken:
        findings.decide(
            f"{dataset.name}: {counted(broken, noun)} with {described} left out: "
            "incomplete, or cut off by the extract's edge."
        )
    if far := total - broken - kept:
        findings.note(f"{counted(far, noun)} left out: far from the region")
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
    return osmium.FileProcessor(osmium.io.File(dataset.gdal_path, dataset.suffix.lstrip(".")))


def _located_ways(dataset: Dataset) -> osmium.FileProcessor:
    return _open(dataset).with_locations().with_filter(osmium.filter.EntityFilter(osmium.osm.WAY))


def _ways(dataset: Dataset, query: OsmQuery) -> Iterator[_Feature]:
    wkb = osmium.geom.WKBFactory()
    for way, tags in _tagged(_located_ways(dataset), query):
        yield from _lines(way, tags, wkb)


def _places(dataset: Dataset, query: OsmQuery) -> Iterator[_Feature]:
    things = _open(dataset).with_areas(osmium.filter.KeyFilter(*query.tags))
    wkb = osmium.geom.WKBFactory()
    # Osmium says nothing of an outline that it cannot close, so each is ticked off.
    outlines: dict[str, list[int]] = {}  # the ways of each
    assembled = set()
    for thing, tags in _tagged(things, query):
        if thing.is_node():
            yield _Feature(wkb.create_point(thing), tags | {"id": f"node/{thing.id}"})
        elif query.is_line(tags):
            yield from _lines(thing, tags, wkb) if thing.is_way() else ()
        elif not thing.is_area():
            ways = [thing.id] if thing.is_way() else [m.ref for m in thing.members if m.type == "w"]
            outlines[f"{'way' if thing.is_way() else 'relation'}/{thing.id}"] = ways
        elif thing.num_rings()[0]:
            tags["id"] = f"{'way' if thing.from_way() else 'relation'}/{thing.orig_id()}"
            assembled.add(tags["id"])
            yield _Feature(wkb.create_multipolygon(thing), tags)
    cut = [ways for name, ways in outlines.items() if name not in assembled]
    if not (cut and query.keeps_cut_outlines):
        yield from (_Feature(None, {}) for _ in cut)
        return
    wanted = {way for ways in cut for way in ways}
    for way in _located_ways(dataset):
        yield from _lines(way, {}, wkb) if way.id in wanted else ()


def _tagged(things: Any, query: OsmQuery) -> Iterator[tuple[Any, dict[str, str]]]:
    for thing in things.with_filter(osmium.filter.KeyFilter(*query.tags)):
        found = ((thing.tags.get(name), values) for name, values in query.tags.items())
        if any(v in values or ("*" in values and v not in (None, "no")) for v, values in found):
            tags = dict(thing.tags)
            if query.accepts is None or query.accepts(tags):
                yield thing, tags


def _lines(way: Any, tags: dict[str, str], wkb: Any) -> list[_Feature]:
    """The way, or those stretches of it whose nodes the extract holds."""
    tags["id"] = f"way/{way.id}"
    try:
        return [_Feature(wkb.create_linestring(way), tags)]
    except (osmium.InvalidLocationError, RuntimeError):
        runs = groupby(way.nodes, key=lambda node: node.location.valid())
        stretches = [[(node.lon, node.lat) for node in run] for is_held, run in runs if is_held]
        lines = [shapely.LineString(xy).wkb_hex for xy in stretches if len(xy) > 1]
        return [_Feature(line, tags) for line in lines] or [_Feature(None, tags)]
