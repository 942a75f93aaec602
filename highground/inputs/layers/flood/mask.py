"""Ground where a map's depths do not count: permanent water, and what its own maker masks."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import shapely
from rasterio.features import geometry_mask
from rasterio.transform import Affine

from highground.errors import InputError
from highground.inputs.findings import Findings
from highground.inputs.formats.passes import polygons_where
from highground.inputs.formats.rasters import open_rasters, windows_over
from highground.inputs.loaded import Bounds, FloodMap, FloodTile
from highground.inputs.patches import Patches
from highground.inputs.region import Region
from highground.study.layers import FloodLayer
from highground.study.settings import Grid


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
