"""People as the rows of a table or a vector file: points, polygons or building footprints."""

import numpy as np
import pandas as pd
import shapely

from highground.errors import InputError
from highground.inputs.formats.area_units import KM2
from highground.inputs.formats.features import Features, single_parts
from highground.inputs.layers.people import units
from highground.inputs.layers.people.census import Census, Counts, counts_of, wealth_of
from highground.inputs.layers.people.double_counting import doubt_double_counting
from highground.inputs.layers.people.repeated import count_once
from highground.inputs.layers.people.spread import cell_areas_m2
from highground.inputs.loaded import Batches, in_batches
from highground.inputs.region import Region, at_null_island, share_inside
from highground.inputs.repeats import place_numbers
from highground.study.layers import PopulationLayer
from highground.wording import counted

FOOTPRINT_M2 = 2500.0  # a building up to this size stands at its centre
SLIVER = 0.01
GRID_SEEN_M = 20_000.0  # a small region may hold too few points to show their grid


def people_of_rows(
    census: Census, layer: PopulationLayer, region: Region
) -> tuple[Batches, float] | None:
    """The rows that touch the region, and the people inside it, before `scale` or `total`.

    None if a problem was recorded.
    """
    placed = _in_region(census, region)
    findings, problems = placed.findings, len(placed.findings.problems)
    counts = findings.attempt(counts_of, census, placed, layer) if census.has_counts else None
    wealth = findings.attempt(wealth_of, census, placed, counts)
    if len(findings.problems) > problems or wealth is None:
        return None
    if counts is None:
        placed, people = _footprints(placed, layer)
    else:
        placed = placed.only(placed.is_in(counts.people))
        placed = placed.lose(counts.people.isna(), "no count of people")
        people = counts.people[placed.index]
        placed, people = placed.only(people > 0), people[people > 0]
        if len(placed):
            people = _as_people(counts, placed, census, layer, region)
            _doubt_double_counting(placed, people, counts.is_by_group or layer.keep_duplicates)
    frame = _single_shapes(placed, people, wealth[placed.index])

    inside = everyone = float(frame["people"].sum())
    if region.has_boundary:
        inside = float(frame["people"] @ share_inside(frame["geometry"].to_numpy(), region.area))
    if everyone - inside >= 1 and counts:
        outside = f"{everyone - inside:,.0f} people of polygons on its edge"
        findings.note(f"{outside} are outside the boundary")
    if layer.wealth and (lacking := wealth[people.index].isna()).any():
        findings.decide(f"{placed.file}: no wealth is given in {placed.naming(lacking)}.")
    return in_batches(frame), inside


def _in_region(census: Census, region: Region) -> Features:
    features = census.features
    if region.has_boundary:
        region.refuse_swapped(features)
        features = features.lose(at_null_island(features), "(0, 0) is not a real position")
    placed = region.touching(features, "outside the boundary")
    area_m2, share = shapely.area(placed.geometry), np.ones(len(placed))
    if region.has_boundary:
        share[area_m2 > 0] = share_inside(placed.geometry[area_m2 > 0], region.area)
    if census.join:
        census.join.refuse_unclear(placed.only(share > 0))
        census.join.refuse_missing(placed.only(share > 0.5))
    # A neighbour of the region touches it, or overlaps it a little where the lines differ.
    return placed.using((share > SLIVER) | (share * area_m2 > SLIVER * region.area.area))


