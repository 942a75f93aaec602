"""Permanent water: what flood maps mark as such, and [water] as polygons, lines or a mask."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from highground.arrays import Flags, Shapes
from highground.errors import InputError
from highground.inputs.findings import Findings
from highground.inputs.formats.datasets import OSM_SUFFIXES, datasets
from highground.inputs.formats.features import Features, read_features, single_parts
from highground.inputs.formats.numbers import Quantity
from highground.inputs.formats.osm import NoneNearError, OsmQuery, is_from_osm
from highground.inputs.formats.passes import polygons_where
from highground.inputs.formats.rasters import Raster, is_code, open_rasters
from highground.inputs.formats.rows import as_text
from highground.inputs.layers.tags.columns import Tag, with_packed_tags
from highground.inputs.layers.tags.rules import Rule, headers_of
from highground.inputs.layers.tags.table import PACKED_HEADERS
from highground.inputs.layers.water.shores import BARRIER_M, closed, sea_beside
from highground.inputs.loaded import Bounds, FloodMap
from highground.inputs.longitudes import within_180
from highground.inputs.patches import Patches
from highground.inputs.projection import WGS84, project_box
from highground.inputs.region import FAR_M, Region, overlaps
from highground.study import Study
from highground.study.layers import WaterLayer
from highground.wording import counted, listed

USUAL_WIDTH_M = 10.0
WIDEST_STEP_M = 3.0
PASS_M = 1.0
WIDTH_RANGE_M = (1.0, 20_000.0)
WIDTH = Quantity({"m": 1, "km": 1000, "ft": 0.3048, "feet": 0.3048}, small=True)
_WIDTH_HEADERS = ("width", "width_m", "width_ft", "largeur", "ancho", "anchura", "largura")


_WATER, _SMALL = Rule.named("water"), Rule.named("small_water")
_OFF_GROUND, _DAM = Rule.named("water_off_ground"), Rule.named("dam")
_NOT_WATER, _SOFT = Rule.named("not_water"), Rule.named("soft_ground")
_HEADERS = {*_WIDTH_HEADERS, *headers_of(_WATER, _SMALL, _OFF_GROUND, _DAM, _NOT_WATER, _SOFT)}
_NONE: Shapes = np.empty(0, dtype=object)


class Mapped(NamedTuple):
    """What a layer of water shows, as polygons in the region's CRS."""

    water: Shapes = _NONE
    passes: Shapes = _NONE  # dams, culverts and aqueducts, where a road does not meet the water
    soft_ground: Shapes = _NONE  # wetland and dry beds: land, but not for building


def _is_line(tags: Mapping[str, str]) -> bool:
    is_area = tags.get("natural") == "water" or tags.get("waterway") in (None, "riverbank", "dock")
    return tags.get("natural") == "coastline" or not is_area


OPEN_WATER = OsmQuery(_WATER.tags, is_line=_is_line, keeps_cut_outlines=True)
_WITH_SURROUNDINGS = OPEN_WATER._replace(
    tags={
        key: [value for rule in (_WATER, _SMALL, _DAM, _SOFT) for value in rule.tags.get(key, ())]
        for key in _WATER.tags
    },
    described="tags of water or wetland",
)


