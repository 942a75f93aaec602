"""What a flood map's values mean: units, codes and classes, and when they cannot be trusted."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from highground.arrays import Flags
from highground.doubts import Answer
from highground.errors import InputError
from highground.inputs.findings import Findings, quoted
from highground.inputs.formats.legends import NO_LEGEND, Legend
from highground.inputs.formats.rasters import is_code
from highground.inputs.layers.flood.resampling import Water
from highground.inputs.layers.flood.surface import Oddity, Surface
from highground.study.layers import FloodLayer
from highground.wording import listed

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048}
FATHOM_PERMANENT_WATER = -32767
SENTINELS = (99, 127, 254, 255, 999, 9998, 9999, 32767, 65535, 99999)
LARGE_SENTINELS = [code for code in SENTINELS if code >= 999]
DEEPEST_UNSTATED_M = 30.0
DEEPEST_M = 300.0
MOST_LEVELS = 64
MOST_CLASSES = 12
THIN_FILM_M = 0.1
NO_FLOOD = "{} shows no flood in the region, so nobody is at risk from it."
ARE_DEPTHS = ("If the depths are right", "is_depth = true")


@dataclass(frozen=True)
class Reading:
    """How one file's stored values become metres."""

    layer: FloodLayer
    file: str
    key: str
    unit: str | None  # as the study or the file states it
    scale: float = 1.0
    offset: float = 0.0
    legend: Legend = NO_LEGEND
    has_palette: bool = False

    def classes(self) -> dict[float, float]:
        try:
            return {float(code): depth for code, depth in (self.layer.classes or {}).items()}
        except ValueError:
            raise InputError(
                f"{self.file} holds numbers, so those are the keys of {self.key} classes. "
                "Remove classes, and `highground check` lists the numbers."
            ) from None

    def metres(self, stored: Any) -> Any:
        if (self.scale, self.offset, self.unit or "m") == (1, 0, "m"):
            return stored
        return (np.asarray(stored, float) * self.scale + self.offset) * METRES[self.unit or "m"]

    def water(self, stored: NDArray[Any], known: Flags) -> Water:
        """A window of the map."""
        if self.layer.classes:
            depth_m = np.zeros(stored.shape, dtype=np.float32)
            for code, class_depth_m in self.classes().items():
                depth_m[stored == code] = class_depth_m
        else:
            with np.errstate(over="ignore"):  # nodata may be the least float64
                depth_m = np.asarray(self.metres(stored), dtype=np.float32)
        depth_m = np.where(known & (depth_m > self.layer.dry_below_m), depth_m, np.float32(0))
        if not self.layer.permanent_water:
            return Water(depth_m, None)
        permanent = is_code(stored, self.layer.permanent_water)
        depth_m[permanent] = self.layer.permanent_water_depth_m or 0
        return Water(depth_m, permanent)

    def says_dry(self, stored: NDArray[Any]) -> Flags:
        """Which values are the map's own word for dry, whatever `dry_below_m` is."""
        if self.layer.classes:
            return ~is_code(stored, [code for code, depth in self.classes().items() if depth])
        with np.errstate(over="ignore"):
            return np.asarray(self.metres(stored) <= 0)


