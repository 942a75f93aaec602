"""The columns of [candidates] and [existing]. Outside the region, a bad value is left empty."""

import datetime
import re
from typing import TypeVar

import numpy as np
import pandas as pd

from highground.errors import InputError
from highground.inputs.findings import quoted
from highground.inputs.formats import words
from highground.inputs.formats.area_units import SQUARE_FOOT, mixes_area_units, split_area_unit
from highground.inputs.formats.numbers import AREA_M2, FAMILIES, METRES, MONEY, PEOPLE
from highground.inputs.formats.rows import Rows, as_text, with_none
from highground.inputs.layers.people.meaning import meaning_of_header
from highground.study import Study
from highground.study.layers import ExistingLayer, SiteLayer
from highground.study.ranges import MOST_COST, MOST_FLOOR_M

PLAUSIBLE_AREA_M2 = (10.0, 20_000.0)  # for the median site
MOST_AREA_M2 = 10_000_000.0
MOST_CAPACITY = 3_000_000
USUAL_FLOOR_M = 10.0  # at most

Layer = TypeVar("Layer", bound=SiteLayer)


def names_of(rows: Rows, name: str | None) -> pd.Series | None:
    """Each site's name on one line, or None."""
    if (column := rows.find("name", name)) is None:
        return None
    names = as_text(column).str.replace(r"\s+", " ", regex=True)
    return pd.Series(with_none(names), names.index, dtype=object)


def _unknown(rows: Rows, values: "pd.Series[float]", bad: "pd.Series[bool]") -> str:
    value = next(iter(values[bad & rows.is_used]), 0)
    return f"If it means unknown, set {rows.key} nodata = {value:g}."


def areas_of(rows: Rows, layer: SiteLayer) -> "pd.Series[float] | float":
    """Floor areas in m², whatever unit the header or the cells give."""
    column = rows.find("area", layer.area)
    if column is None and layer.area is None:
        # As in "Floor area (sq ft)". An area in hectares or acres is more likely that of a plot.
        found = []
        for header in rows.headers:
            before, unit_m2 = split_area_unit(header)
            if before.removesuffix("_in") in words.HEADERS["area"] and unit_m2 in (1, SQUARE_FOOT):
                found.append(header)
        column = rows.column(found[0], "area") if len(found) == 1 else None
    if column is None:
        return np.nan
    if layer.area is None and not as_text(column).str.contains(r"^\W*\d").any():
        rows.findings.note(f"{column.name} holds words, so it is not read as an area")
        return np.nan
    area_m2 = rows.numbers(column, AREA_M2)
    bad = (area_m2 <= 0) | (area_m2 > MOST_AREA_M2)
    complaint = f"which is not a valid area. {_unknown(rows, area_m2, bad)}"
    area_m2 = rows.valid(area_m2, bad, complaint, column)
    if (used := area_m2[rows.is_used]).notna().any():
        _describe_areas(rows, str(column.name), used, is_named=layer.area is not None)
    return area_m2


def _describe_areas(rows: Rows, header: str, area_m2: "pd.Series[float]", is_named: bool) -> None:
    _, unit_m2 = split_area_unit(header)
    converted = f", from {header} times {unit_m2:.6g}" if unit_m2 not in (None, 1) else ""
    rows.findings.note(f"areas {area_m2.min():,.0f} to {area_m2.max():,.0f} m²{converted}")
    is_in_doubt = unit_m2 is None and (
        mixes_area_units(header) or words.says(header, "local_area_unit")
    )
    least, most = PLAUSIBLE_AREA_M2
    said = f"{rows.file}: {header} is read as floor area in m², and its median is"
    if is_in_doubt or words.says(header, "thousands") or not least <= area_m2.median() <= most:
        rows.findings.doubt(
            "area-unit",
            f"{said} {area_m2.median():,g}. If it is in another unit, end the header with it, as "
            "in _ha or _sqft.",
            ("If it is not a floor area", 'area = ""'),
        )
    elif unit_m2 is None and not is_named:
        rows.findings.decide(f"{said} {area_m2.median():,g}.")


def with_evident_columns(rows: Rows, layer: Layer, study: Study) -> Layer:
    """The layer, naming the columns of capacity and cost that the study leaves unsaid."""
    found = {}
    for key, headers in (("capacity", words.CAPACITY_HEADERS), ("cost", words.COST_HEADERS)):
        if getattr(layer, key, "") is None and (header := _evident_column(rows, key, headers)):
            if study.follows_paper:
                rows.findings.decide(
                    f"{rows.file}: the paper's method does not read the column {header}. To use "
                    f"it, set {rows.key} {key} = {quoted(header)}."
                )
            else:
                found[key] = header
                rows.findings.decide(f"{rows.file}: the column {header} gives each site's {key}.")
    return layer.model_copy(update=found)


def _evident_column(rows: Rows, key: str, headers: tuple[str, ...]) -> str | None:
    """Also one with its unit, as in "Capacity (families)", if it holds plain numbers."""
    usual = rows.matching(headers)
    for header in (*usual, *(h for h in rows.headers if words.plain(h).split("_")[0] in headers)):
        given = as_text(rows.column(header, key))[rows.is_used].dropna()
        if len(given) and (header in usual or given.str.fullmatch(r"[\d\s.,]+").all()):
            return header
    return None


