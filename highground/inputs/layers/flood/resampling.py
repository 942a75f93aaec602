"""Bring a raster of depths to the study's pixels, a block of cells at a time."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from numpy.lib.stride_tricks import sliding_window_view
from rasterio.windows import Window
from shapely.geometry.base import BaseGeometry

from highground.arrays import Flags, Floats, Heights
from highground.inputs.loaded import Bounds, FloodTile
from highground.study.settings import Grid

SOURCE_PIXELS_ACROSS = 1500  # of the window that is in memory at any time
MOST_CELLS_ACROSS = 40
NUDGE = 1e-7  # of a source pixel: rounding must not carry a point across an edge that it lies on


class Water(NamedTuple):
    """A window of a flood map, in the map's own pixels."""

    depth_m: Heights  # 0 where dry
    permanent: Flags | None


class DepthRaster(NamedTuple):
    outline: BaseGeometry  # in the study's CRS
    pixel_m: float
    locate: Callable[[Floats, Floats], tuple[Floats, Floats]]  # x, y to its column, row
    read: Callable[[Window], Water]  # dry beyond the file's edges


class Block(NamedTuple):
    columns: range
    rows: range

    def bounds(self, cell_m: float) -> Bounds:
        x, y = self
        return x.start * cell_m, y.start * cell_m, x.stop * cell_m, y.stop * cell_m


def blocks(bounds: Bounds, cell_m: float, cells_across: int) -> Iterator[Block]:
    """Cover `bounds`, from the north down, which is the order that rasters are stored in."""
    west, south, east, north = (round(edge / cell_m) for edge in bounds)
    for top in range(north, south, -cells_across):
        for left in range(west, east, cells_across):
            columns = range(left, min(left + cells_across, east))
            yield Block(columns, range(max(top - cells_across, south), top))


def resample(rasters: Sequence[DepthRaster], bounds: Bounds, grid: Grid) -> Iterator[FloodTile]:
    """Every tile that holds water. Where files overlap, the deeper counts."""
    finest_m = min(raster.pixel_m for raster in rasters)
    across = int(np.clip(SOURCE_PIXELS_ACROSS * finest_m / grid.cell_m, 1, MOST_CELLS_ACROSS))
    outlines = shapely.STRtree([raster.outline for raster in rasters])
    sampler = _Sampler(grid.pixels_per_cell)
    for block in blocks(bounds, grid.cell_m, across):
        tiles: dict[tuple[int, int], FloodTile] = {}
        for index in outlines.query(shapely.box(*block.bounds(grid.cell_m)), "intersects"):
            for tile in _block_tiles(rasters[index], block, grid.cell_m, sampler):
                cell = tile.column, tile.row
                tiles[cell] = tiles[cell].deeper(tile) if cell in tiles else tile
        yield from tiles.values()


def _block_tiles(
    raster: DepthRaster, block: Block, cell_m: float, sampler: "_Sampler"
) -> Iterator[FloodTile]:
    west, south, east, north = block.bounds(cell_m)
    x = np.linspace(west, east, 2 * len(block.columns) + 1)
    y = np.linspace(north, south, 2 * len(block.rows) + 1)
    across, down = raster.locate(*np.meshgrid(x, y))
    left, top = math.floor(across.min()) - 2, math.floor(down.min()) - 2
    right, bottom = math.ceil(across.max()) + 2, math.ceil(down.max()) + 2
    water = raster.read(Window(left, top, right - left, bottom - top))
    if not water.depth_m.any():
        return
    # For each cell, where its corners, mid-sides and centre fall in the window.
    anchors = sliding_window_view(np.stack([down - top, across - left]), (2, 3, 3))[0, ::2, ::2]
    low = np.floor(anchors.min(axis=(3, 4)) + NUDGE).astype(int).tolist()
    high = np.ceil(anchors.max(axis=(3, 4)) - NUDGE).astype(int).tolist()
    aligned = sampler.is_aligned(down, across)
    for i, row in enumerate(reversed(block.rows)):
        for j, column in enumerate(block.columns):
            under = np.s_[low[i][j][0] : high[i][j][0], low[i][j][1] : high[i][j][1]]
            if not water.depth_m[under].any():
                continue
            if aligned:
                depth_m = deepest_m = water.depth_m[under].copy()
                permanent = None if water.permanent is None else water.permanent[under].copy()
            else:
                depth_m = sampler.nearest(water.depth_m, anchors[i, j])
                deepest_m, permanent = sampler.greatest(water, anchors[i, j])
            if deepest_m.any():
                yield FloodTile(column, row, depth_m, deepest_m, permanent).lean()


class _Sampler:
    """Reads one cell's pixels from a window, given nine exactly transformed anchor points.

    A quadratic through the anchors is within micrometres of the true transform over a cell,
    at a small part of the cost of transforming every pixel.
    """

    def __init__(self, pixels: int) -> None:
        self._pixels = pixels
        self._centres = self._weights((np.arange(pixels) + 0.5) / pixels)
        self._corners = self._weights(np.arange(pixels + 1) / pixels)

    @staticmethod
    def _weights(t: Floats) -> Floats:
        return np.column_stack([(2 * t - 1) * (t - 1), 4 * t * (1 - t), t * (2 * t - 1)])

    def is_aligned(self, down: Floats, across: Floats) -> bool:
        """Whether the source's pixels are the study's own."""
        rows, columns = np.indices(down.shape) * (self._pixels / 2)
        return bool(
            np.abs(down - round(down[0, 0]) - rows).max() < NUDGE
            and np.abs(across - round(across[0, 0]) - columns).max() < NUDGE
        )

    def nearest(self, depth_m: Heights, anchors: Floats) -> Heights:
        row, column = (self._centres @ (anchors + NUDGE) @ self._centres.T).astype(np.intp)
        return np.asarray(depth_m.take(row * depth_m.shape[1] + column))

    def greatest(self, water: Water, anchors: Floats) -> Water:
        corners = self._corners @ anchors @ self._corners.T
        low = np.minimum(corners[:, 1:], corners[:, :-1])
        high = np.maximum(corners[:, 1:], corners[:, :-1])
        first = (np.minimum(low[..., 1:], low[..., :-1]) + NUDGE).astype(np.intp)
        last = (np.maximum(high[..., 1:], high[..., :-1]) - NUDGE).astype(np.intp)
        rows, columns = (
            np.minimum(start + np.arange((stop - start).max() + 1)[:, None, None], stop)
            for start, stop in zip(first, last, strict=True)
        )
        touched = rows[:, None] * water.depth_m.shape[1] + columns
        return Water(
            water.depth_m.take(touched).max(axis=(0, 1)),
            None if water.permanent is None else water.permanent.take(touched).any(axis=(0, 1)),
        )
