"""Warn of a flood map that may not hold depths, or not in the unit that it is read in."""

from collections.abc import Iterable, Sequence

from pyproj import CRS

from highground.inputs.findings import Findings, quoted
from highground.inputs.flood.class_order import depths_in
from highground.inputs.flood.depths import DEEPEST_UNSTATED_M, Tally
from highground.inputs.formats.flood_words import Content, rank_of, unit_in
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


def _fix(findings: Findings) -> str:
    return f"Name a map of depths in {findings.key} path. If this is one, set is_depth = true."


def doubt_name(
    files: Sequence[str], name: str, content: Content | None, layer: FloodLayer, findings: Findings
) -> None:
    """Warn of files whose own `name`, or whose band's or column's, says `content`."""
    if content is None or content == "depth" or layer.is_depth:
        return
    if content == "rating" and layer.classes:  # which gives each rating a depth
        return
    findings.warn(
        f"{listed(files, 3)} may hold {CONTENTS[content]}, as the name {quoted(name)} says. "
        f"The values are read as depths. {_fix(findings)}"
    )


def doubt_unstated_unit(
    file: str, names: Iterable[str], crs: CRS, layer: FloodLayer, findings: Findings
) -> bool:
    """For a map that is read in metres only because nothing gives its unit. True if it warned."""
    if layer.classes:
        return False
    name, unit = next(((name, unit) for name in names if (unit := unit_in(name))), ("", None))
    why = f"the name {quoted(name)} says"
    if not unit and any(0.304 < axis.unit_conversion_factor < 0.305 for axis in crs.axis_info):
        unit, why = "ft", "its CRS is in"
    if unit is None or unit == "m":
        return False
    findings.warn(
        f"{file} states no unit, so it is read in metres, but {why} {UNITS[unit]}. "
        f'Set {findings.key} unit = "{unit}", or "m" if the depths are in metres.'
    )
    return True


def doubt_values(tally: Tally, is_unit_certain: bool, findings: Findings) -> None:
    """Warn of depths that no flood has. The unit is certain if it is the file's own."""
    reading = tally.reading
    file, layer = reading.file, reading.layer
    if layer.is_depth or layer.classes or not tally.highest:
        return
    if reading.has_palette:
        findings.warn(
            f"{file} has a colour table, so its values may be only the numbers of colours. They "
            f"are read as depths. If they are, set is_depth = true. If not, replace "
            f"{findings.key} unit with classes."
        )
    elif _is_labelled_as_classes(tally):
        findings.warn(
            f"{file} is read as depths, but {reading.legend.file} labels its values as classes: "
            f"{tally.described_classes()}. Give each class a depth in {findings.key} classes. "
            "If the values are depths, set is_depth = true."
        )
    elif oddity := tally.oddity():
        findings.warn(
            f"{file} does not look like depths in {UNITS[reading.unit or 'm']}: {oddity.reason}. "
            f"It may hold water levels or ground levels, or have another unit. {_fix(findings)}"
        )
    elif tally.most_m > DEEPEST_UNSTATED_M:
        findings.warn(
            f"{file} reaches a depth of {tally.most_m:,.0f} m. Check {findings.key} unit. "
            "If that depth is right, set is_depth = true."
        )
    elif not is_unit_certain and _is_too_shallow(tally):
        deepest_cm = 100 * float(reading.metres(tally.highest[0]))
        findings.warn(
            f"{file} is read in {UNITS[reading.unit or 'm']}, so its deepest water is only "
            f"{deepest_cm:.3g} cm. The file may be in a larger unit, such as metres. "
            f"Check {findings.key} unit. If it is right, set is_depth = true."
        )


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
