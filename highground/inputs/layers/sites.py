"""[candidates] and [existing]: where shelters could be built, and where they stand."""

import datetime
from typing import Any

import numpy as np
import pandas as pd
import shapely

from highground.inputs import limits
from highground.inputs.findings import Findings, quoted
from highground.inputs.formats import words
from highground.inputs.formats.datasets import OSM_SUFFIXES
from highground.inputs.formats.features import Features, read_features, repaired
from highground.inputs.formats.numbers import AREA_M2, MONEY, PEOPLE
from highground.inputs.formats.osm import OsmQuery
from highground.inputs.formats.rows import Rows, as_text, with_none
from highground.inputs.projection import WGS84, project
from highground.inputs.region import FAR_M, Region, at_null_island
from highground.study.layers import CandidateLayer, ExistingLayer
from highground.wording import counted

SCHOOLS = OsmQuery({"amenity": ["school"]})
PLAUSIBLE_AREA_M2 = (10.0, 20_000.0)  # for the median site
MOST_AREA_M2 = 10_000_000.0
MOST_CAPACITY = 3_000_000
FARTHEST_M = 3_000_000.0  # beyond this a position would not survive the region's projection

SiteLayer = CandidateLayer | ExistingLayer


def read_sites(
    layer: SiteLayer, findings: Findings, region: Region | None, radius_m: float
) -> pd.DataFrame | None:
    """The sites as points, with `is_inside`. None without a region, or after a recorded problem."""
    is_candidate = isinstance(layer, CandidateLayer)
    features = read_features(
        layer,
        findings,
        SCHOOLS if is_candidate else None,
        region.degrees(radius_m) if region else None,
        may_be_empty=not is_candidate,
    )
    limits.SITES.enforce(
        len(features), f"{features.file} gives", f"Keep fewer with {findings.key} where."
    )
    features = _without_second_mapping(features)
    problems = len(findings.problems)
    columns: dict[str, Any] = {
        "kind": "candidate" if is_candidate else "existing",
        "site_id": findings.attempt(_ids, features, layer.id),
        "name": findings.attempt(_names, features, layer.name),
        "area_m2": findings.attempt(_areas, features, layer),
        "capacity": findings.attempt(_capacities, features, layer.capacity),
        "cost": np.nan,
        "age": None,
    }
    if isinstance(layer, CandidateLayer):
        columns["cost"] = findings.attempt(_costs, features, layer.cost)
    else:
        columns["age"] = findings.attempt(_ages, features, layer)
    if region is None:
        return None
    placed = _place(features, region, is_candidate)
    if len(findings.problems) > problems:
        return None
    sites = pd.DataFrame(columns, index=features.values.index).loc[placed.values.index]
    _warn_of_defaults(placed, sites, layer)
    is_inside = shapely.intersects(region.area, placed.geometry) | (not region.has_boundary)
    outside = "" if is_inside.all() else f", and {(~is_inside).sum():,} outside it"
    findings.note(f"{counted(is_inside.sum(), 'site')} in the region{outside}")
    if is_candidate and not is_inside.any():
        raise region.missed_by(features)
    if not is_inside.any():
        findings.warn(f"{features.file} has no shelter in the region, so nobody has one today.")
    return sites.assign(geometry=placed.geometry, is_inside=is_inside)


def _without_second_mapping(features: Features) -> Features:
    """OpenStreetMap often has one school both as a point and as the grounds round it."""
    if not features.file.lower().endswith(OSM_SUFFIXES):
        return features
    is_node = features.column("id", "id").astype(str).str.startswith("node/").to_numpy(bool)
    areas = shapely.STRtree(features.geometry[shapely.area(features.geometry) > 0])
    within = np.isin(np.arange(len(features)), areas.query(features.geometry, "within")[0])
    return features.leave_out(is_node & within, "a point inside another site", harmless=True)


def _place(features: Features, region: Region, is_candidate: bool) -> Features:
    if not len(features):
        return features
    region.refuse_swapped(features)
    if not region.is_near(features, 10_000 if is_candidate else FAR_M).any():
        raise region.missed_by(features)
    if region.has_boundary:
        features = features.leave_out(at_null_island(features), "(0, 0) is not a real position")
        in_degrees = features.with_geometry(project(features.geometry, features.crs, WGS84), WGS84)
        features = features.leave_out(~region.is_near(in_degrees, FARTHEST_M), "very far away")
    else:
        is_far = ~region.is_near(features, FAR_M)
        x, y = shapely.bounds(features.geometry[is_far.argmax()])[:2]
        features.refuse(
            is_far,
            f"({x:.10g}, {y:.10g}) is over {FAR_M / 1000:.0f} km from anybody. Fix its "
            f"coordinates, leave it out with {features.key} where, or add a [boundary].",
        )
    placed = region.place(repaired(features))
    return placed.with_geometry(np.asarray(shapely.centroid(placed.geometry)), region.crs)


def _ids(rows: Rows, name: str | None) -> "pd.Series[str]":
    column = rows.find("id", name)
    if column is not None:
        ids = as_text(column)
        # A header such as "code" was only a guess; `id` is a promise.
        if name or words.plain(column.name) == "id" or (ids.notna().all() and ids.is_unique):
            fix = f'Give each site its own, or number the rows with {rows.key} id = "".'
            rows.refuse(ids.isna(), f"but every site needs an id. {fix}", column)
            if (repeated := ids.duplicated()).any():
                same = ids.eq(ids[repeated].iloc[0])
                rows.refuse(same, f"a repeated id. {fix}", column)
            return ids.astype(object)
    rows.findings.note("no column of unique ids, so sites are numbered by row")
    return pd.Series([str(number) for number in rows.ordinals], rows.values.index, dtype=object)


