"""Whether the numbers of [population] are people, and what is done if they are not."""

from highground.arrays import Floats
from highground.doubts import Answer
from highground.inputs.findings import Findings
from highground.inputs.formats.area_units import HECTARE, KM2
from highground.inputs.layers.people.meaning import Meaning, likely_unit
from highground.study.layers import PopulationLayer

UNIT_M2 = {"per_km2": KM2, "per_ha": HECTARE}
ARE_PEOPLE = ("If it counts all the people", 'unit = "people"')
# Only small parts of the most crowded cities have 100,000 people in a km².
CROWDED_PER_KM2 = 100_000.0
CROWDED_REGION_PER_KM2, LARGE_REGION_KM2 = 50_000.0, 5.0

_TOTAL = ("If you know the region's population", "total = ?")
_DOUBTS = {
    "households": ("households or dwellings", ("To give the people in one", "scale = ?")),
    "part": ("one sex or age group", ("To use a count of everybody", 'path = "?"')),
    "thousands": ("thousands or millions of people", ("If it is in thousands", "scale = 1000")),
}


def is_settled(layer: PopulationLayer) -> bool:
    """Whether the study has said how the layer's numbers give people."""
    return bool(layer.unit == "people" or layer.total or layer.scale != 1)


def doubt_if_not_everybody(
    meaning: Meaning, layer: PopulationLayer, file: str, findings: Findings
) -> None:
    """Doubt households, of one sex or age group, and of counts in thousands."""
    if meaning.counts in _DOUBTS and not is_settled(layer):
        what, answer = _DOUBTS[meaning.counts]
        cause = f"{file} is read as a count of all the people, but {meaning.evidence} suggests"
        findings.doubt("not-everybody", f"{cause} {what}.", answer, _TOTAL, ARE_PEOPLE)


def may_be_density(meaning: Meaning, layer: PopulationLayer) -> bool:
    return layer.unit in UNIT_M2 or (meaning.is_density and not layer.unit)


def density_unit_m2(
    meaning: Meaning, layer: PopulationLayer, areas_m2: Floats | None, file: str, findings: Findings
) -> float | None:
    """The area that each value is for, if the values must be multiplied by their `areas_m2`.

    A `scale` or a `total` may already do that, so with them only the study's `unit` is sure.
    """
    if not may_be_density(meaning, layer):
        return None
    unit = layer.unit or likely_unit(meaning, file)
    unit_m2 = UNIT_M2[unit] if layer.unit else meaning.per_m2 or UNIT_M2[unit]
    area = None if areas_m2 is None else float(areas_m2.mean()) / unit_m2
    is_even = areas_m2 is None or areas_m2.max() < 1.25 * areas_m2.min()
    is_scaled_by_area = area and is_even and layer.scale != 1 and 0.8 < layer.scale / area < 1.25
    if layer.unit:
        if is_scaled_by_area and layer.scale < 1:
            findings.doubt(
                "density",
                f"{file}: [population] unit multiplies each value by its area, and scale = "
                f"{layer.scale:g} is about that area too.",
                ("If it is that area", "scale = 1"),
            )
        return unit_m2
    if is_scaled_by_area or (layer.total and is_even):
        return None
    is_growth = area and 0.5 <= layer.scale <= 2 and not 0.25 < area / layer.scale < 4
    if meaning.per_m2 and area and not layer.total and (layer.scale == 1 or is_growth):
        return unit_m2
    answer = _as_density(unit, "" if layer.scale == 1 else " (keep scale only for growth)")
    if area is None:
        case = "Points that are not on a regular grid have no area, so name a count"
        answer = case, 'people = "?"'
    cause = f"{file} is read as a count of people, but {meaning.evidence} suggests a density."
    findings.doubt("density", cause, answer, ARE_PEOPLE)
    return None


def _as_density(unit: str, also: str = "") -> Answer:
    return f"If it holds {unit_name(UNIT_M2[unit])}{also}", f'unit = "{unit}"'


def unit_name(unit_m2: float) -> str:
    """As in "people per km²"."""
    return "people per " + {KM2: "km²", HECTARE: "hectare"}.get(unit_m2, f"{unit_m2:,.0f} m²")


def doubt_if_too_crowded(
    people: float, crowded: float, region_m2: float, file: str, findings: Findings
) -> None:
    """A density that is read as a count gives far too many people.

    `crowded` are those of the `people` who live at over CROWDED_PER_KM2, over a km² or more.
    """
    km2 = region_m2 / KM2
    if crowded > people / 2:
        finding = f"most of them live at over {CROWDED_PER_KM2:,.0f} per km²"
    elif km2 >= LARGE_REGION_KM2 and people > CROWDED_REGION_PER_KM2 * km2:
        finding = f"that is {people / km2:,.0f} per km²"
    else:
        return
    findings.doubt(
        "density",
        f"{file} gives {people:,.0f} people in {km2:,.1f} km², and {finding}, which is more than "
        "in almost any city.",
        *(_as_density(unit) for unit in UNIT_M2),
        ARE_PEOPLE,
    )
