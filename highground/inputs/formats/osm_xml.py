"""OpenStreetMap's XML as JOSM and Overpass save it, rewritten as the sorted PBF that Osmium needs.

Such a file has objects in any order and more than once, deleted objects, new ones with negative
ids, and positions inside its ways.
"""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from functools import lru_cache
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any
from xml.etree.ElementTree import Element, ParseError, iterparse

import osmium
from osmium.osm import mutable

from highground.errors import InputError
from highground.inputs.formats.datasets import Dataset

_NEW_IDS = 1 << 40  # Osmium takes no negative id, so those are counted on from here
_KINDS = ("node", "way", "relation")
_TABLE = "create table objects (kind, id, parts, tags, primary key (kind, id)) without rowid"
# Overpass gives an object again, without its tags, where another one refers to it.
_ADD = """
insert into objects values (?, ?, ?, ?) on conflict do update
set parts = coalesce(excluded.parts, parts), tags = coalesce(excluded.tags, tags)
"""

_Row = tuple[int, int, str | None, str | None]


def as_pbf(dataset: Dataset) -> Path:
    """A copy in a temporary folder. The layers that read one file share it."""
    status = dataset.file.stat()
    return Path(_rewritten(dataset, status.st_size, status.st_mtime_ns).name, "map.osm.pbf")


def original_id(number: int) -> int:
    """The id that an object has in its owner's file."""
    return number if number < _NEW_IDS else _NEW_IDS - number


@lru_cache(maxsize=8)
def _rewritten(dataset: Dataset, *_stamp: int) -> TemporaryDirectory[str]:
    folder = TemporaryDirectory(prefix="highground-", ignore_cleanup_errors=True)
    # With no name, SQLite sorts on disk whatever outgrows its memory.
    with closing(sqlite3.connect("")) as store, dataset.open() as content:
        store.execute(_TABLE)
        try:
            store.executemany(_ADD, _rows(content, dataset.name))
            with osmium.SimpleWriter(Path(folder.name, "map.osm.pbf")) as writer:
                for row in store.execute("select * from objects where parts is not null"):
                    writer.add(_as_object(*row))
        except (ParseError, KeyError, ValueError, OverflowError, RuntimeError) as error:
            folder.cleanup()
            cause = f"an object has no {error}" if isinstance(error, KeyError) else error
            raise dataset.unreadable(cause) from None
    return folder


def _rows(content: IO[bytes], file: str) -> Iterator[_Row]:
    events = iterparse(content, ("start", "end"))
    _, root = next(events)
    if root.tag != "osm":
        raise ValueError("it is not a map from OpenStreetMap")
    spare_ids = count(2 * _NEW_IDS)
    for event, element in events:
        if event == "end" and element.tag in _KINDS:
            if element.get("action") != "delete" and element.get("visible") != "false":
                yield from _object_rows(element, spare_ids)
            root.clear()
        elif event == "end" and element.tag == "center":
            raise InputError(
                f"{file} was saved with Overpass's `out center`, so its ways have no outline. "
                "Save it with `out geom`, or as GeoJSON."
            )
        elif event == "end" and element.tag == "remark" and "error" in (element.text or ""):
            raise ValueError(f"the download stopped early ({element.text})")


def _object_rows(element: Element, spare_ids: Iterator[int]) -> Iterator[_Row]:
    """The object, and the nodes and ways whose positions `out geom` has put inside it."""
    kind = element.get("type", "") if element.tag == "member" else element.tag
    if kind in ("node", "nd"):
        parts: list[object] = [float(element.attrib[axis]) for axis in ("lon", "lat")]
    elif kind == "way":
        parts = []
        for node in element.iterfind("nd"):
            parts.append(_id_of(node) if "ref" in node.attrib else next(spare_ids))
            if "lat" in node.attrib:
                node.set("ref", str(parts[-1]))
                yield from _object_rows(node, spare_ids)
    else:
        members = element.findall("member")
        parts = [(each.attrib["type"][0], _id_of(each), each.get("role", "")) for each in members]
        for member in filter(len, members):
            yield from _object_rows(member, spare_ids)
    tags = {tag.attrib["k"]: tag.attrib["v"] for tag in element.iterfind("tag")}
    as_text = [json.dumps(each) if each else None for each in (parts, tags)]
    yield _KINDS.index("node" if kind == "nd" else kind), _id_of(element), as_text[0], as_text[1]


def _id_of(element: Element) -> int:
    number = int(element.get("ref") or element.attrib["id"])
    return number if number >= 0 else _NEW_IDS - number


def _as_object(kind: int, number: int, parts: str, tags: str | None) -> mutable.OSMObject:
    shared: dict[str, Any] = {"id": number, "tags": json.loads(tags) if tags else None}
    if _KINDS[kind] == "node":
        return mutable.Node(location=tuple(json.loads(parts)), **shared)
    if _KINDS[kind] == "way":
        return mutable.Way(nodes=json.loads(parts), **shared)
    return mutable.Relation(members=list(map(tuple, json.loads(parts))), **shared)
