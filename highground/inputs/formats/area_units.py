import re
from itertools import product

from highground.inputs.formats.words import plain, spaced

KM2, HECTARE, SQUARE_FOOT = 1e6, 1e4, 0.3048**2

_LENGTHS_M = {
    1.0: "m mt mts mtr mtrs metre metres meter meters metro metros м",
    1000.0: "km kms kilometre kilometres kilometer kilometers kilometro kilometros км",
    0.3048: "ft feet foot pi pied pieds pie pies pe pes kaki",
    0.9144: "yd yds yard yards",
    1609.344: "mi mile miles",
}
_SQUARED = (
    "sq_{} sq{} sqr_{} square_{} square{} {}2 {}_2 {}_sq {}sq {}_square {}_squared {}_carre "
    "{}_carres {}_cuadrado {}_cuadrados {}_quadrado {}_quadrados {}_persegi кв_{}"
)
_OTHERS_M2 = {
    1.0: "qm 平方米 平米 平方メートル ตารางเมตร ตร.ม.",
    KM2: "qkm 平方公里 平方千米 ตารางกิโลเมตร ตร.กม.",
    HECTARE: "ha has hectare hectares hectarea hectareas hektar га 公顷",
    SQUARE_FOOT: "sf sft sqf gsf square_footage sq_footage 平方英尺 वर्ग_फुट বর্গফুট",
    43_560 * SQUARE_FOOT: "ac acre acres",
    1600.0: "rai ไร่",
    400 / 121: "tsubo 坪 pyeong",
}
M2_IN = {
    plain(form.format(word)): metres**2
    for metres, words in _LENGTHS_M.items()
    for word, form in product(words.split(), _SQUARED.split())
} | {plain(word): m2 for m2, words in _OTHERS_M2.items() for word in words.split()}

# These are also words or names, so they are a unit only at the end of a header.
_ONLY_LAST = ("ha", "has", "ac", "sf", "rai")
# An area "in feet" is in square feet.
_UNSQUARED = {"m": 1.0, "km": KM2, "ft": SQUARE_FOOT, "feet": SQUARE_FOOT}


def _pattern(unit: str) -> str:
    if unit in _ONLY_LAST:
        return rf"(?<![^_]){unit}(?=(?:_\d+)*$)"
    if not unit.isascii() and ord(unit[0]) > 0x0E00:  # scripts that put no spaces between words
        return unit
    is_unmistakable = unit.startswith("sq") or unit in ("m2", "km2", "ft2")  # as in AREASQFT
    return rf"{unit}(?![^_])" if is_unmistakable else rf"(?<![^_]){unit}(?![^_])"


_UNIT = re.compile("|".join(map(_pattern, sorted(M2_IN, key=len, reverse=True))))


def split_area_unit(header: object) -> tuple[str, float | None]:
    """The plain words before a header's unit of area, and the m² in that unit.

    A header with no unit, or with two different ones, gives all its words and None.
    """
    for words in (spaced(header), plain(header)):
        found = list(_UNIT.finditer(words))
        if len({M2_IN[unit[0]] for unit in found}) == 1:
            return words[: found[0].start()].strip("_"), M2_IN[found[0][0]]
        if found:
            return words, None
    before, _, last = words.rpartition("_")
    return (before, _UNSQUARED[last]) if before and last in _UNSQUARED else (words, None)


def mixes_area_units(header: object) -> bool:
    return len({M2_IN[unit] for unit in _UNIT.findall(plain(header))}) > 1
