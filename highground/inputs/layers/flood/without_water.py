"""Permanent water is no flood, whatever depth a map shows in it."""

from collections.abc import Callable, Iterator

import shapely
from rasterio.features import geometry_mask
from rasterio.transform import Affine

from highground.inputs.layers.flood.resampling import flood_tile
from highground.inputs.loaded import FloodTile
from highground.inputs.patches import Patches
from highground.study.settings import Grid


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
            deepest_m = tile.depth_m if tile.deepest_m is None else tile.deepest_m
            depth_m, deepest_m = tile.depth_m * is_land, deepest_m * is_land
            if deepest_m.any():
                yield flood_tile(tile.column, tile.row, depth_m, deepest_m, tile.permanent)
        else:
            yield tile
