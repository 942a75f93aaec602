"""What a flood map most likely holds. If not depths, or not in the unit read, that is a doubt."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from pyproj import CRS

from highground.doubts import Answer
from highground.inputs.findings import Findings, quoted
from highground.inputs.formats.flood_words import (
    Content,
    content_called,
    content_named,
    rank_of,
    unit_in,
    unit_named,
)
from highground.inputs.formats.legends import read_legend
from highground.inputs.formats.passes import sampled
from highground.inputs.formats.rasters import Raster
from highground.inputs.formats.words import plain
from highground.inputs.layers.flood.class_order import depths_in
from highground.inputs.layers.flood.depths import (
    ARE_DEPTHS,
    DEEPEST_UNSTATED_M,
    LARGE_SENTINELS,
    Reading,
    Tally,
)
from highground.study.layers import FloodLayer
from highground.wording import listed

CONTENTS: dict[Content, str] = {
    "level": "water levels, measured from the sea and not from the ground",
    "ground": "ground levels",
    "velocity": "the velocity of the water",
    "time": "times or durations",
    "rating": "a hazard rating",
}
UNITS = {"m": "metres", "cm": "centimetres", "mm": "millimetres", "ft": "feet"}
_OTHER_MAP = ("If it is not a map of depths, name one", 'path = "?"')
_OTHER_UNIT = ('If it is in another unit ("m", "cm", "mm" or "ft")', 'unit = "?"')
WINDOWS_SAMPLED = 64
_UNITS: dict[Content, tuple[str, ...]] = {
    "velocity": ("m_s", "m_s_1", "ms_1", "ft_s", "cm_s"),
    "time": ("s", "seconds", "min", "minutes", "h", "hr", "hrs", "hours", "days"),
    "rating": ("m2_s", "m2_s_1", "m_2_s"),
}


def _in_unit(unit: str) -> Answer:
    return f"If it is in {UNITS[unit]}", f'unit = "{unit}"'


def doubt_name(
    files: Sequence[str], name: str, content: Content | None, layer: FloodLayer, findings: Findings
) -> None:
    """Doubt files whose own `name`, or whose band's or column's, says `content`."""
    if content is None or content == "depth" or layer.is_depth:
        return
    if content == "rating" and layer.classes:  # which gives each rating a depth
        return
    cause = f"{listed(files, 3)} may hold {CONTENTS[content]}, as the name {quoted(name)} says."
    doubt_content(cause, findings)


def doubt_content(cause: str, findings: Findings) -> None:
    findings.doubt("not-depth", cause, _OTHER_MAP, ARE_DEPTHS)


def unit_of(
    file: str,
    own: str | None,
    names: Iterable[str],
    crs: CRS,
    layer: FloodLayer,
    findings: Findings,
) -> str | None:
    """The study's unit, else the file's `own`, else the one in its names. None if none says."""
    if own and layer.unit and own != layer.unit:
        cause = f"{file} says it is in {own}, but is read in the study's {layer.unit}."
        findings.doubt("unit", cause, _in_unit(own))
    if layer.unit or own or layer.classes:
        return layer.unit or own
    named = {unit: name for name in names if (unit := unit_in(name))}
    if len(named) > 1:
        cause = f"{file} states no unit, and its names disagree: {listed(named.values())}."
        findings.doubt("unit", cause, *map(_in_unit, named))
    elif named and "m" not in named:
        ((unit, name),) = named.items()
        if re.search(r"\d[\W_]+(ft|feet|foot|cm|mm)(?![a-z])", name, re.IGNORECASE) is None:
            findings.decide(f"{findings.key} is read in {UNITS[unit]}, as its name says.")
            return unit
        # As in "depth 50 cm", which may be the size of its pixels.
        cause = f"{file} states no unit, but the name {quoted(name)} says {UNITS[unit]}."
        findings.doubt("unit", cause, _in_unit(unit), _in_unit("m"))
    elif not named and any(0.304 < axis.unit_conversion_factor < 0.305 for axis in crs.axis_info):
        cause = f"{file} states no unit, so it is read in metres, but its CRS is in feet."
        findings.doubt("unit", cause, _in_unit("ft"), _in_unit("m"))
    return None


def doubt_values(tally: Tally, is_unit_certain: bool, findings: Findings) -> None:
    """Doubt depths that no flood has. The unit is certain if it is the file's own."""
    reading = tally.reading
    file, layer, unit = reading.file, reading.layer, UNITS[reading.unit or "m"]
    if layer.is_depth or layer.classes or not tally.highest:
        return
    if reading.has_palette:
        cause = f"{file} has a colour table, so its values may be only the numbers of colours."
        findings.doubt("classes", cause, tally.as_classes(), ARE_DEPTHS)
    elif _is_labelled_as_classes(tally):
        cause = (
            f"{file} is read as depths, but {reading.legend.file} labels its values as classes: "
            f"{tally.described_classes()}."
        )
        findings.doubt("classes", cause, tally.as_classes(), ARE_DEPTHS)
    elif oddity := tally.oddity():
        cause = (
            f"{file} does not look like depths in {unit}: {oddity.reason}. "
            "It may hold water levels or ground levels, or have another unit."
        )
        findings.doubt("not-depth", cause, _OTHER_MAP, _OTHER_UNIT, ARE_DEPTHS)
    elif tally.most_m > DEEPEST_UNSTATED_M:
        cause = f"{file} reaches a depth of {tally.most_m:,.0f} m."
        findings.doubt("unit", cause, _OTHER_UNIT, ARE_DEPTHS)
    elif not is_unit_certain and _is_too_shallow(tally):
        deepest_cm = 100 * float(reading.metres(tally.highest[0]))
        cause = f"{file} is read in {unit}, so its deepest water is only {deepest_cm:.3g} cm."
        findings.doubt("unit", cause, _in_unit("m"), ARE_DEPTHS)


