"""[water]: rivers, lakes and the sea, as polygons, lines with a width, or a mask."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from highground.errors import InputError
from highground.inputs.findings import Findings
from highground.inputs.formats.datasets import OSM_SUFFIXES
from highground.inputs.formats.features import Features, read_features, single_parts
from highground.inputs.formats.masks import polygons_where
from highground.inputs.formats.numbers import Quantity
from highground.inputs.formats.osm import OsmQuery
from highground.inputs.formats.rasters import Raster, is_code, open_rasters, windows_over
from highground.inputs.formats.rows import as_text
from highground.inputs.loaded import Bounds, Shapes
from highground.inputs.longitudes import within_180
from highground.inputs.projection import WGS84, box_round, project_box
from highground.inputs.region import FAR_M, Region, overlaps
from highground.inputs.water.coast import sea_beside
from highground.study.layers import WaterLayer
from highground.wording import counted, listed

USUAL_WIDTH_M = 10.0
WIDTH_RANGE_M = (1.0, 20_000.0)
WIDTH = Quantity({"m": 1, "km": 1000, "ft": 0.3048, "feet": 0.3048}, small=True)
_WIDTH_HEADERS = ("width", "width_m", "width_ft", "largeur", "ancho", "anchura", "largura")


def _is_open_all_year(tags: Mapping[str, str]) -> bool:
    return all(tags.get(name, "no") == "no" for name in ("tunnel", "covered", "intermittent"))


def _is_line(tags: Mapping[str, str]) -> bool:
    is_area = tags.get("natural") == "water" or tags.get("waterway") in (None, "riverbank", "dock")
    return tags.get("natural") == "coastline" or not is_area


# Streams and ditches are left out: people step over them, and their culverts are seldom mapped.
OPEN_WATER = OsmQuery(
    {
        "natural": ["water", "coastline"],
        "waterway": ["river", "canal", "tidal_channel", "riverbank", "dock"],
        "landuse": ["reservoir"],
    },
    accepts=_is_open_all_year,
    is_line=_is_line,
    keeps_cut_outlines=True,
)


def read_water(layer: WaterLayer, findings: Findings, region: Region, bounds: Bounds) -> Shapes:
    """The water in and around `bounds`, as polygons in the region's CRS."""
    if rasters := open_rasters(layer, findings):
        return _from_mask(rasters, layer, findings, region, bounds)
    box = within_180(project_box(bounds, region.crs, WGS84))
    features = read_features(layer, findings, OPEN_WATER, box, [*_WIDTH_HEADERS], may_be_empty=True)
    if layer.values:
        raise InputError(f"{features.file} is not a raster. Replace [water] values with where.")
    is_near = region.is_near(features, FAR_M)
    if len(features) and not is_near.any():
        region.refuse_swapped(features)
        raise region.missed_by(features)
    is_point = shapely.get_dimensions(features.geometry) == 0
    if len(features) and is_point.all():
        raise InputError(f"{features.file} holds only points. Name areas or lines in [water] path.")
    features = features.leave_out(is_point, "a point, which has no area")
    near = region.place(features.only(is_near[~is_point]))
    near = near.only(overlaps(shapely.bounds(near.geometry), bounds))
    polygons = single_parts(near.geometry, dimensions=2)[0]
    lines = near.only(shapely.get_dimensions(near.geometry) == 1)
    is_coast = _is_coast(lines)
    sea = sea_beside(lines.only(is_coast), bounds)
    return np.concatenate([polygons, sea, _widened(lines.only(~is_coast), layer)])


def _is_coast(lines: Features) -> NDArray[np.bool_]:
    """Only in OpenStreetMap's coastlines does the direction of a line tell sea from land."""
    if not lines.has("natural"):
        return np.zeros(len(lines), dtype=bool)
    return as_text(lines.column("natural", "tags")).eq("coastline").to_numpy(bool, na_value=False)


def _widened(lines: Features, layer: WaterLayer) -> Shapes:
    if not len(lines):
        return np.empty(0, dtype=object)
    width_m = _widths(lines, layer)
    if (lacking := width_m.isna()).any() and layer.width_m is None:
        lines.findings.decide(
            f"{lines.file} gives no width for {counted(lacking.sum(), 'line')}, so "
            f"{USUAL_WIDTH_M:g} m is used. [water] width_m gives another."
        )
    width_m = width_m.fillna(layer.width_m or USUAL_WIDTH_M)
    widths = " to ".join(f"{width:g}" for width in sorted({width_m.min(), width_m.max()}))
    lines.findings.note(f"{counted(len(lines), 'line')}, {widths} m wide")
    return np.asarray(shapely.buffer(lines.geometry, width_m.to_numpy() / 2, quad_segs=2))


def _widths(lines: Features, layer: WaterLayer) -> "pd.Series[float]":
    """NaN where a line has none. Some publishers write 0 for that."""
    name = next(iter(lines.matching(_WIDTH_HEADERS)), "") if layer.width is None else layer.width
    if not name:
        return pd.Series(np.nan, lines.values.index)
    column = lines.column(name, "width")
    if lines.file.lower().endswith(OSM_SUFFIXES):  # the tag is free text, such as "5-10" or "wide"
        column = as_text(column).str.extract(r"^(\d+(?:\.\d+)?) ?m?$", expand=False).rename(name)
    width_m = lines.numbers(column, WIDTH)
    least, most = WIDTH_RANGE_M
    complaint = "which is not a width in metres. Fix it, or list it in [water] nodata."
    lines.refuse((width_m < 0) | (width_m > most), complaint, column)
    return width_m.where(width_m > 0).clip(lower=least)


def _from_mask(
    rasters: list[Raster], layer: WaterLayer, findings: Findings, region: Region, bounds: Bounds
) -> Shapes:
    file, windows = rasters[0].dataset.name, windows_over(rasters, bounds, region.crs)
    if not windows:
        raise region.apart_from(file, box_round([raster.box for raster in rasters]), findings.key)
    seen: set[float] = set()

    def is_water(stored: NDArray[Any], known: NDArray[np.bool_]) -> NDArray[np.bool_]:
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
