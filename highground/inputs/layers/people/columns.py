"""The column of people, and what the rest of its table shows that it counts."""

from itertools import combinations

import numpy as np
import pandas as pd

from highground.arrays import Floats
from highground.errors import InputError
from highground.inputs.findings import quoted
from highground.inputs.formats.area_units import HECTARE, KM2
from highground.inputs.formats.numbers import FAMILIES, PEOPLE
from highground.inputs.formats.rows import Rows, as_text
from highground.inputs.formats.words import says
from highground.inputs.layers.people.meaning import Meaning, meaning_of_file, meaning_of_header
from highground.study.layers import PopulationLayer

MOST_PEOPLE = 2e9
ROWS_COMPARED, COLUMNS_COMPARED = 200, 100
FEWEST_VALUES = 3  # with fewer, two columns may agree by chance


def people_column(rows: Rows, layer: PopulationLayer) -> pd.Series | None:
    """None for buildings, which only say where the study's `total` lives."""
    if layer.total and not layer.join:
        return rows.find("people", layer.people)
    try:
        return rows.require("people", layer.people)
    except InputError as error:
        hint = "" if layer.people else " For buildings, give the region's people as total."
        raise InputError(f"{error}{hint}") from None


def people_values(rows: Rows, column: pd.Series, layer: PopulationLayer) -> "pd.Series[float]":
    """The column's numbers, NaN where blank."""
    is_scaled = layer.scale != 1 or layer.total
    is_families = is_scaled and meaning_of_header(str(column.name)).counts == "households"
    people = rows.numbers(column, FAMILIES if is_families else PEOPLE)
    fix = f"Fix it; if it means unknown, list it in {rows.key} nodata."
    people = rows.valid(people, people < 0, f"but people cannot be negative. {fix}", column)
    return rows.valid(people, people > MOST_PEOPLE, f"which is too many. {fix}", column)


def meaning_of_column(
    rows: Rows, people: "pd.Series[float]", areas_m2: "pd.Series[float]"
) -> Meaning:
    """By its header, else by the other columns, else by the file's name.

    `people` are the used rows of the column. `areas_m2` has the same index, and 0 for a point.
    """
    header = str(people.name)
    stated = meaning_of_header(header)
    if stated.is_density or stated.counts not in (None, "people"):
        return stated
    sample = people[people > 0].head(ROWS_COMPARED)
    others = _other_numbers(rows, sample) if sample.nunique() >= FEWEST_VALUES else {}
    if found := (
        _as_density(sample, np.asarray(areas_m2[sample.index]), others)
        or _as_half(sample, others)
        or _of_one_group(rows, people.index)
    ):
        return found
    named = meaning_of_file(rows.file)
    columns = [meaning_of_header(other) for other in rows.headers if other != header]
    # The name may be about another column, or about the rows, as in "household_survey.csv".
    is_doubted = named.counts == "part" or not stated.counts
    is_doubted &= named.counts not in [other.counts for other in columns]
    is_doubted &= not any(says(other, "group") for other in rows.headers)
    is_density = named.is_density and not any(other.is_density for other in columns)
    return Meaning(named.counts if is_doubted else stated.counts, is_density, None, named.evidence)


def _other_numbers(rows: Rows, sample: "pd.Series[float]") -> dict[str, Floats]:
    found = {}
    for header, cells in rows.values.loc[sample.index].iloc[:, :COLUMNS_COMPARED].items():
        text = cells.astype("string").str.replace(r"[, \xa0](?=\d{3}\b)", "", regex=True)
        numbers = pd.to_numeric(text, errors="coerce").to_numpy(float, na_value=np.nan)
        if header and (numbers > 0).mean() > 0.9 and not _agree(numbers, np.asarray(sample), 0.02):
            found[str(header)] = numbers
    return found


def _agree(one: Floats, other: Floats, tolerance: float) -> bool:
    return bool((np.abs(one - other) <= tolerance * other).mean() > 0.9)


def _as_density(
    sample: "pd.Series[float]", areas_m2: Floats, others: dict[str, Floats]
) -> Meaning | None:
    """In any language, a density times its area is another column."""
    for other, numbers in others.items():
        for unit, m2 in (("km²", KM2), ("hectares", HECTARE)):
            # Where all areas are about 1, the count of any other year would agree too.
            is_telling = not _agree(areas_m2, np.full(len(sample), m2), 0.3)
            if is_telling and _agree(sample.to_numpy() * areas_m2 / m2, numbers, 0.05):
                evidence = f"{sample.name} times the area in {unit} equals {other}, which"
                return Meaning(None, True, None, evidence)
    return None


def _as_half(sample: "pd.Series[float]", others: dict[str, Floats]) -> Meaning | None:
    """In any language, the men and the women are about as many, and add up to another column."""
    own = sample.to_numpy()
    near = {name: other for name, other in others.items() if 0.6 < np.nanmean(other / own) < 2.7}
    for pair in combinations(near, 2):
        half, whole = sorted(pair, key=lambda name: np.nansum(near[name]))
        if _agree(own + near[half], near[whole], 0.001):
            return Meaning("part", evidence=f"{sample.name} plus {half} equals {whole}, which")
    return None


def _of_one_group(rows: Rows, used: pd.Index) -> Meaning | None:
    """As when `where` keeps only the rows of women."""
    for header, cells in rows.values.items():
        groups = list(as_text(cells[used]).dropna().unique()) if says(header, "group") else []
        if len(groups) == 1 and meaning_of_header(groups[0]).counts == "part":
            return Meaning("part", evidence=f"{header} is {quoted(groups[0])} in all rows, which")
    return None
