"""The words that planners' tables use, from words.toml."""

import re
import tomllib
import unicodedata
from itertools import chain
from pathlib import Path


def plain(text: object) -> str:
    """Without case, accents or punctuation: " Área (m²) " is "area_m2"."""
    letters = unicodedata.normalize("NFKD", str(text).casefold())
    return re.sub(r"[\W_]+", "_", re.sub("[\u0300-\u036f]", "", letters)).strip("_")


def spaced(text: object) -> str:
    """As `plain`, with words that only capitals divide taken apart: "PopDens" is "pop_dens"."""
    return plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(text)))


def folded(text: str) -> str:
    """A name without case, accents or spaces. Unlike `plain`, it keeps "1-2" and "1.2" apart."""
    letters = unicodedata.normalize("NFKD", text.casefold()).translate(_STROKED)
    return re.sub(r"[\s\u0300-\u036f\u200b\ufeff]", "", letters)


def says(text: object, *meanings: str) -> bool:
    """Whether a header or a name has a word of one of these meanings in words.toml."""
    words = re.sub(r"(?<=[a-z])(?=\d)|(?<=\d)(?=[a-z])", "_", spaced(text))
    return any(_MEANINGS[meaning].search(words) for meaning in meanings)


def _any_of(words: tuple[str, ...]) -> re.Pattern[str]:
    def pattern(word: str) -> str:
        if ord(word[0]) > 0x0E00:  # Thai, Chinese, Japanese and Korean do not space their words
            return word
        return rf"(?<![^_]){word}" if len(word) >= 6 else rf"(?<![^_]){word}(?![^_])"

    return re.compile("|".join(map(pattern, words)))


def _words(table: str) -> dict[str, tuple[str, ...]]:
    return {key: tuple(map(plain, text.split())) for key, text in _FILE[table].items()}


_FILE = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
HEADERS, _VALUES = _words("headers"), _words("values")
CAPACITY_HEADERS, COST_HEADERS = _words("optional")["capacity"], _words("optional")["cost"]
DEGREE_HEADERS = _words("degrees")["x"], _words("degrees")["y"]
GRID_HEADERS = _words("grid")["x"], _words("grid")["y"]
POSITION_HEADERS = tuple(chain(*DEGREE_HEADERS, *GRID_HEADERS))
KNOWN_HEADERS = frozenset(chain(*HEADERS.values(), POSITION_HEADERS))
MEANING_WORDS = _words("meanings")
_MEANINGS = {meaning: _any_of(words) for meaning, words in MEANING_WORDS.items()}
_STROKED = str.maketrans("đłøı’", "dloi'")  # letters that Unicode does not take apart
OLD, NEW, UNKNOWN = (_VALUES[key] for key in ("old", "new", "unknown"))
TOTAL = re.compile(
    r"(grand?_|sub_?|sous_)?(totals?|totaux|totale?s?|totais|sum|somme|s[ou]ma|合計)(_|$)"
)
