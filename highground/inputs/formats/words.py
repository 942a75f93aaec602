"""The words that planners' tables use, from words.toml."""

import re
import tomllib
import unicodedata
from pathlib import Path


def plain(text: object) -> str:
    """Without case, accents or punctuation: " Área (m²) " is "area_m2"."""
    letters = unicodedata.normalize("NFKD", str(text).casefold())
    return re.sub(r"[\W_]+", "_", re.sub("[\u0300-\u036f]", "", letters)).strip("_")


def _words(table: str) -> dict[str, tuple[str, ...]]:
    return {key: tuple(map(plain, text.split())) for key, text in _FILE[table].items()}


_FILE = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
HEADERS, _VALUES = _words("headers"), _words("values")
CAPACITY_HEADERS, COST_HEADERS = _words("optional")["capacity"], _words("optional")["cost"]
DEGREE_HEADERS = _words("degrees")["x"], _words("degrees")["y"]
GRID_HEADERS = _words("grid")["x"], _words("grid")["y"]
OLD, NEW, UNKNOWN, NO = (_VALUES[key] for key in ("old", "new", "unknown", "no"))
TOTAL = re.compile(
    r"(grand?_|sub_?|sous_)?(totals?|totaux|totale?s?|totais|sum|somme|s[ou]ma|合計)(_|$)"
)
