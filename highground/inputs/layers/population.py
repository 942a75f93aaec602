"""[population]: people as points, polygons, building footprints or pixels."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from highground.errors import InputError
from highground.inputs.findings import Findings
from highground.inputs.formats.features import Features, read_features, single_parts
from highground.inputs.formats.numbers import PEOPLE
from highground.inputs.formats.osm import OsmQuery
from highground.inputs.formats.rasters import Raster, open_rasters, windows_over
from highground.inputs.formats.rows import Rows
from highground.inputs.layers.double_counting import warn_of_double_counting
from highground.inputs.layers.joined_table import join_table
from highground.inputs.layers.pixels import PixelSource
from highground.inputs.layers.wealth import kind_of, wealth_values
from highground.inputs.loaded import Batches, Bounds, in_batches
from highground.inputs.projection import box_round
from highground.inputs.region import Region, at_null_island, box_of, share_inside
from highground.study.layers import PopulationLayer, WealthKind
from highground.wording import counted

FOOTPRINT_M2 = 2500.0  # a building up to this size stands at its centre
MOST_PEOPLE = 2e9


@dataclass(frozen=True)
class Census:
    """The population layer as read, in its own CRS. Each series has the features' index."""

    features: Features
    people: "pd.Series[float] | None"  # None for footprints
    wealth: "pd.Series[float]"
    wealth_kind: WealthKind
    is_unjoined: "pd.Series[bool]"


@dataclass(frozen=True)
class Population:
    """The people of the region."""

    batches: Batches
    people: float
    people_in: Callable[[BaseGeometry], float]


def read_population(
    layer: PopulationLayer, findings: Findings, box: Bounds | None
) -> Census | list[Raster] | None:
    """The layer's rows or rasters, or None if a problem was recorded."""
    if rasters := open_rasters(layer, findings):
        return rasters
    features = read_features(layer, findings, OsmQuery({"building": ["*"]}), box)
    table: Rows = features
    row = pd.Series(features.values.index, features.values.index, dtype=float)
    if layer.join:
        table, row = join_table(features, layer.join)

    def holder(name: str | None) -> tuple[Rows, "pd.Series[float]"]:
        """A column is looked for in the joined table first."""
        if name and not table.has(name) and features.has(name):
            return features, pd.Series(features.values.index, features.values.index, dtype=float)
        return table, row

    problems = len(findings.problems)
    rows, at = holder(layer.people)
    people = findings.attempt(_people, rows, layer)
    people = None if people is None else at.map(people)
    wealth, kind = pd.Series(np.nan, row.index), kind_of(layer.wealth_kind, layer.wealth)
    if layer.wealth:
        rows, at = holder(layer.wealth)
        column = rows.column(layer.wealth, "wealth")
        wealth = at.map(wealth_values(rows, column, kind, "wealth_kind"))
    if len(findings.problems) > problems:
        return None
    return Census(features, people, wealth, kind, row.isna())


def _people(rows: Rows, layer: PopulationLayer) -> "pd.Series[float] | None":
    if layer.total and not layer.join:
        column = rows.find("people", layer.people)
    else:
        try:
            column = rows.require("people", layer.people)
        except InputError as error:
            hint = "" if layer.people else " For buildings, give the region's people as total."
            raise InputError(f"{error}{hint}") from None
    if column is None:
        return None
    people = rows.numbers(column, PEOPLE)
    fix = f"Fix it; if it means unknown, list it in {rows.key} nodata."
    rows.refuse(people < 0, f"but people cannot be negative. {fix}", column)
    rows.refuse(people > MOST_PEOPLE, f"which is too many. {fix}", column)
    return people


def place_population(
    source: Census | list[Raster], layer: PopulationLayer, region: Region, findings: Findings
) -> Population:
    """The people who touch the region, multiplied by `scale` or brought to `total`."""
    if isinstance(source, Census):
        file, unscaled = source.features.file, _from_rows(source, region)
    else:
        file, unscaled = source[0].dataset.name, _from_pixels(source, layer, region, findings)
    if not unscaled.people > 0:
        raise InputError(f"{file} has nobody in the region. Check [population] path and people.")
    factor = layer.total / unscaled.people if layer.total else layer.scale
    people = unscaled.people * factor
    if layer.total:
        findings.note(f"{people:,.0f} people in the region, as total says")
    else:
        scaled = f", after scaling by {factor:g}" if factor != 1 else ""
        findings.note(f"{people:,.0f} people in the region{scaled}")
    return Population(
        lambda: (batch.assign(people=batch["people"] * factor) for batch in unscaled.batches()),
        people,
        lambda area: unscaled.people_in(area) * factor,
    )


