"""Overture's segments, cut where their flags or access rules change, and given the usual tags."""

import ast
import json
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely

from highground.inputs.formats.features import Features

# A shapefile cuts a header to ten letters. Older releases have all in one column, `road`.
_FLAGS, _ACCESS, _OLD = ("road_flags",), ("access_restrictions", "access_res"), ("road",)
HEADERS = (*_FLAGS, *_ACCESS, *_OLD)
_TAG_OF_FLAG = {
    "isbridge": "bridge",
    "istunnel": "tunnel",
    "isunderconstruction": "construction",
    "isabandoned": "abandoned",
}
_AT_VERTEX_M = 0.1  # ranges are rounded, so a cut this close to a vertex is meant to be there


class _Rule(NamedTuple):
    """A tag that holds from `start` to `end`, which are shares of the line's length."""

    start: float
    end: float
    key: str
    value: str


def is_overture(roads: Features) -> bool:
    return bool(roads.matching(_FLAGS) or _nested(roads, HEADERS))


def _nested(roads: Features, headers: tuple[str, ...]) -> list[str]:
    """Those of the columns that are Overture's. In another file, `road` holds the road's name."""
    found = []
    for header in roads.matching(headers):
        first_cells = roads.column(header, "path").dropna().head(1000)
        if headers == _FLAGS or any(str(cell).startswith(("[", "{")) for cell in first_cells):
            found.append(header)
    return found


def with_overture_tags(roads: Features) -> Features:
    """A row for each stretch of a segment. The roads must be in a CRS of metres."""
    rules = _rules_by_row(roads)
    counts = np.ones(len(roads), dtype=np.intp)
    cut: dict[int, list[shapely.LineString]] = {}
    tags: dict[int, list[dict[str, str]]] = {}
    for row, own in rules.items():
        stops = sorted({0.0, 1.0, *(share for rule in own for share in rule[:2])})
        ranges = list(pairwise(stops))
        if len(ranges) > 1:
            if not (pieces := _cut(roads.geometry[row], stops)):
                # Without one line to measure along, only the rules for its whole length are sure.
                roads.findings.decide(
                    f"{roads.file}: some segments are in several parts, so their ranges cannot be "
                    "placed, and give no bridges. Download the segments again, without clipping."
                )
                own = [rule for rule in own if rule.key != "bridge" or rule[:2] == (0, 1)]
                tags[row] = [{rule.key: rule.value for rule in own}]
                continue
            ranges, cut[row], counts[row] = list(pieces), list(pieces.values()), len(pieces)
        tags[row] = [
            {rule.key: rule.value for rule in own if rule.start <= start and end <= rule.end}
            for start, end in ranges
        ]

    origin, first = np.repeat(np.arange(len(roads)), counts), np.cumsum(counts) - counts
    values, geometry = roads.values.iloc[origin].copy(deep=False), roads.geometry[origin]
    for row, lines in cut.items():
        geometry[first[row] : first[row] + len(lines)] = lines
    for key in {rule.key for own in rules.values() for rule in own}:
        header = (roads.matching([key]) or [key])[0]
        column = np.full(len(origin), None, dtype=object)
        if header in values:
            column[:] = values[header]
        for row, stretches in tags.items():
            for at, stretch in enumerate(stretches, first[row]):
                column[at] = stretch.get(key, column[at])
        values[header] = column
    roads.findings.note("read as Overture's segments")
    return replace(roads, values=values, ordinals=roads.ordinals[origin], geometry=geometry)


