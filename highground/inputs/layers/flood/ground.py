"""Where a map's depths count: not on unknown ground, permanent water, or what its maker masks."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS
from rasterio.features import geometry_mask
from rasterio.transform import Affine
from shapely.geometry.base import BaseGeometry

from highground.arrays import Flags, Shapes
from highground.errors import InputError
from highground.inputs.findings import Findings
from highground.inputs.formats.passes import polygons_where
from highground.inputs.formats.rasters import Windows, is_code, open_rasters, windows_over
from highground.inputs.layers.flood.depths import Tally
from highground.inputs.loaded import Bounds, FloodMap, FloodTile
from highground.inputs.patches import Patches
from highground.inputs.region import Region
from highground.study.layers import FloodLayer
from highground.study.settings import Grid

# A map that leaves dry land as nodata may still have a few zeros, at the edge of the water.
LEAST_DRY_SHARE = 0.01
GRACE_M = 0.1


class Ground(NamedTuple):
    """As in FloodMap."""

    known: Shapes
    water: Shapes
    omits_dry_land: bool = False


def ground_of(
    windows: Windows, extent: BaseGeometry, tallies: Sequence[Tally], crs: CRS, findings: Findings
) -> Ground:
    """Nodata is unknown on a map that has a value of its own for dry land, and else dry."""
    layer = tallies[0].reading.layer
    means = _meaning_of_nodata(tallies, layer, findings)

    def is_permanent(stored: NDArray[Any], _: Flags) -> Flags:
        return is_code(stored, layer.permanent_water)

    def has_value(stored: NDArray[Any], known: Flags) -> Flags:
        return known | is_permanent(stored, known)

    known = np.array([extent], dtype=object)
    water = [np.empty(0, dtype=object)]
    if any(tally.permanent for tally in tallies) and layer.permanent_water_depth_m is None:
        water.append(polygons_where(is_permanent, windows, layer.nodata, crs))
    has_nodata = any(tally.unknown for tally in tallies)
    if has_nodata and means != "dry":
        outlines = shapely.union_all([raster.outline(window, crs) for raster, window in windows])
        seams = extent - outlines
        known = np.append(polygons_where(has_value, windows, layer.nodata, crs), np.array([seams]))
    if has_nodata and means == "water":
        water.append(gaps_in(known, extent.bounds).within(extent).polygons)
    return Ground(known, np.concatenate(water), omits_dry_land=means == "dry")


def gaps_in(known: Shapes, bounds: Bounds) -> Patches:
    """The ground between polygons. They are grown a little, which closes the seams among them."""
    return Patches.around(shapely.buffer(known, GRACE_M, join_style="mitre"), bounds)


def _meaning_of_nodata(tallies: Sequence[Tally], layer: FloodLayer, findings: Findings) -> str:
    pixels, nodata = (sum(getattr(t, count) for t in tallies) for count in ("pixels", "unknown"))
    dry = sum(tally.dry for tally in tallies)
    writes_dry = dry > LEAST_DRY_SHARE * (pixels - nodata)
    means = layer.nodata_means or ("unknown" if writes_dry else "dry")
    why = f"as the map has {'another' if writes_dry else 'no other'} value for dry land"
    why = "as nodata_means says" if layer.nodata_means else why
    if nodata:
        findings.note(f"{nodata / pixels:.1%} of the pixels are nodata, read as {means}, {why}")
    return means


def masked(
    flood: FloodMap,
    mask: FloodLayer,
    findings: Findings,
    region: Region,
    bounds: Bounds,
    grid: Grid,
) -> FloodMap:
    """The map with no depth where the mask has a value other than 0. That ground is unknown."""
    if not (rasters := open_rasters(mask, Findings(findings.key))):
        raise InputError(f"{findings.key} unknown_path must name a raster, in which 0 is no mask.")
    windows = windows_over(rasters, bounds, region.crs)
    shapes = polygons_where(lambda stored, known: known & (stored != 0), windows, (), region.crs)
    unknown = Patches.covering(shapes, bounds)
    area_km2 = sum(each.area for each in unknown.within(region.area).polygons) / 1e6
    findings.decide(
        f"{rasters[0].dataset.name} masks {area_km2:,.2f} km² of the region, where the flood "
        "depth counts as unknown."
    )
    if not len(unknown):
        return flood
    return replace(
        flood,
        tiles=partial(without_water, flood.tiles, unknown, grid),
        known=np.asarray(unknown.cut_from(flood.known)),
        is_masked=True,
        omits_dry_land=False,  # so that no walk crosses that ground off the road
    )


def without_water(
    tiles: Callable[[], Iterator[FloodTile]], water: Patches, grid: Grid
) -> Iterator[FloodTile]:
    for tile in tiles():
        west, north = tile.column * grid.cell_m, (tile.row + 1) * grid.cell_m
        square = shapely.box(west, north - grid.cell_m, west + grid.cell_m, north)
        if len(near := water.polygons[water.tree.query(square, "intersects")]):
            place = Affine(grid.pixel_m, 0, west, 0, -grid.pixel_m, north)
            is_land = geometry_mask(near, tile.depth_m.shape, place)
            if tile.permanent is not None:  # the study gives that water a depth
                is_land |= tile.permanent
            depth_m, deepest_m = tile.depth_m * is_land, tile.touched_m * is_land
            if deepest_m.any():
                yield tile._replace(depth_m=depth_m, deepest_m=deepest_m).lean()
        else:
            yield tile
