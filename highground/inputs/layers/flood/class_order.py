"""Doubt `classes` whose depths contradict the labels of the classes, or their layout."""

import json
import math
import re
from collections.abc import Callable, Iterable, Sequence
from itertools import permutations
from typing import NamedTuple

from highground.inputs.findings import Findings, quoted
from highground.inputs.formats.flood_words import rank_of, unit_named
from highground.inputs.layers.flood.depths import ARE_DEPTHS, METRES, Tally

_NUMBER = r"(\d+(?:[.,]\d+)?)"
_UNIT = r"\s*([a-z]*)\s*"
_BETWEEN = re.compile(
    rf"{_NUMBER}{_UNIT}(?:[-~\u2013\uff5e\u301c]|\b(?:to|a|à)\b)\s*<?=?\s*{_NUMBER}{_UNIT}"
)
_BEYOND = re.compile(rf"([<>≤≥])=?\s*{_NUMBER}{_UNIT}")


class HazardClass(NamedTuple):
    """One class of a map, with the depth that the study gives it."""

    code: str
    label: str
    depth_m: float

    def __str__(self) -> str:
        name = quoted(self.label)
        return name if self.code == self.label else f"{self.code} ({name})"


def doubt_labels(
    file: str, source: str, classes: Sequence[HazardClass], findings: Findings
) -> bool:
    """Doubt a contradiction. Returns whether the labels give an order to check against."""
    if contradiction := _contradiction(classes):
        cause = f"{file}: the depths in {findings.key} classes contradict the labels in {source}."
        _doubt_order(f"{cause} {contradiction}.", (each.code for each in classes), findings)
    ordered = [c for c in classes if rank_of(c.label) or depths_in(c.label)]
    return bool(contradiction) or len(ordered) > 1


def doubt_class_order(tally: Tally, findings: Findings) -> None:
    """Check a raster's classes against its legend. Without one, check how they lie."""
    reading = tally.reading
    if not reading.layer.classes or reading.layer.is_depth:
        return
    classes = [
        HazardClass(f"{code:g}", label, depth_m)
        for code, depth_m in reading.classes().items()
        if (label := reading.legend.label(code))
    ]
    if doubt_labels(reading.file, reading.legend.file, classes, findings):
        return
    share = tally.surface.share_of_deepest(tally.pixels)
    if share > 0.6 and not tally.dry:
        sign = f"no land is dry, and the deepest class covers {share:.0%} of the map"
    elif tally.surface.is_inside_out:
        sign = "the deepest water lies along dry land, and the shallowest within the flood"
    else:
        return
    cause = f"{reading.file}: with these {findings.key} classes, {sign}."
    _doubt_order(f"{cause} They may be in reverse order.", reading.layer.classes, findings)


def _doubt_order(cause: str, codes: Iterable[str], findings: Findings) -> None:
    keys = (code if code.isdecimal() else json.dumps(code, ensure_ascii=False) for code in codes)
    blanks = ", ".join(f"{key} = ?" for key in keys)
    answer = "To give each the depth that the map's legend says", f"classes = {{ {blanks} }}"
    findings.doubt("class-order", cause, answer, ARE_DEPTHS)


def depths_in(label: str) -> tuple[float, float] | None:
    """The range in a label such as "0.5 - 1.5 m" or "> 150 cm", in metres."""
    if found := _BETWEEN.search(label.casefold()):
        low, low_unit, high, unit = found.groups()
    elif found := _BEYOND.search(label.casefold()):
        sign, limit, unit = found.groups()
        low, high = ("0", limit) if sign in "<≤" else (limit, "inf")
        low_unit = unit
    else:
        return None
    if not (own := unit_named(unit)) or "/" in label[found.end() :][:1]:  # not m/s
        return None
    low_m = float(low.replace(",", ".")) * METRES[unit_named(low_unit) or own]
    return low_m, float(high.replace(",", ".")) * METRES[own]


def _contradiction(classes: Sequence[HazardClass]) -> str | None:
    measures: list[Callable[[str], float | None]] = [rank_of, _least_number]
    for measure in measures:
        ranked = [(rank, c) for c in classes if (rank := measure(c.label)) is not None]
        ranked.sort(key=lambda pair: -pair[0])
        for (rank, worse), (lesser_rank, lesser) in permutations(ranked, 2):
            if rank > lesser_rank and worse.depth_m < lesser.depth_m:
                return f"{worse} has {worse.depth_m:g} m, but {lesser} has {lesser.depth_m:g} m"
    for one in classes:
        is_dry = rank_of(one.label) == 0
        low_m, high_m = depths_in(one.label) or (0, 0 if is_dry else math.inf)
        # A planner may round a depth, or count the shallowest class as dry.
        if not 0.75 * low_m - 0.15 <= one.depth_m <= 1.25 * high_m:
            return f"{one} has {one.depth_m:g} m"
    return None


def _least_number(label: str) -> float | None:
    """A range's start. One with no unit, such as "0.5 - 1", still shows the order."""
    is_bare = re.fullmatch(r"[\d\s.,<>=≤≥~\u2013-]+", label)
    span = depths_in(f"{label} m" if is_bare else label)
    return span[0] if span else None
