"""What the names and labels of a flood map say, by the words in flood_words.toml."""

import re
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal

from highground.inputs.formats.words import plain

Content = Literal["depth", "level", "ground", "velocity", "time", "rating"]

_FILE = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
_WORDS: dict[str, dict[Any, list[str]]] = {
    table: {key: list(map(plain, text.split())) for key, text in lists.items()}
    for table, lists in _FILE.items()
}


def _spaced(name: str) -> str:
    """Plain, and with every word apart: "MaxWSE100yr" is "max_wse_100_yr"."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", name)
    return plain(re.sub(r"\d+", r" \g<0> ", parted))


def _found(words: Iterable[str], name: str) -> list[str]:
    forms = f"_{_spaced(name)}_ _{plain(name)}_"
    return [word for word in words if f"_{word}_" in forms]


def content_named(*names: str) -> Content | None:
    """What a map holds, by the first of its names that says. None if none does."""
    for name in names:
        kinds: list[Content] = [
            kind
            for table in ("first", "content")
            for kind, words in _WORDS[table].items()
            if _found(words, name)
        ]
        kinds += [kind for kind, words in _WORDS["alone"].items() if plain(name) in words]
        if kinds and not (kinds[0] == "ground" and _found(_WORDS["other"]["flood"], name)):
            return kinds[0]
    return None


def content_called(name: str) -> Content | None:
    """The same, but only if the whole name is one word for it. This suits a folder's name."""
    is_word = any(plain(name) in words for words in _WORDS["content"].values())
    return content_named(name) if is_word else None


def unit_named(word: str) -> str | None:
    return next((unit for unit, words in _WORDS["units"].items() if plain(word) in words), None)


def unit_in(name: str) -> str | None:
    """The unit in "depth_ft" or "Depth (cm)". In "slr_3ft" and "ft_myers" there is none."""
    words = plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)).split("_")
    for at, word in enumerate(words):
        is_in_place = at == len(words) - 1 or content_named(*words[:at]) == "depth"
        if (unit := unit_named(word)) and (is_in_place or len(word) > 3):
            return unit
    return None


def rank_of(label: str) -> int | None:
    """From 0 for "not flooded" to 5 for "very high". None if a label says neither, or two."""
    found = {
        word: int(rank) for rank, words in _WORDS["ranks"].items() for word in _found(words, label)
    }
    ranks = {
        rank
        for word, rank in found.items()
        if not any(word != longer and f"_{word}_" in f"_{longer}_" for longer in found)
    }
    return ranks.pop() if len(ranks) == 1 else None


def may_hold_labels(header: str) -> bool:
    return bool(_found(_WORDS["other"]["label"], header))
