"""The words and rules of table.toml."""

import tomllib
from pathlib import Path

from highground.inputs.formats import words

_FILE = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def _list(table: str, key: str) -> tuple[str, ...]:
    return tuple(map(words.plain, _FILE[table][key].split()))


YES, NO = _list("answers", "yes"), _list("answers", "no")
PAIRS = [tuple(pair.split("_")) for pair in _list("answers", "pairs")]
BRIDGE, TUNNEL = _list("structures", "bridge"), _list("structures", "tunnel")
LOW, GROUND = _list("structures", "low"), _list("structures", "ground")
GONE, UNUSED = _list("states", "gone"), _list("states", "unused")
STATE_PREFIXES = _list("states", "prefixes")
WALKABLE, NOT_WALKABLE = _list("classes", "walkable"), _list("classes", "not_walkable")
NOT_ROADS = _list("classes", "not_roads")

CLASS_HEADERS, MAYBE_CLASS_HEADERS = _list("headers", "classes"), _list("headers", "maybe_classes")
ID_HEADERS, STATE_HEADERS = _list("headers", "ids"), _list("headers", "states")
NOT_ROAD_HEADERS, PACKED_HEADERS = _list("headers", "not_roads"), _list("headers", "packed")

ANY_NO = (*NO, *(no for _, no in PAIRS))
RULES: dict[str, dict[str, str]] = _FILE["rules"]
