"""The return period in the name of a flood map, such as 100 in "depth_rp100" or "1in100"."""

import re
from typing import NamedTuple

from highground.inputs.formats.words import spaced

USUAL_YEARS = (2, 5, 10, 15, 20, 25, 30, 50, 75, 100, 150, 200, 250, 300, 500, 1000, 1500, 2000)
MOST_YEARS = 10_000
_YEARS = "y|yrs?|years?|ans|anos|tahun|jaar|jahre"
_CERTAIN = re.compile(
    r"(?:(?<![a-z])(?:rp|tr|ari|hq|return_period|returnperiod)|(?<!\d)1_?in)_?(\d+)"
    rf"|(?<!\d)(\d+)_?(?:{_YEARS})(?![a-z])"
)
# A yearly chance in percent. "0_2" and "0p2" are how file names write 0.2.
_CHANCE = re.compile(r"(?<!\d)(0[_p]\d+|\d+)_?(?:pct|pc|percent|aep)(?![a-z])")
_DOUBTFUL = re.compile(r"(?<![a-z])[tq]_?(\d+)")  # also a time step, a discharge or a quarter


class ReturnPeriod(NamedTuple):
    """What a name says."""

    years: int
    series: str  # the name without the period, which the other floods of one study share
    is_certain: bool


def return_period_in(name: str) -> ReturnPeriod | None:
    """None if the name gives no period."""
    words = spaced(name.replace("%", "pct"))
    for pattern in (_CERTAIN, _CHANCE, _DOUBTFUL):
        for found in pattern.finditer(words):
            number = float(re.sub("[_p]", ".", found[found.lastindex or 0]))
            years = round(100 / number if pattern is _CHANCE and number else number)
            is_a_date = 1900 < years <= 2100
            is_likely = pattern is not _DOUBTFUL and not is_a_date and 1 <= years <= MOST_YEARS
            if years in USUAL_YEARS or is_likely:
                series = f"{words[: found.start()]}#{words[found.end() :]}"
                return ReturnPeriod(years, series, pattern is not _DOUBTFUL)
    return None
