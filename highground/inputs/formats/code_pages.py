"""Which code page holds some words that are not in the Latin alphabet.

Each code page turns the bytes into other letters. The right one gives letters, and pairs of
letters, that are usual in its language. Babel's names of countries and units show what is usual.
"""

import math
from collections import Counter
from functools import cache
from itertools import pairwise

from babel import Locale

_LANGUAGES = {
    "cp874": "th",
    "cp1251": "ru",
    "cp1253": "el",
    "cp1255": "he",
    "cp1256": "ar",
    "gb18030": "zh",
    "cp950": "zh_Hant",
    "cp949": "ko",
}
# Chinese and Korean have thousands of signs, and the examples show few of them. These are the
# older, smaller character sets, and the range of first bytes that they give to the usual signs.
_USUAL_SIGNS = {
    "gb18030": ("gb2312", b"\xb0", b"\xd8"),
    "cp950": ("big5", b"\xa4", b"\xc7"),
    "cp949": ("euc_kr", b"\xb0", b"\xc9"),
}
_USUAL_SIGN, _RARE = 1e-4, 1e-6  # the chance of a letter that the examples lack
_BYTES_JUDGED = 4000


def likeliest_code_page(sample: bytes) -> str:
    """Python's name for it."""
    return max(_LANGUAGES, key=lambda page: _log_chance(sample[:_BYTES_JUDGED], page))


@cache
def _examples(page: str) -> tuple[Counter[str], Counter[tuple[str, str]]]:
    locale = Locale.parse(_LANGUAGES[page])
    units = (name for names in locale.unit_display_names.values() for name in names.values())
    text = " ".join([*locale.territories.values(), *locale.scripts.values(), *units]).lower()
    return Counter(text), Counter(pairwise(text))


def _log_chance(sample: bytes, page: str) -> float:
    letters, pairs = _examples(page)
    total, log_chance = letters.total(), 0.0
    for before, sign in pairwise(" " + sample.decode(page, "replace").replace("\n", " ")):
        if sign.isascii():
            continue
        letter, previous = sign.lower(), before.lower()
        after_previous = pairs[previous, letter] / (letters[previous] + 5)
        chance = (letters[letter] / total + after_previous) / 2 + _least_chance(sign, page)
        if sign.isupper() and not before.isupper():
            chance *= 0.01 if before.islower() else 0.5
        log_chance += math.log(chance)
    return log_chance


def _least_chance(sign: str, page: str) -> float:
    if sign == "\ufffd":
        return _RARE**2
    if page not in _USUAL_SIGNS:
        return _RARE
    character_set, first, last = _USUAL_SIGNS[page]
    return _USUAL_SIGN if first <= sign.encode(character_set, "replace") < last else _RARE / 100