def _as_people(
    counts: Counts, placed: Features, census: Census, layer: PopulationLayer, region: Region
) -> "pd.Series[float]":
    """The counts of the features `placed`, times their areas if they are densities."""
    values, meaning = counts.people[placed.index], counts.meaning
    file, findings = counts.rows.file, placed.findings
    units.doubt_if_not_everybody(meaning, layer, file, findings)
    areas_m2 = np.asarray(shapely.area(placed.geometry))
    may_be_density = units.may_be_density(meaning, layer)
    crowded = 0.0 if may_be_density or units.is_settled(layer) else _crowded(placed, values)
    what = "each polygon's area"
    if (may_be_density or crowded) and not areas_m2.any():
        nearby = census.features.only(region.is_near(census.features, GRID_SEEN_M))
        if (cells_m2 := cell_areas_m2(placed, nearby, region.crs)) is not None:
            areas_m2, what = cells_m2, f"the grid's cells of about {cells_m2.mean() / KM2:.3g} km²"
    if layer.unit in units.UNIT_M2 and not areas_m2.all():
        raise InputError(
            f'{placed.file}: [population] unit = "{layer.unit}" needs the area of each row, but '
            f"there are points that are not on a regular grid ({placed.naming(areas_m2 == 0)}). "
            "Use polygons or a raster, or a count of people."
        )
    known_m2 = areas_m2 if areas_m2.all() else None
    if unit_m2 := units.density_unit_m2(meaning, layer, known_m2, file, findings):
        people = values * areas_m2 / unit_m2
        findings.note(f"{values.name} is {units.unit_name(unit_m2)}, times {what}")
        if not layer.unit:
            # Its authors may have divided by another area, such as the land without its lakes.
            named = [unit for unit, m2 in units.UNIT_M2.items() if m2 == unit_m2]
            confirm = f', or confirm it with [population] unit = "{named[0]}"' if named else ""
            findings.decide(
                f"{file}: {values.name} is a density, so it was multiplied by {what}. That gives "
                f"{people.sum():,.0f} people. Name a count of people if there is one{confirm}."
            )
        return people
    # One point may stand for a whole town, so only areas and grids can be too crowded.
    if crowded and known_m2 is not None:
        units.doubt_if_too_crowded(values.sum(), crowded, region.area.area, file, findings)
    return values


def _crowded(placed: Features, people: "pd.Series[float]") -> float:
    """The people in crowded polygons, with those below a km² taken together in squares of one."""
    km2 = shapely.area(placed.geometry) / KM2
    square = (shapely.bounds(placed.geometry)[:, :2] // 1000) @ [1e6, 1]
    in_square = people.where(km2 < 1, 0).groupby(square).transform("sum")
    per_km2 = np.where(km2 < 1, in_square, people / np.maximum(km2, 1))
    crowded = float(people[per_km2 > units.CROWDED_PER_KM2].sum())
    return crowded if crowded > people.sum() / 2 else 0.0


def _doubt_double_counting(placed: Features, people: "pd.Series[float]", add_up: bool) -> None:
    if add_up:  # the rows of one place are then a single count
        places = pd.Series(place_numbers(placed.geometry), people.index)
        is_first = ~places.duplicated()
        placed, people = placed.only(is_first), people.groupby(places).transform("sum")[is_first]
    doubt_double_counting(placed, people)


def _footprints(features: Features, layer: PopulationLayer) -> tuple[Features, "pd.Series[float]"]:
    """Buildings weigh by their area, or all alike if they are points."""
    if layer.unit in units.UNIT_M2:
        raise InputError(
            f"{features.file}: no column was found for the density. Name it with [population] "
            f"people, or remove unit. {features.choices()}"
        )
    if not shapely.area(features.geometry).any():
        features.findings.note(f"total shared equally over {counted(len(features), 'point')}")
        return features, features.series(1.0)
    is_flat = shapely.area(features.geometry) == 0
    features = features.leave_out(is_flat, "no footprint", harmless=True)
    if not layer.keep_duplicates:
        ones = features.series(1.0)
        once = count_once(features, place_numbers(features.geometry), ones, are_areas=True)
        features = features.only(features.index.isin(once.kept))
    area_m2 = shapely.area(features.geometry)
    features.findings.note(f"total shared by area over {counted(len(features), 'footprint')}")
    is_small = area_m2 <= FOOTPRINT_M2
    shapes = np.where(is_small, shapely.centroid(features.geometry), features.geometry)
    return features.with_geometry(shapes, features.crs), features.series(area_m2)


def _single_shapes(
    features: Features, people: "pd.Series[float]", wealth: "pd.Series[float]"
) -> pd.DataFrame:
    """One row a point or polygon, labelled with its row in the file.

    A row's people go to its polygons by area, else to its points.
    """
    features.refuse(
        features.dimensions == 1,
        "this is a line, or a polygon of no area, but people need a point or an area. Fix it, "
        "or leave it out with [population] where.",
    )
    parts, row = single_parts(features.geometry)
    has_area = shapely.area(features.geometry)[row] > 0
    weight = np.where(has_area, shapely.area(parts), shapely.get_dimensions(parts) == 0)
    share = weight / np.bincount(row, weight)[row]
    columns = {"people": people.to_numpy()[row] * share, "wealth": wealth.to_numpy()[row]}
    return pd.DataFrame(columns, features.index[row]).assign(geometry=parts)[share > 0]