def _rules_by_row(roads: Features) -> dict[int, list[_Rule]]:
    rules: dict[int, list[_Rule]] = {}
    for headers, reader in (_FLAGS, _flag_rules), (_ACCESS, _access_rules), (_OLD, _old_rules):
        for header in _nested(roads, headers):
            column = roads.column(header, "path")
            cells, unread = column.to_numpy(object), np.zeros(len(roads), dtype=bool)
            for row in np.flatnonzero(pd.notna(cells)).tolist():
                cell = cells[row]
                try:
                    found = list(reader(_parsed(cell) if isinstance(cell, str) else cell))
                except (ValueError, SyntaxError, TypeError, AttributeError):
                    found, unread[row] = [], True
                if found:
                    rules.setdefault(row, []).extend(found)
            if unread.any():
                roads.findings.doubt(
                    "bridges",
                    f"{roads.file}, {roads.naming(unread)}: {header} cannot be read, so these "
                    "lines count as ordinary roads.",
                    ("To use Overture's GeoParquet or GeoJSON as it is", 'path = "?"'),
                )
    return rules


@lru_cache(maxsize=4096)
def _parsed(text: str) -> Any:
    try:
        return json.loads(text.strip() or "null")
    except ValueError:
        return ast.literal_eval(text)  # as pandas writes a nested value


def _items(value: Any) -> list[Any]:
    if value is None:
        return []
    return [value] if isinstance(value, str | dict) else list(value)


def _range_of(rule: dict[str, Any]) -> tuple[float, float]:
    for key in "between", "at", "applyAt":  # the last two are from older releases
        if ends := _items(rule.get(key)):
            start, end = map(float, ends)
            if not 0 <= start <= end <= 1:
                raise ValueError(key)
            return start, end
    return 0.0, 1.0


def _flag_rules(cell: Any) -> Iterator[_Rule]:
    for item in _items(cell):
        rule = {"values": item} if isinstance(item, str) else item
        for flag in _items(rule.get("values", rule.get("value"))):
            if key := _TAG_OF_FLAG.get(flag.replace("_", "").lower()):
                yield _Rule(*_range_of(rule), key, "yes")


def _access_rules(cell: Any) -> list[_Rule]:
    """Rules for one direction, some hours or some vehicles do not close a road to walkers."""
    rules, private = [], []
    for rule in _items(cell):
        kind = rule.get("access_type")
        when = {key for key, value in (rule.get("when") or {}).items() if _items(value)}
        if kind is None or ("mode" in when and "foot" not in _items(rule["when"]["mode"])):
            continue
        key = "foot" if "mode" in when else "access"
        if when <= {"mode"}:
            rules.append(_Rule(*_range_of(rule), key, "no" if kind == "denied" else "yes"))
        elif kind != "denied" and when <= {"mode", "using", "recognized"}:
            private.append(_Rule(*_range_of(rule), key, "private"))
    return rules + private


def _old_rules(cell: Any) -> Iterator[_Rule]:
    if cell is None:
        return
    if "class" in cell:
        yield _Rule(0.0, 1.0, "class", cell["class"])
    yield from _flag_rules(cell.get("flags"))
    access = _items((cell.get("restrictions") or {}).get("access"))
    yield from _access_rules([rule for rule in access if isinstance(rule, dict)])


def _cut(line: Any, stops: list[float]) -> dict[tuple[float, float], shapely.LineString]:
    """The stretches between stops. They keep every vertex, as other roads join there."""
    if shapely.get_num_geometries(line) > 1:
        return {}
    xy = shapely.get_coordinates(line)
    along_m = np.r_[0, np.linalg.norm(np.diff(xy, axis=0), axis=1).cumsum()]
    at_m = np.array(stops) * along_m[-1]
    nearest_m = along_m[np.abs(along_m - at_m[:, None]).argmin(axis=1)]
    at_m = np.where(np.abs(nearest_m - at_m) <= _AT_VERTEX_M, nearest_m, at_m)
    points = np.column_stack([np.interp(at_m, along_m, axis) for axis in xy.T])
    return {
        (stops[i], stops[i + 1]): shapely.LineString(
            np.vstack([points[i], xy[(along_m > start_m) & (along_m < end_m)], points[i + 1]])
        )
        for i, (start_m, end_m) in enumerate(pairwise(at_m))
        if end_m > start_m
    }
