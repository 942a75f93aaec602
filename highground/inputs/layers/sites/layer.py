"""[candidates] and [existing]: where shelters could be built, and where they stand."""

from typing import Any

import numpy as np
import pandas as pd
import shapely

from highground.inputs import limits
from highground.inputs.findings import MUCH, Findings
from highground.inputs.formats.datasets import OSM_SUFFIXES
from highground.inputs.formats.features import Features, read_features
from highground.inputs.formats.osm import EMERGENCY_SHELTER_TAGS, OsmQuery
from highground.inputs.formats.rows import Rows
from highground.inputs.layers.sites.columns import (
    ages_of,
    areas_of,
    capacities_of,
    costs_of,
    floors_of,
    names_of,
    with_evident_columns,
)
from highground.inputs.layers.sites.ids import ids_of
from highground.inputs.layers.sites.repeated import repeated_sites
from highground.inputs.layers.tags.rules import Rule, headers_of
from highground.inputs.projection import WGS84, project
from highground.inputs.region import FAR_M, Region, at_null_island
from highground.study import Study
from highground.study.layers import CandidateLayer, ExistingLayer
from highground.wording import counted

SCHOOLS = OsmQuery({"amenity": ["school"]})
_WEATHER_SHELTER, _EMERGENCY_SHELTER = map(Rule.named, ("weather_shelter", "emergency_shelter"))
_SHELTERS = OsmQuery({}, columns=headers_of(_WEATHER_SHELTER, _EMERGENCY_SHELTER))
FARTHEST_M = 3_000_000.0  # beyond this a position would not survive the region's projection

SiteLayer = CandidateLayer | ExistingLayer


def read_sites(
    layer: SiteLayer, findings: Findings, region: Region | None, study: Study
) -> pd.DataFrame | None:
    """The sites as points, with `is_inside`. None without a region, or after a recorded problem."""
    is_candidate = isinstance(layer, CandidateLayer)
    box = region.degrees(study.walking.radius_m) if region else None
    query = SCHOOLS if is_candidate else _SHELTERS
    features = read_features(layer, findings, query, box, may_be_empty=not is_candidate)
    fix = f"Keep fewer with {findings.key} where."
    limits.SITES.enforce(len(features), f"{features.file} gives", fix)
    if not layer.keep_duplicates:
        features = _without_second_mapping(features)
    problems = len(findings.problems)
    placed = findings.attempt(_place, features, region, is_candidate) if region else None
    if region is None or placed is None:
        _values(features, layer)
        findings.attempt(ids_of, features, layer.id)
        return None

    points = placed.series(shapely.centroid(placed.geometry))
    is_inside = shapely.intersects(region.area, points.to_numpy()) | (not region.has_boundary)
    inside = placed.only(is_inside)
    features = features.using(features.is_in(inside))
    if not is_candidate:
        _doubt_weather_shelters(inside)
    layer = with_evident_columns(features, layer, study)
    sites = _values(features, layer)
    repeats = repeated_sites(inside, sites.loc[inside.index], layer)
    features = features.only(~features.index.isin(repeats))
    ids = findings.attempt(ids_of, features, layer.id)
    if is_candidate and not len(inside):
        raise region.missed_by(features)
    if len(findings.problems) > problems or ids is None:
        return None
    sites.insert(0, "kind", "candidate" if is_candidate else "existing")
    sites.insert(1, "site_id", ids)
    sites["list_position"] = pd.Series(features.ordinals, features.index, dtype="Int64")
    sites = sites.loc[points.index].assign(geometry=points, is_inside=is_inside).drop(repeats)
    _describe(features.only(features.is_used), sites, layer, study)
    return sites


def _values(features: Features, layer: SiteLayer) -> pd.DataFrame:
    """A column that has a problem is empty, and the problem is recorded."""
    attempt = features.findings.attempt
    columns: dict[str, Any] = {
        "name": attempt(names_of, features, layer.name),
        "area_m2": attempt(areas_of, features, layer),
        "capacity": attempt(capacities_of, features, layer),
        "cost": np.nan,
        "age": None,
        "floor_m": attempt(floors_of, features, layer),
    }
    if isinstance(layer, CandidateLayer):
        columns["cost"] = attempt(costs_of, features, layer.cost)
    else:
        columns["age"] = attempt(ages_of, features, layer)
    return pd.DataFrame(columns, index=features.index)


def _describe(rows: Rows, sites: pd.DataFrame, layer: SiteLayer, study: Study) -> None:
    """`rows` are those of the sites that are inside the region."""
    inside = sites.loc[rows.index]
    if layer.capacity:
        scaled = f" times {layer.capacity_scale:g}" if layer.capacity_scale else ""
        places = inside["capacity"].sum()
        rows.findings.note(f"{places:,.0f} places, from the column {layer.capacity}{scaled}")
    _tell_of_gaps(rows, inside, layer, study)
    outside = f", and {len(sites) - len(inside):,} outside it" if len(sites) > len(inside) else ""
    rows.findings.note(f"{counted(len(inside), 'site')} in the region{outside}")
    if not len(inside):
        rows.findings.decide(f"{rows.file} has no shelter in the region, so nobody has one today.")


def _doubt_weather_shelters(sites: Features) -> None:
    is_doubted = _WEATHER_SHELTER.holds(sites) & ~_EMERGENCY_SHELTER.holds(sites)
    if is_doubted.any():
        sites.findings.doubt(
            "bus-shelters",
            f"{sites.file} has {counted(is_doubted.sum(), 'site')} with the tag amenity=shelter. "
            "In OpenStreetMap that is a roof against rain or sun, as at a bus stop.",
            ("To read the emergency shelters of an extract", EMERGENCY_SHELTER_TAGS),
            ("To keep only some of the rows", 'where = "?"'),
        )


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
        # A lost candidate only narrows the choice. A lost shelter makes today's figures wrong.
        drop = Features.leave_out if is_candidate else Features.lose
        features = drop(features, at_null_island(features), "(0, 0) is not a real position")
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
    return region.place(features)


def _tell_of_gaps(rows: Rows, sites: pd.DataFrame, layer: SiteLayer, study: Study) -> None:
    """Say what the model int_sites does with a site that lacks a value."""
    lacks_size = sites["area_m2"].isna() & sites["capacity"].isna()
    gaps, left_out = {}, "no area or capacity, so left out of the plan"
    if isinstance(layer, ExistingLayer) and lacks_size.sum() > MUCH * len(sites):
        rows.findings.doubt(
            "shelter-size",
            f"{rows.file}, {rows.naming(lacks_size)}: {left_out}.",
            ("If a column has their places", 'capacity = "?"'),
            ("If a column has their floor areas", 'area = "?"'),
        )
    elif isinstance(layer, ExistingLayer):
        gaps[left_out] = lacks_size
    elif study.design:
        return  # a design replaces the candidate's own area, capacity and cost
    else:
        if layer.area or layer.capacity or not lacks_size.all():
            gaps["no area or capacity, so [shelters] area_m2 is used"] = lacks_size
        if layer.cost:
            gaps["no cost, so [shelters] cost is used"] = sites["cost"].isna()
    is_too_small = sites["capacity"].isna() & (sites["area_m2"] < study.shelters.m2_per_person)
    gaps["less area than [shelters] m2_per_person, so left out of the plan"] = is_too_small
    for gap, which in gaps.items():
        if which.any():
            rows.findings.decide(f"{rows.file}, {rows.naming(which)}: {gap}.")
