import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from highground.inputs.draft.survey import Download

_START = r"(?<![a-z])"
_NUMBER = r"(\d{1,2},000|\d\.\d\d?|\d+)"
_YEARS = r"(?:y|yrs?|years?|ans?|anos?|anni|jahre?|jaar|tahun|thn|ari|yrp)"
_END = rf"(?:{_YEARS})?(?![a-z\d])(?!_(?:k?m|arcsec)(?![a-z]))"  # not the 30 of "30m"
_PERCENT = r"(?<![\d.])(0[._p]\d+|\d\d?(?:[.p]\d+)?)_?(?:%|pct?|p|percent)?"
_STATED = re.compile(
    rf"(?:(?<!\d)1_?(?:in|en|em)|{_START}(?:rp|ari|hq|return_?period))_?{_NUMBER}{_END}"
)
_IN_YEARS = re.compile(rf"(?<![\d,])(?<!v){_NUMBER}(?:_?{_YEARS}(?![a-z])|rp(?![a-z\d])|年)")
_CHANCES = (
    re.compile(rf"{_PERCENT}_?(?:aep|annual_chance)"),
    re.compile(rf"{_START}aep_?{_PERCENT}(?![a-z\d])"),
    # Alone, a greater percentage is more often a percentile or an allowance for the climate.
    re.compile(r"(?<![\d.])(0[._p][125]|0?[1245])_?(?:%|pct(?![a-z]))"),
)
# These letters also number time steps, tiles and quarters, and follow a date.
_LETTERED = re.compile(rf"{_START}(?<!\d{{6}})(?<!\d_\d\d_\d\d)(?:tr_?|pr|t|q)(\d+){_END}")
_USUAL = (2, 5, 10, 20, 25, 30, 50, 75, 100, 150, 200, 250, 300, 500, 1000, 1500, 5000, 10_000)


class ReturnPeriod(NamedTuple):
    """It is not sure if only a letter says so, as in "T100"."""

    years: float
    is_sure: bool


def _simple(name: str) -> str:
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", "_", name)
    letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", parted.casefold()))
    return re.sub(r"[\s_=-]+", "_", letters)


def _stated(text: str) -> Iterator[float]:
    for pattern in (_STATED, _IN_YEARS):
        for number in pattern.findall(text):
            years = float(number.replace(",", ""))
            is_calendar = 1800 <= years <= 2200 and not (pattern is _STATED and years == 2000)
            if 1 <= years <= 100_000 and not is_calendar:
                yield years


def return_period_in(name: str) -> ReturnPeriod | None:
    """The years in "1in100", "RP_100", "100 ans", "1% AEP" or "T100". None if it has two."""
    text = _simple(name)
    if not (found := set(_stated(text))):
        percents = [float(re.sub("[_p]", ".", p)) for form in _CHANCES for p in form.findall(text)]
        found = {round(100 / percent, 1) for percent in percents if percent}
    is_sure = bool(found)
    if not found:
        found = {float(number) for number in _LETTERED.findall(text) if _is_usual(number)}
    if len(found) != 1:
        return None
    years = found.pop()
    return ReturnPeriod(int(years) if years.is_integer() else years, is_sure)


def _is_usual(number: str) -> bool:
    return int(number) in _USUAL


def periods_of(maps: Sequence[Download]) -> dict[Download, float | None]:
    """By each map's own name, else by its folders. Beside t3.tif, t5.tif is only the next step."""
    numbers = {n for d in maps for name in d.names for n in _LETTERED.findall(_simple(name))}
    is_a_step = len(numbers) == 1 and min(numbers).startswith("0")  # t010
    trusts_letters = all(map(_is_usual, numbers)) and not is_a_step

    def years_of(download: Download) -> float | None:
        found = filter(None, map(return_period_in, download.names))
        return next((period.years for period in found if period.is_sure or trusts_letters), None)

    return {download: years_of(download) for download in maps}