@dataclass
class Tally:
    """The values that a map holds over the region, apart from the codes that the study explains."""

    reading: Reading
    is_whole: bool  # the file can hold only whole numbers
    things: str = "pixels"
    pixels: int = 0
    unknown: int = 0
    permanent: int = 0
    dry: int = 0
    wet: int = 0
    thin: int = 0
    least_m: float = np.inf
    most_m: float = 0.0
    levels: Counter[float] | None = field(default_factory=Counter)  # above 0; None once many
    has_fractions: bool = False
    surface: Surface = field(default_factory=Surface)
    highest: list[float] = field(default_factory=list)  # the few greatest, in falling order
    lowest: float = 0.0
    has_fathom_code: bool = False

    def add(self, stored: NDArray[Any], known: Flags) -> None:
        water = self.reading.water(stored, known)
        permanent = np.zeros_like(known) if water.permanent is None else water.permanent
        known = known & ~permanent
        self.pixels += stored.size
        self.permanent += int(np.count_nonzero(permanent))
        self.unknown += stored.size - int(np.count_nonzero(known | permanent))
        self.dry += int(np.count_nonzero(known & self.reading.says_dry(stored)))
        self.surface.add(water.depth_m, known, permanent)
        depth_m = water.depth_m[known & (water.depth_m > 0)]
        if depth_m.size:
            self.wet += depth_m.size
            self.thin += int(np.count_nonzero(depth_m <= THIN_FILM_M))
            self.least_m = min(self.least_m, float(depth_m.min()))
            self.most_m = max(self.most_m, float(depth_m.max()))
        if (negative := stored[known & (stored < 0)]).size:
            self.lowest = min(self.lowest, float(negative.min()))
            self.has_fathom_code |= bool((negative == FATHOM_PERMANENT_WATER).any())
        positive = stored[known & (stored > 0)]
        if self.levels is not None:
            found = (part[: MOST_LEVELS + 1].tolist() for part in np.unique_counts(positive))
            self.levels.update(dict(zip(*found, strict=True)))
            self.levels = self.levels if len(self.levels) <= MOST_LEVELS else None
        if not (self.is_whole or self.has_fractions):
            self.has_fractions = bool((positive % 1).any())
        for _ in range(3):
            if positive.size:
                top = positive.max()
                self.highest = sorted({*self.highest, float(top)}, reverse=True)[:3]
                positive = positive[positive < top]

    def judge(self, findings: Findings) -> None:
        """Raise unless the values can only be depths, or the study says what they are."""
        file, layer = self.reading.file, self.reading.layer
        causes = [*self._unexplained_codes()]
        if layer.classes:
            causes += self._unlisted_classes()
        elif not causes or self.has_fathom_code:
            causes += self._doubtful_unit()
        if causes:
            raise InputError("\n".join(f"{file}{cause}" for cause in causes))
        if self.reading.metres(self.lowest) <= -50:
            findings.doubt(
                "nodata",
                f"{file} holds {self.lowest:g}, which it does not declare as nodata. It is read "
                "as dry.",
                ("If it means no data", f"nodata = {_with(layer.nodata, self.lowest)}"),
                self._as_water(self.lowest),
            )
        if layer.classes or layer.is_depth or not self.levels:
            return
        if self.is_whole and len(self.levels) == 1 and self.things == "pixels":
            cause = f"{file} holds only the value {self.highest[0]:g} wherever it is wet."
            answers = self._as_water(self.highest[0]), self.as_classes(), ARE_DEPTHS
            findings.doubt("classes", cause, *answers)
        elif not self.reading.unit and _may_be_classes(self.levels):
            cause = f"{file} holds only whole numbers, which are read as metres."
            findings.doubt("classes", cause, self.as_classes(), ("If they are", 'unit = "m"'))

    def as_classes(self) -> Answer:
        """It gives no example of depths: publishers number their classes in both directions."""
        case = "If they are classes, give each its depth in metres, in place of any unit"
        return case, f"classes = {{ {self._blanks()} }}"

    def _as_water(self, code: float) -> Answer:
        codes = _with(self.reading.layer.permanent_water, code)
        return "If it marks rivers, lakes or the sea", f"permanent_water = {codes}"

    def _blanks(self) -> str:
        return ", ".join(f"{level:g} = ?" for level in sorted(self.levels or ())) or "? = ?"

    @property
    def is_thin_film(self) -> bool:
        """Whether most of the map is barely wet, as the output of a rainfall model is."""
        return self.thin > self.pixels / 3 and not self.reading.layer.dry_below_m

    @property
    def are_whole_levels(self) -> bool:
        return not self.has_fractions and self.reading.scale % 1 == 0

    def oddity(self) -> Oddity | None:
        """Why the values do not look like depths, if they do not."""
        is_varied = self.things == "pixels" and (self.levels is None or len(self.levels) > 4)
        return self.surface.oddity(self.pixels - self.permanent, is_varied)

    def described_classes(self) -> str:
        """Each value's label and share, which is all that is known of what it means."""
        described: list[str] = []
        for code, count in sorted((self.levels or {}).items())[:MOST_CLASSES]:
            label, share = self.reading.legend.label(code), count / (self.pixels - self.unknown)
            named = f"{code:g} ({quoted(label)})" if label else f"{code:g}"
            percent = f"{share:.1%}" if share >= 0.001 else "under 0.1%"
            of = "" if described else f" of the {self.things}"
            described.append(f"{named} has {percent}{of}")
        more = len(self.levels or ()) - len(described)
        return "; ".join(described) + (f"; and {more} more" if more else "")

    def _unexplained_codes(self) -> list[str]:
        key, metres = self.reading.key, self.reading.metres
        causes = []
        if self.has_fathom_code:
            causes.append(
                f" holds {FATHOM_PERMANENT_WATER}, which is how Fathom marks rivers and lakes. "
                f"List it in {key} permanent_water, or in nodata if it means no data."
            )
        if self.reading.layer.classes:
            return causes
        sentinels: list[float] = []
        for at, (value, below) in enumerate(pairwise([*self.highest, 0])):
            is_code_like = value in SENTINELS and value > 2 * below
            # Read in too small a unit, a code is an ordinary depth, but still far above the rest.
            is_code_like &= metres(value) > 9 or (value >= 999 and value > 20 * below > 0)
            is_last_known = at == 2  # what lies below it was not kept
            if (is_code_like and not is_last_known) or metres(value) > 1e5:
                sentinels = self.highest[: at + 1]
        if sentinels:
            codes = ", ".join(f"{value:g}" for value in sentinels)
            causes.append(
                f" holds {codes}, which looks like a code, not a depth. If it marks rivers or "
                f"the sea, set {key} permanent_water = [{codes}]; if not, list it in nodata."
            )
        return causes

    def _unlisted_classes(self) -> list[str]:
        key = self.reading.key
        if self.levels is None:
            return [f" holds too many values to be classes. Replace {key} classes with unit."]
        codes = np.array(list(self.reading.classes()), dtype=np.float32)
        if unlisted := sorted(level for level in self.levels if np.float32(level) not in codes):
            return [
                f" holds {listed(f'{level:g}' for level in unlisted)}, which {key} classes does "
                f"not list. Give each a depth in metres, 0 for dry. {self.described_classes()}."
            ]
        return []

    def _doubtful_unit(self) -> list[str]:
        if not self.highest:
            return []
        key, top = self.reading.key, float(self.reading.metres(self.highest[0]))
        units = f'{key} unit: "m", "cm", "mm" or "ft"'
        if self.reading.unit:
            too_deep = f" reaches a depth of {top:,.0f} m. Check {key} unit, nodata and path."
            return [too_deep] if top > DEEPEST_M else []
        levels = sorted(self.levels or ())
        if self.reading.has_palette and self.is_whole:
            cause = " has a colour table, and its values are the numbers of colours, not depths."
            if not levels:
                return [f"{cause} Name a raster of depths in {key} path."]
            return [
                f" holds {listed(f'{level:g}' for level in levels)}, which are the numbers of "
                f"colours in its colour table, not depths. {self._ask_for_classes()} "
                "If it is only a picture of a map, name a raster of depths in path."
            ]
        are_few = self.are_whole_levels and 0 < len(levels) <= MOST_CLASSES
        if top > DEEPEST_UNSTATED_M:
            return [
                f" holds values up to {top:,g}, which look like centimetres, or heights above the "
                f"sea, not depths in metres. If they are depths, give {units}."
                + (f" They may also be classes. {self._ask_for_classes()}" if are_few else "")
            ]
        is_a_ladder = len(levels) > 2 and levels == list(range(1, len(levels) + 1))
        if self.is_whole or is_a_ladder:
            if not levels:
                return [f" holds only whole numbers. If they are depths, give {units}."]
            return [
                f" holds only the whole numbers {listed(f'{level:g}' for level in levels)}, which "
                f"look like hazard classes. {self._ask_for_classes()} "
                f"If they are depths, give {units}."
            ]
        return []

    def _ask_for_classes(self) -> str:
        legend = self.reading.legend.file
        return (
            f"{self.described_classes()}.{f' The labels are from {legend}.' if legend else ''} "
            "Give each class its depth in metres from the map's legend, 0 for dry: "
            f"{self.reading.key} classes = {{ {self._blanks()} }}. "
            "The highest number may not be the deepest."
        )


def is_usual_nodata(value: float) -> bool:
    """Such as -9999, or the least number that a file can hold."""
    is_nines = value <= -99 and set(f"{-value:.0f}") == {"9"}
    return is_nines or value == np.iinfo(np.int16).min or value < -1e9


def with_nodata(layer: FloodLayer, file: str, code: float, findings: Findings) -> FloodLayer:
    """The layer, as if it had listed the code."""
    findings.decide(f"{file} holds {code:g}, which no depth can be. It is read as nodata.")
    return layer.model_copy(update={"nodata": (*layer.nodata, code)})


def _with(codes: Sequence[float], code: float) -> str:
    return f"[{', '.join(f'{each:.12g}' for each in (*codes, code))}]"


def _may_be_classes(levels: Collection[float]) -> bool:
    """Classes are numbered from 1, or at least one after another."""
    are_whole = all(level % 1 == 0 for level in levels)
    return are_whole and any(level == 1 or level + 1 in levels for level in levels)