def read_water(layer: WaterLayer, findings: Findings, region: Region, bounds: Bounds) -> Mapped:
    """The water in and around `bounds`, as it is in the flood season."""
    if rasters := open_rasters(layer, findings):
        return Mapped(_from_mask(rasters, layer, findings, region, bounds))
    rows = with_packed_tags(_read_near(layer, findings, region, bounds), _HEADERS)
    rows = _with_closed_outlines(rows)
    width_m = _widths(rows, layer)
    is_line = rows.dimensions == 1
    is_small = is_line & _SMALL.holds_unasked(rows, layer) & ~(width_m > WIDEST_STEP_M).to_numpy()
    is_pass, is_soft = _OFF_GROUND.holds(rows) | _DAM.holds(rows), _SOFT.holds_unasked(rows, layer)
    is_water = ~_NOT_WATER.holds(rows)
    for is_other, why in (
        (is_pass, "a dam, or water above or under the ground"),
        (is_small, "a stream or ditch, which people can step over"),
        (is_soft, "wetland or a dry bed, which is land"),
    ):
        rows.leave_out(is_other & is_water, why, harmless=True)
        is_water &= ~is_other

    # The open water at each end of a culvert is drawn with a round end, which may reach the road.
    reach_m = np.where(is_small, 0, width_m.fillna(layer.width_m or USUAL_WIDTH_M) / 2) + PASS_M
    passes = shapely.buffer(rows.geometry[is_pass], reach_m[is_pass], quad_segs=2)
    # Only in OpenStreetMap's coastlines does the direction of a line tell sea from land.
    is_coast = Tag.named(rows, "natural").has(["coastline"]) & is_line
    is_river = is_water & is_line & ~is_coast
    water = [
        single_parts(rows.geometry[is_water], dimensions=2)[0],
        sea_beside(rows.only(is_coast), bounds),
        _widened(rows.only(is_river), width_m[is_river], layer),
    ]
    return Mapped(np.concatenate(water), passes, single_parts(rows.geometry[is_soft], 2)[0])


def _read_near(layer: WaterLayer, findings: Findings, region: Region, bounds: Bounds) -> Features:
    box = within_180(project_box(bounds, region.crs, WGS84))
    columns = {*_HEADERS, *PACKED_HEADERS}
    features = read_features(layer, findings, _WITH_SURROUNDINGS, box, columns, may_be_empty=True)
    if layer.values:
        raise InputError(f"{features.file} is not a raster. Replace [water] values with where.")
    is_near = region.is_near(features, FAR_M)
    if len(features) and not is_near.any():
        region.refuse_swapped(features)
        raise region.missed_by(features)
    is_point = features.dimensions == 0
    is_extract = features.file.lower().endswith(OSM_SUFFIXES)
    if len(features) and is_point.all() and not is_extract:
        raise InputError(f"{features.file} holds only points. Name areas or lines in [water] path.")
    features = features.leave_out(is_point, "a point, which has no area", harmless=is_extract)
    near = region.place(features.only(is_near[~is_point]))
    return near.only(overlaps(shapely.bounds(near.geometry), bounds))


def _with_closed_outlines(rows: Features) -> Features:
    """An extract gives the banks of an area that it cuts as a multi-line."""
    is_cut = shapely.get_type_id(rows.geometry) == shapely.GeometryType.MULTILINESTRING
    if not (rows.file.lower().endswith(OSM_SUFFIXES) and is_cut.any()):
        return rows
    areas = np.array([closed(banks) for banks in rows.geometry[is_cut]], dtype=object)
    is_open = shapely.is_empty(areas)
    banks = shapely.buffer(rows.geometry[is_cut], BARRIER_M / 2, quad_segs=2)
    geometry = rows.geometry.copy()
    geometry[is_cut] = np.where(is_open, banks, areas)
    unsure = f"; {is_open.sum():,} could not be closed, and only their banks stop walks"
    rows.findings.decide(
        f"{rows.file} has {counted(len(areas), 'area')} of water or wetland with a broken outline, "
        f"as at the extract's edge. The gaps were closed with straight lines"
        f"{unsure if is_open.any() else ''}."
    )
    return rows.with_geometry(geometry, rows.crs)


def _widened(lines: Features, width_m: "pd.Series[float]", layer: WaterLayer) -> Shapes:
    if not len(lines):
        return _NONE
    if (lacking := width_m.isna()).any() and layer.width_m is None:
        lines.findings.decide(
            f"{lines.file} gives no width for {counted(lacking.sum(), 'line')}, so "
            f"{USUAL_WIDTH_M:g} m is used. [water] width_m gives another."
        )
    width_m = width_m.fillna(layer.width_m or USUAL_WIDTH_M)
    widths = " to ".join(f"{width:g}" for width in sorted({width_m.min(), width_m.max()}))
    lines.findings.note(f"{counted(len(lines), 'line')}, {widths} m wide")
    return np.asarray(shapely.buffer(lines.geometry, width_m.to_numpy() / 2, quad_segs=2))


