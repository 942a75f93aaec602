"""What a name suggests, by the words in names.toml."""

import re
import tomllib
from datetime import date
from functools import lru_cache
from pathlib import Path

from highground.inputs.formats.words import plain, spaced

_LISTS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
_PATTERNS = {
    topic: re.compile(
        "(?<![^_])(?:{})(?![^_])".format(
            "|".join("[^_]*".join(map(plain, word.split("*"))) for word in text.split())
        )
    )
    for topic, text in _LISTS.items()
}


def words_of(name: object) -> list[str]:
    """With numbers apart: "TotPop2020" is tot, pop and 2020."""
    return re.findall(r"\d+|[^\W\d_]+", spaced(name))


@lru_cache(maxsize=100_000)
def suggests(name: str, *topics: str) -> bool:
    """Whether a name has a word of one of these lists."""
    forms = "_".join(words_of(name)), plain(name)
    return any(_PATTERNS[topic].search(form) for topic in topics for form in forms)


def is_known_word(word: str) -> bool:
    return suggests(word, *_PATTERNS)


def years_in(name: str) -> list[int]:
    return [int(word) for word in words_of(name) if re.fullmatch(r"(19|20)\d\d|2100", word)]


def recency(year: int) -> int:
    """Ranks the latest year first, and a forecast after every year that has begun."""
    return year if year <= date.today().year else -year