def _from_rows(census: Census, region: Region) -> Population:
    features = census.features
    if region.has_boundary:
        region.refuse_swapped(features)
        features = features.leave_out(at_null_island(features), "(0, 0) is not a real position")
    placed = region.place(features.only(region.is_near(features, 1000)))
    placed = placed.only(shapely.intersects(region.area, placed.geometry))
    if not len(placed):
        raise region.missed_by(census.features)
    features.leave_out(
        ~features.values.index.isin(placed.values.index), "outside the boundary", harmless=True
    )
    share = share_inside(placed.geometry, region.area)
    placed.refuse(
        census.is_unjoined[placed.values.index] & (share > 0.5),
        "the joined table has no row for this area, which is in the region. "
        "Add one, or leave the area out with [population] where.",
    )
    if census.people is None:
        placed, people = _footprints(placed)
    else:
        placed = placed.leave_out(census.people[placed.values.index].isna(), "no count of people")
        people = census.people[placed.values.index]
        placed, people = placed.only(people > 0), people[people > 0]
        if len(placed):
            warn_of_double_counting(placed, people)
    frame = _single_shapes(placed, people, census.wealth[placed.values.index])

    def people_in(area: BaseGeometry) -> float:
        return float(frame["people"] @ share_inside(frame["geometry"].to_numpy(), area))

    inside = people_in(region.area) if region.has_boundary else float(frame["people"].sum())
    if (beyond := frame["people"].sum() - inside) >= 1 and census.people is not None:
        placed.findings.note(
            f"{beyond:,.0f} people of polygons on its edge are outside the boundary"
        )
    if census.wealth.notna().any() and (lacking := census.wealth[people.index].isna()).any():
        placed.findings.warn(f"{placed.file}: no wealth is given in {placed.naming(lacking)}.")
    return Population(in_batches(frame), inside, people_in)


def _footprints(features: Features) -> tuple[Features, "pd.Series[float]"]:
    """Buildings weigh by their area, or all alike if they are points."""
    area_m2 = shapely.area(features.geometry)
    if not area_m2.any():
        features.findings.note(f"total shared equally over {counted(len(features), 'point')}")
        return features, pd.Series(1.0, features.values.index)
    features = features.leave_out(area_m2 == 0, "no footprint", harmless=True)
    area_m2 = area_m2[area_m2 > 0]
    features.findings.note(f"total shared by area over {counted(len(features), 'footprint')}")
    shapes = np.where(
        area_m2 <= FOOTPRINT_M2, shapely.centroid(features.geometry), features.geometry
    )
    return features.with_geometry(shapes, features.crs), pd.Series(area_m2, features.values.index)


def _single_shapes(
    features: Features, people: "pd.Series[float]", wealth: "pd.Series[float]"
) -> pd.DataFrame:
    """One row a point or polygon. A row's people go to its polygons by area, else to its points."""
    features.refuse(
        shapely.get_dimensions(features.geometry) == 1,
        "this is a line, or a polygon of no area, but people need a point or an area. Fix it, "
        "or leave it out with [population] where.",
    )
    parts, row = single_parts(features.geometry)
    has_area = shapely.area(features.geometry)[row] > 0
    weight = np.where(has_area, shapely.area(parts), shapely.get_dimensions(parts) == 0)
    share = weight / np.bincount(row, weight)[row]
    frame = pd.DataFrame(
        {
            "people": people.to_numpy()[row] * share,
            "wealth": wealth.to_numpy()[row],
            "geometry": parts,
        }
    )
    return frame[share > 0].reset_index(drop=True)


def _from_pixels(
    rasters: list[Raster], layer: PopulationLayer, region: Region, findings: Findings
) -> Population:
    file = rasters[0].dataset.name
    windows = windows_over(rasters, region.around(0), region.crs)
    if not windows:
        raise region.apart_from(file, population_box(rasters), findings.key)
    outlines = [raster.outline(window, region.crs) for raster, window in windows]
    for (one, first), (other, second) in combinations(zip(windows, outlines, strict=True), 2):
        if first.intersection(second).area > 0.01 * min(first.area, second.area):
            findings.warn(
                f"{one[0].dataset.name} and {other[0].dataset.name} overlap, and their people are "
                "added up. If they count the same people twice, name one in [population] path."
            )
    uncovered = region.area.difference(shapely.union_all(outlines)).area / region.area.area
    if region.has_boundary and uncovered > 0.01:
        findings.warn(f"{file} does not cover {uncovered:.0%} of the region, so nobody is there.")
    if re.search(r"(?i)dens|_pd_", file) and not layer.total:
        findings.warn(
            f"{file} is read as people per pixel. If it holds people per km², set "
            "[population] scale to a pixel's area in km², or give total."
        )
    source = PixelSource(windows, region.crs, layer.nodata)

    def people_in(area: BaseGeometry) -> float:
        people = 0.0
        for pixels in source.touching(area):
            if (bad := (pixels.values < 0) | (pixels.values > MOST_PEOPLE)).any():
                raise InputError(
                    f"{pixels.naming(bad)}, which is negative or too many for a count of people. "
                    "If it means no data, list it in [population] nodata."
                )
            if area.contains(pixels.outline):
                people += pixels.values.sum()
            else:
                pixels = pixels.only(pixels.values > 0)
                people += np.dot(pixels.values, share_inside(pixels.polygons(region.crs), area))
        return float(people)

    def batches() -> Iterator[pd.DataFrame]:
        for pixels in source.touching(region.area):
            pixels = pixels.only(pixels.values > 0)
            polygons = pixels.polygons(region.crs)
            frame = pd.DataFrame({"people": pixels.values, "wealth": np.nan, "geometry": polygons})
            if not region.area.contains(pixels.outline):
                frame = frame[shapely.intersects(region.area, polygons)]
            if len(frame):
                yield frame

    return Population(batches, people_in(region.area), people_in)


def population_box(source: Census | list[Raster]) -> Bounds:
    """Where the layer lies, in degrees."""
    if isinstance(source, Census):
        return box_of(source.features)
    return box_round([raster.box for raster in source])