def _names(rows: Rows, name: str | None) -> pd.Series | None:
    column = rows.find("name", name)
    if column is None:
        return None
    names = as_text(column).str.replace(r"\s+", " ", regex=True)
    return pd.Series(with_none(names), names.index, dtype=object)


def _unknown(rows: Rows, value: float) -> str:
    return f"If it means unknown, set {rows.key} nodata = {value:g}."


def _areas(rows: Rows, layer: SiteLayer) -> "pd.Series[float] | float":
    column = rows.find("area", layer.area)
    if column is None:
        return np.nan
    if layer.area is None and not as_text(column).str.contains(r"^\W*\d").any():
        rows.findings.note(f"{column.name} holds words, so it is not read as an area")
        return np.nan
    area_m2 = rows.numbers(column, AREA_M2)
    if (bad := (area_m2 <= 0) | (area_m2 > MOST_AREA_M2)).any():
        complaint = f"which is not a valid area. {_unknown(rows, area_m2[bad].iloc[0])}"
        rows.refuse(bad, complaint, column)
    if area_m2.notna().any():
        least, most = PLAUSIBLE_AREA_M2
        rows.findings.note(f"areas {area_m2.min():,.0f} to {area_m2.max():,.0f} m²")
        is_guessed = layer.area is None and not words.plain(column.name).endswith(("m2", "sqm"))
        if is_guessed or not least <= area_m2.median() <= most:
            rows.findings.warn(
                f"{rows.file}: {column.name} is read as floor area in m², and its median is "
                f"{area_m2.median():,g}. If it is in hectares, end the header with _ha; if it is "
                f'not a floor area, set {rows.key} area = "".'
            )
    return area_m2


def _capacities(rows: Rows, name: str | None) -> "pd.Series[float] | float":
    if not name:
        _mention_unused(rows, name, "capacity", words.CAPACITY_HEADERS, "comes from area")
        return np.nan
    column = rows.column(name, "capacity")
    places = rows.numbers(column, PEOPLE)
    if (bad := (places < 1) | (places > MOST_CAPACITY)).any():
        rows.refuse(
            bad,
            f"which is not a valid capacity. {_unknown(rows, places[bad].iloc[0])} "
            "If the site is closed, leave it out with where.",
            column,
        )
    rows.findings.note(f"{(places // 1).sum():,.0f} places, from the column {column.name}")
    return places // 1


def _costs(rows: Rows, name: str | None) -> "pd.Series[float] | float":
    if not name:
        _mention_unused(rows, name, "cost", words.COST_HEADERS, "is the same for every site")
        return np.nan
    column = rows.column(name, "cost")
    cost = rows.numbers(column, MONEY)
    if (bad := cost < 0).any():
        rows.refuse(
            bad, f"but a cost cannot be negative. {_unknown(rows, cost[bad].iloc[0])}", column
        )
    return cost


def _mention_unused(
    rows: Rows, name: str | None, key: str, headers: tuple[str, ...], instead: str
) -> None:
    if name is None and (found := rows.matching(headers)):
        rows.findings.warn(
            f"{rows.file}: the column {found[0]} is not used, so {key} {instead}. "
            f"To use it, set {rows.key} {key} = {quoted(found[0])}."
        )


def _ages(rows: Rows, layer: ExistingLayer) -> pd.Series | None:
    column = rows.find("age", layer.age)
    if column is None:
        return None
    text = as_text(column).fillna("")
    word = text.map(words.plain)
    year = text.str.extract(r"^(?:\d\d?[-/.]\d\d?[-/.])?(\d{4})(?:$|[-/.]\d)", expand=False)
    year = year.astype("Float64").astype(float)
    is_unknown = word.isin(["", *words.UNKNOWN]) | text.isin([f"{c:g}" for c in layer.nodata])
    is_year = year.between(1000, datetime.date.today().year + 10) & ~is_unknown
    is_new = word.isin(words.NEW) | (is_year & (year >= layer.new_from_year))
    rows.refuse(
        ~(is_unknown | is_year | is_new | word.isin(words.OLD)),
        f'which is not old, new or a year built. Fix it, or set {rows.key} age = "" for all old.',
        column,
    )
    if is_year.any() and "new_from_year" not in layer.model_fields_set:
        rows.findings.warn(
            f"{rows.file}: shelters built from {layer.new_from_year} on count as new. "
            "Set [existing] new_from_year to the year that your building code changed."
        )
    ages = np.where(is_new, "new", "old").astype(object)
    ages[is_unknown] = None
    return pd.Series(ages, column.index, dtype=object)


def _warn_of_defaults(rows: Rows, sites: pd.DataFrame, layer: SiteLayer) -> None:
    lacks_size = sites["area_m2"].isna() & sites["capacity"].isna()
    lacking = {"area or capacity, so [shelters] area_m2 is used": lacks_size}
    if isinstance(layer, CandidateLayer):
        if lacks_size.all() and not (layer.area or layer.capacity):
            lacking.clear()
        if layer.cost:
            lacking["cost, so [shelters] cost is used"] = sites["cost"].isna()
    for what, which in lacking.items():
        if which.any():
            rows.findings.warn(f"{rows.file}, {rows.naming(which)}: no {what}.")