def _widths(rows: Features, layer: WaterLayer) -> "pd.Series[float]":
    """NaN for an area, and where a line has none. Some publishers write 0 for that."""
    lines = rows.only(rows.dimensions == 1)
    name = next(iter(lines.matching(_WIDTH_HEADERS)), "") if layer.width is None else layer.width
    if not (name and len(lines)):
        return rows.series(np.nan)
    column = lines.column(name, "width")
    if name == "width" and is_from_osm(lines):  # the tag is free text, such as "5-10" or "wide"
        column = as_text(column).str.extract(r"^(\d+(?:\.\d+)?) ?m?$", expand=False).rename(name)
    width_m = lines.numbers(column, WIDTH)
    least, most = WIDTH_RANGE_M
    complaint = "which is not a width in metres. Fix it, or list it in [water] nodata."
    lines.refuse((width_m < 0) | (width_m > most), complaint, column)
    return width_m.where(width_m > 0).clip(lower=least).reindex(rows.index)


def _from_mask(
    rasters: list[Raster], layer: WaterLayer, findings: Findings, region: Region, bounds: Bounds
) -> Shapes:
    file, windows = rasters[0].dataset.name, region.windows(rasters, bounds, findings.key)
    seen: set[float] = set()

    def is_water(stored: NDArray[Any], known: Flags) -> Flags:
        if layer.values:
            return is_code(stored, layer.values)
        mask = known & (stored != 0)
        seen.update(np.unique(stored[mask]).tolist())
        if len(seen) > 1:
            raise InputError(
                f"{file} holds {listed(f'{value:g}' for value in sorted(seen))}, so it is not a "
                "mask of one value. List those that mean water in [water] values."
            )
        return np.asarray(mask)

    return polygons_where(is_water, windows, layer.nodata, region.crs)


def permanent_water(
    study: Study, maps: Iterable[FloodMap], region: Region, bounds: Bounds, findings: Findings
) -> tuple[Patches, Patches, Patches]:
    """As in Mapped. A river that one map marks is there in every flood."""
    mapped = Mapped()
    if study.water:
        mapped = read_water(study.water, findings, region, bounds)
    elif not study.follows_paper:
        mapped = _beside_the_roads(study, findings, region, bounds)
    water = Patches.covering(np.concatenate([*(each.water for each in maps), mapped.water]), bounds)

    is_marked = any(flood.permanent_water or flood.nodata_means == "water" for flood in study.flood)
    is_needed = study.walking.routes == "safe" or study.candidates.find
    if study.water or len(water):
        area_m2 = shapely.area(water.within(region.area).polygons).sum()
        share = area_m2 / region.area.area
        findings.note(f"{area_m2 / 1e6:,.2f} km² of permanent water, {share:.1%} of the region")
    elif is_needed and not is_marked:
        findings.warn(
            "The study does not say where rivers, lakes and the sea are, so only those that the "
            "flood map shows are known. Add a [water] layer."
        )
    return water, Patches(mapped.passes), Patches.covering(mapped.soft_ground, bounds)


def _beside_the_roads(study: Study, findings: Findings, region: Region, bounds: Bounds) -> Mapped:
    """An extract of OpenStreetMap that gives the roads has the water too."""
    roads, mapped = study.roads, Mapped()
    if roads.paths and all(each.suffix in OSM_SUFFIXES for each in datasets(roads, "[roads]")):
        with suppress(NoneNearError):
            mapped = read_water(WaterLayer(path=roads.path), findings, region, bounds)
    if len(mapped.water):
        findings.decide(f"Rivers, lakes and the sea are read from {roads.paths[0].name} too.")
    return mapped
