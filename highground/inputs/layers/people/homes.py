"""[homes]: where people can live, as footprints, points or a raster of built-up land."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import shapely

from highground.arrays import Floats, Shapes
from highground.errors import InputError
from highground.inputs.findings import MUCH, Findings
from highground.inputs.formats.features import Features, read_features, single_parts
from highground.inputs.formats.osm import OsmQuery
from highground.inputs.formats.rasters import Raster, is_code, open_rasters, windows_over
from highground.inputs.layers.people.pixels import Pixels, PixelSource
from highground.inputs.layers.tags.columns import with_packed_tags
from highground.inputs.layers.tags.rules import Rule, headers_of
from highground.inputs.layers.tags.table import PACKED_HEADERS
from highground.inputs.loaded import ROWS_A_BATCH, Bounds
from highground.inputs.region import Region, cut_to
from highground.inputs.repeats import place_numbers
from highground.study.layers import HomesLayer, Layer
from highground.wording import counted, listed

USUAL_FOOTPRINT_M2 = 100.0  # for points, in a layer that has no footprint to compare them with
MORE_HOMES = ("If homes are missing, remove [homes], or name a more complete layer", 'path = "?"')
MOST_CLASSES = 24  # a map of land cover has no more
USUAL_NODATA = (255, 999, 9999, 32767, 65535, 2**31 - 1, 2**32 - 1)
NAME_THE_CODE = "If it means no data, list it in [homes] nodata."
_NOT_HOME = Rule.named("not_home")
HEADERS = {*headers_of(_NOT_HOME), *PACKED_HEADERS}
BUILDINGS = OsmQuery({"building": ["*"]}, columns=HEADERS)


class SomeHomes(NamedTuple):
    """Single points and polygons. People are divided between them by weight."""

    shapes: Shapes
    weights: Floats  # a point's is the m² that it stands for


class Homes(NamedTuple):
    file: str
    near: Callable[[Bounds], Iterator[SomeHomes]]  # streams at least those that reach into a box


def read_homes(layer: HomesLayer, findings: Findings, region: Region | None) -> Homes | None:
    """Without a region, the layer is only checked."""
    if rasters := open_rasters(layer, findings):
        return _from_pixels(rasters, layer, findings, region) if region else None
    box = region.degrees() if region else None
    features = read_features(layer, findings, BUILDINGS, box, HEADERS, may_lack_geometry=True)
    if layer.values:
        raise InputError(f"{features.file} is not a raster. Replace [homes] values with where.")
    features = dwellings(features, layer)
    return _from_rows(_in_region(features, region), region) if region else None


def _in_region(features: Features, region: Region) -> Features:
    region.refuse_swapped(features)
    placed = region.touching(features, "outside the region")
    placed.refuse(
        placed.dimensions == 1,
        "this is a line, or a polygon of no area, but a home needs a point or an area. Fix it, "
        "or leave it out with [homes] where.",
    )
    # Points at one place may be the flats of one building, so they all count.
    is_copy = np.ones(len(placed), dtype=bool)
    is_copy[np.unique(place_numbers(placed.geometry), return_index=True)[1]] = False
    is_copy &= shapely.area(placed.geometry) > 0
    return placed.leave_out(is_copy, "the same outline as an earlier row", harmless=True)


def _from_rows(features: Features, region: Region) -> Homes:
    area_m2 = shapely.area(features.geometry)
    footprints = features.geometry[area_m2 > 0]
    points = single_parts(features.geometry[area_m2 == 0], dimensions=0)[0]
    point_m2 = float(np.median(area_m2[area_m2 > 0])) if len(footprints) else USUAL_FOOTPRINT_M2
    if len(footprints):
        features.findings.note(f"{counted(len(footprints), 'footprint')}, weighed by area")
    if len(points):
        weight = f"each as {point_m2:,.0f} m², the median footprint" if len(footprints) else "alike"
        features.findings.note(f"{counted(len(points), 'point')}, weighed {weight}")
    inside = single_parts(cut_to(footprints, region.area), dimensions=2)[0]
    shapes = np.concatenate([inside, points[shapely.intersects(region.area, points)]])
    weights = np.where(shapely.get_dimensions(shapes) == 0, point_m2, shapely.area(shapes))
    tree = shapely.STRtree(shapes)

    def near(box: Bounds) -> Iterator[SomeHomes]:
        found = tree.query(shapely.box(*box))
        for start in range(0, len(found), ROWS_A_BATCH):
            some = found[start : start + ROWS_A_BATCH]
            yield SomeHomes(shapes[some], weights[some])

    return Homes(features.file, near)


def _from_pixels(
    rasters: list[Raster], layer: HomesLayer, findings: Findings, region: Region
) -> Homes:
    file, windows = rasters[0].dataset.name, region.windows(rasters, region.around(0), findings.key)
    if (uncovered := region.share_beyond(windows)) > 0.01:
        cause = (
            f"{file} does not cover {uncovered:.0%} of the region, so no home is there. Where a "
            "polygon of people crosses its edge, they are all put on the side that it covers."
        )
        findings.doubt_if(uncovered > MUCH, "homes-missing", cause, MORE_HOMES)

    def built_up(box: Bounds) -> Iterator[Pixels]:
        source = PixelSource(windows_over(rasters, box, region.crs), region.crs, layer.nodata)
        for pixels in source.touching(region.area):
            if layer.values:
                is_built = is_code(pixels.values, layer.values)
                pixels = pixels._replace(values=is_built.astype(float))
            if pixels.values.any():
                yield pixels.only(pixels.values != 0)

    def near(box: Bounds) -> Iterator[SomeHomes]:
        for pixels in built_up(box):
            pixels = pixels.only(pixels.values > 0)
            whole = pixels.polygons(region.crs)
            if region.area.contains(pixels.outline):
                yield SomeHomes(whole, pixels.values)
            else:
                parts, pixel = single_parts(cut_to(whole, region.area), dimensions=2)
                per_m2 = pixels.values / shapely.area(whole)
                yield SomeHomes(parts, per_m2[pixel] * shapely.area(parts))

    values = _values_in_region(built_up(region.around(0)), region, findings)
    if not len(values):
        fix = "Check [homes] path, values and nodata."
        raise InputError(f"{file} has no built-up pixel in the region. {fix}")
    _doubt_values(values, rasters[0], findings)
    return Homes(file, near)


def _values_in_region(built_up: Iterator[Pixels], region: Region, findings: Findings) -> Floats:
    """The values that occur, in order. Of many, only the least and the greatest few are kept."""
    count, values = 0, np.empty(0)
    for pixels in built_up:
        if not region.area.contains(pixels.outline):
            pixels = pixels.only(shapely.intersects(region.area, pixels.polygons(region.crs)))
        if (bad := (pixels.values < 0) | (pixels.values > 1e30)).any():
            fault = "which is not an amount of built-up land"
            raise InputError(f"{pixels.naming(bad)}, {fault}. {NAME_THE_CODE}")
        count, values = count + len(pixels.values), np.union1d(values, pixels.values)
        values = np.union1d(values[:MOST_CLASSES], values[-MOST_CLASSES:])
    if count:
        weight = f"by their values, {values[0]:g} to {values[-1]:g}" if len(values) > 1 else "alike"
        findings.note(f"{counted(count, 'built-up pixel')}, weighed {weight}")
    return values


def _doubt_values(values: Floats, raster: Raster, findings: Findings) -> None:
    """A code for no data, or the number of a class, would draw people as if it were an amount."""
    file = raster.dataset.name
    if len(values) == 1:
        return
    if values[-1] in USUAL_NODATA and values[-1] > 2 * values[-2]:
        raise InputError(
            f"{file} has the value {values[-1]:.0f}, and no other above {values[-2]:g}. "
            f"{NAME_THE_CODE} If it means built-up land, list it in [homes] values."
        )
    if len(values) <= MOST_CLASSES and not (values % 1).any():
        holds = f"{file} holds only {listed((f'{value:g}' for value in values), 12)}"
        fix = "list those that mean built-up land in [homes] values."
        if raster.has_palette:
            raise InputError(f"{holds}, with a colour for each. They are classes, so {fix}")
        answer = "If they are classes, list those that mean built-up land", "values = [?]"
        findings.doubt("home-classes", f"{holds}. They are read as amounts of building.", answer)


def dwellings(buildings: Features, layer: Layer) -> Features:
    """All but those whose tags give them another use. Most buildings have no such tag."""
    is_other = _NOT_HOME.holds_unasked(with_packed_tags(buildings, HEADERS), layer)
    if is_other.all():
        raise InputError(
            f"{buildings.file} has no building that is marked as fit to live in. To use others, "
            f"name their kind in {buildings.key} where."
        )
    return buildings.leave_out(is_other, "not a home, such as a warehouse", harmless=True)