def capacities_of(rows: Rows, layer: SiteLayer) -> "pd.Series[float] | float":
    """Whole places, after `capacity_scale`."""
    if not layer.capacity:
        if layer.capacity_scale:
            raise InputError(
                f"{rows.key} capacity_scale multiplies a column, but none is named. "
                f"Name it with {rows.key} capacity. {rows.choices()}"
            )
        return np.nan
    column = rows.column(layer.capacity, "capacity")
    is_families = layer.capacity_scale and _has_family_cells(column)
    given = rows.numbers(column, FAMILIES if is_families else PEOPLE)
    # Rounded first, as 100 times 4.1 is just below 410 in binary.
    places = (given * (layer.capacity_scale or 1)).round(9)
    bad = (places < 1) | (places > MOST_CAPACITY)
    complaint = (
        f"which is not a valid capacity. {_unknown(rows, given, bad)} "
        "If the site is closed, leave it out with where."
    )
    places = rows.valid(places, bad, complaint, column)
    if layer.capacity_scale is None:
        _doubt_if_not_places(rows, str(column.name))
    return places // 1


def _has_family_cells(column: pd.Series) -> bool:
    units = as_text(column).dropna().str.replace(r"^[\d\W]+", "", regex=True).unique()
    return any(words.plain(unit) in FAMILIES.units for unit in units)


def _doubt_if_not_places(rows: Rows, header: str) -> None:
    if meaning_of_header(header).counts == "households":
        unit, answer = "families", ("If a family is 5 people", "capacity_scale = 5")
    elif words.says(header, "rooms"):
        unit, answer = "rooms or tents", ("To give the people in one", "capacity_scale = ?")
    elif split_area_unit(header)[1] not in (None, 1) or words.plain(header).endswith(("m2", "sqm")):
        unit, answer = "floor area", ("To give the people in one unit of it", "capacity_scale = ?")
    else:
        return
    rows.findings.doubt(
        "capacity-unit",
        f"{rows.file}: {header} is read as places for people, but it seems to count {unit}.",
        answer,
        ("If it counts people", "capacity_scale = 1"),
    )


def costs_of(rows: Rows, name: str | None) -> "pd.Series[float] | float":
    if not name:
        return np.nan
    column = rows.column(name, "cost")
    if words.says(column.name, "thousands") or re.search(r"(^|_)per_", words.plain(column.name)):
        rows.findings.doubt(
            "cost-unit",
            f"{rows.file}: {column.name} is read as each shelter's whole cost, in the unit of the "
            "budget, but its name says otherwise.",
            ("To use [shelters] cost for every site", 'cost = ""'),
        )
    cost = rows.numbers(column, MONEY)
    bad = (cost < 0) | (cost > MOST_COST)
    complaint = (
        f"but a cost cannot be negative, or above {MOST_COST:g}. {_unknown(rows, cost, bad)}"
    )
    return rows.valid(cost, bad, complaint, column)


def floors_of(rows: Rows, layer: SiteLayer) -> "pd.Series[float] | float":
    if (column := rows.find("floor", layer.floor)) is None:
        return np.nan
    if words.plain(column.name).rpartition("_")[2] in ("cm", "mm", "ft", "feet", "inches"):
        raise InputError(
            f"{rows.file}: {column.name} is not in metres. {rows.key} floor needs the height of "
            "the floor above the ground, in metres."
        )
    floor_m = rows.numbers(column, METRES)
    bad = (floor_m < 0) | (floor_m > MOST_FLOOR_M)
    complaint = f"which is not a height above the ground in metres. {_unknown(rows, floor_m, bad)}"
    floor_m = rows.valid(floor_m, bad, complaint, column)
    header, is_high = str(column.name), (floor_m > USUAL_FLOOR_M) & rows.is_used
    is_elevation = words.says(header, "elevation") and not words.says(header, "ground")
    if words.says(header, "datum") or is_elevation:
        sign = "its name says that it is a height above the sea"
    elif is_high.any():
        sign = f"it is over {USUAL_FLOOR_M:g} m in {rows.naming(is_high)}"
    else:
        return floor_m
    rows.findings.doubt(
        "floor-height",
        f"{rows.file}: {header} is read as metres above the ground, but {sign}.",
        ("To use [shelters] floor_m for every site", 'floor = ""'),
        ("If another column has the floor less the ground, in metres", 'floor = "?"'),
    )
    return floor_m


def ages_of(rows: Rows, layer: ExistingLayer) -> pd.Series | None:
    """Whether each shelter is old or new. None where that is unknown."""
    if (column := rows.find("age", layer.age)) is None:
        return None
    text = as_text(column).fillna("")
    word = text.map(words.plain)
    year = text.str.extract(r"^(?:\d\d?[-/.]\d\d?[-/.])?(\d{4})(?:$|[-/.]\d)", expand=False)
    year = year.astype("Float64").astype(float)
    is_unknown = word.isin(["", *words.UNKNOWN]) | text.isin([f"{c:g}" for c in layer.nodata])
    is_year = year.between(1000, datetime.date.today().year + 10) & ~is_unknown
    is_new = word.isin(words.NEW) | (is_year & (year >= layer.new_from_year))
    bad = ~(is_unknown | is_year | is_new | word.isin(words.OLD)).to_numpy(bool)
    rows.refuse(
        bad,
        f'which is not old, new or a year built. Fix it, or set {rows.key} age = "" for all old.',
        column,
    )
    rows.note_ignored(bad, column)
    if is_year[rows.is_used].any() and "new_from_year" not in layer.model_fields_set:
        rows.findings.decide(
            f"{rows.file}: shelters built from {layer.new_from_year} on count as new. "
            "Set [existing] new_from_year to the year that your building code changed."
        )
    ages = np.where(is_new, "new", "old").astype(object)
    ages[is_unknown | bad] = None
    return pd.Series(ages, column.index, dtype=object)
