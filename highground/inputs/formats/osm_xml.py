"""OpenStreetMap's XML as JOSM and Overpass save it, rewritten as the sorted PBF that Osmium needs.

Such a file has objects in any order and more than once, deleted objects, new ones with negative
ids, and positions inside its ways.
"""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from functools import lru_cache
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO
from xml.etree.ElementTree import Element, ParseError, iterparse

import osmium

from highground.errors import InputError
from highground.inputs.formats.datasets import Dataset

_NEW_IDS = 1 << 40  # Osmium takes no negative id, so those are counted on from here
_KINDS = ("node", "way", "relation")  # in the order of an extract
_TABLE = "create table objects (kind, id, parts, tags, primary key (kind, id)) without rowid"
# Overpass gives an object again, without its tags, where another one refers to it.
_ADD = """
insert into objects values (?, ?, ?, ?) on conflict do update
set parts = coalesce(excluded.parts, parts), tags = coalesce(excluded.tags, tags)
"""

_UNSAFE_IN_OPL = re.compile(r"[^\w:.-]")

_Row = tuple[int, int, str | None, str | None]


def as_pbf(dataset: Dataset) -> Path:
    """A copy in a temporary folder. The layers that read one file share it."""
    status = dataset.file.stat()
    return Path(_rewritten(dataset, status.st_size, status.st_mtime_ns).name, "map.osm.pbf")


def original_id(number: int) -> int:
    return number if number < _NEW_IDS else _NEW_IDS - number


@lru_cache(maxsize=8)
def _rewritten(dataset: Dataset, *_stamp: int) -> TemporaryDirectory[str]:
    folder = TemporaryDirectory(prefix="highground-", ignore_cleanup_errors=True)
    # With no name, SQLite sorts on disk whatever outgrows its memory.
    with closing(sqlite3.connect("")) as store, dataset.open() as content:
        store.execute(_TABLE)
        try:
            store.executemany(_ADD, _rows(content, dataset.name))
            _write(store, Path(folder.name, "map.osm.pbf"))
        except (ParseError, KeyError, ValueError, OverflowError, RuntimeError) as error:
            folder.cleanup()
            cause = f"an object has no {error}" if isinstance(error, KeyError) else error
            raise dataset.unreadable(cause) from None
    return folder


def _write(store: sqlite3.Connection, file: Path) -> None:
    """By way of OPL, Osmium's format of one object a line. That is much quicker than objects."""
    text = file.with_name("map.opl")
    with text.open("w", encoding="utf-8") as lines:
        for kind, number, parts, tags in store.execute("select * from objects order by kind, id"):
            print(f"{_KINDS[kind][0]}{number} T{tags or ''} {parts or ''}", file=lines)
    with osmium.SimpleWriter(file) as writer:
        osmium.apply(text, writer)
    text.unlink()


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
    kind = {"member": element.get("type", ""), "nd": "node"}.get(element.tag, element.tag)
    if kind == "node":
        parts = "x{:.7f} y{:.7f}".format(*(float(element.attrib[axis]) for axis in ("lon", "lat")))
    elif kind == "way":
        nodes = element.findall("nd")
        for node in (each for each in nodes if "lat" in each.attrib):
            node.set("ref", node.get("ref") or str(next(spare_ids)))
            yield from _object_rows(node, spare_ids)
        parts = _listed("N", (f"n{_id_of(node)}" for node in nodes if "ref" in node.attrib))
    else:
        members = element.findall("member")
        for member in filter(len, members):
            yield from _object_rows(member, spare_ids)
        roles = ((m.attrib["type"][0], _id_of(m), _escaped(m.get("role", ""))) for m in members)
        parts = _listed("M", ("{}{}@{}".format(*role) for role in roles))
    pairs = ([_escaped(tag.attrib[part]) for part in "kv"] for tag in element.findall("tag"))
    tags = _listed("", map("=".join, pairs))
    yield _KINDS.index(kind), _id_of(element), parts or None, tags or None


def _listed(field: str, items: Iterator[str]) -> str:
    text = ",".join(items)
    return text and field + text


def _escaped(text: str) -> str:
    return _UNSAFE_IN_OPL.sub(lambda found: f"%{ord(found[0]):x}%", text)


def _id_of(element: Element) -> int:
    number = int(element.get("ref") or element.attrib["id"])
    return number if number >= 0 else _NEW_IDS - number