def _is_labelled_as_classes(tally: Tally) -> bool:
    """The style of a map of depths may label a few of its values too, but not all of them."""
    labels = [tally.reading.legend.label(level) or "" for level in tally.levels or ()]
    graded = {label for label in labels if rank_of(label) or depths_in(label)}
    return tally.are_whole_levels and all(labels) and len(graded) > 1


def _is_too_shallow(tally: Tally) -> bool:
    """Whether the values are hardly a flood in their unit, but would be in a larger one."""
    reading = tally.reading
    if reading.unit not in ("cm", "mm"):
        return False
    # Not `most_m`: in the wrong unit, dry_below_m may have dried the whole map.
    deepest_m = float(reading.metres(tally.highest[0]))
    limit_m = 0.1 if reading.unit == "cm" and tally.are_whole_levels else 0.3
    # A few very deep pixels, in a quarry or a gorge, must not hide the mistake.
    return deepest_m <= limit_m or (deepest_m < 1 and tally.surface.depth_at(0.99) <= 0.1)


def all_names(raster: Raster) -> list[str]:
    """What the band, the layer and the file are called, the most exact name first."""
    dataset = raster.dataset
    return [*raster.names, *filter(None, [dataset.layer]), Path(dataset.inner_name).stem]


def named_content(raster: Raster) -> tuple[Content | None, str]:
    """What its names say that it holds, and the name that says it."""
    dataset = raster.dataset
    for name in (*all_names(raster), dataset.inner_name):  # a model's suffix may tell: res.mxe
        content = content_named(name)
        # A depth that was calculated from a terrain model often keeps that model's band name.
        is_inherited = not dataset.layer and content_named(dataset.inner_name) == "depth"
        if content and not (content == "ground" and is_inherited):
            return content, name
    folder = dataset.file.parent.name
    return content_called(folder), folder


def likely_content(raster: Raster) -> Content | None:
    """By its unit, then its names, then a sample of its values. None if nothing tells.

    A map of depths with a name such as run7.tif gives None.
    """
    by_unit = (content for content, units in _UNITS.items() if plain(raster.unit) in units)
    if content := next(by_unit, None) or named_content(raster)[0]:
        return content
    tally = _sample(raster)
    # Whole numbers with no unit may be classes or centimetres.
    oddity = tally.oddity() if tally.reading.unit or not tally.are_whole_levels else None
    return oddity.content if oddity else None


def _sample(raster: Raster) -> Tally:
    dataset = raster.dataset
    unit = unit_named(raster.unit) or next(filter(None, map(unit_in, all_names(raster))), None)
    legend = read_legend(dataset, raster.band)
    layer = FloodLayer(path=dataset.file)
    reading = Reading(layer, dataset.name, "", unit, raster.scale, raster.offset, legend)
    tally = Tally(reading, raster.is_whole)
    for stored, known in sampled(raster, WINDOWS_SAMPLED, LARGE_SENTINELS):
        tally.add(stored, known)
    return tally
