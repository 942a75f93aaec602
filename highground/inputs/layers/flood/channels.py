"""A flood map shows a river's bed as its deepest water. Such a narrow, deep strip is a channel."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import shapely
from numpy.typing import NDArray
from rasterio.features import shapes
from rasterio.transform import Affine
from scipy.ndimage import grey_opening
from shapely.geometry.base import BaseGeometry

from highground.inputs.loaded import Bounds, FloodTile
from highground.study.settings import Grid

LEAST_DEPTH_M = 2.5
BELOW_BANKS_M = 1.5
WIDEST_M = 150.0
_MM = np.iinfo(np.uint16)


class ChannelFinder:
    """Keeps one map's tiles, in millimetres so that a country fits in memory."""

    def __init__(self, bounds: Bounds, grid: Grid) -> None:
        self._bounds, self._grid = bounds, grid
        self._tiles: dict[tuple[int, int], NDArray[np.uint16]] = {}

    def add(self, tile: FloodTile) -> None:
        depth_mm = (1000 * tile.depth_m).round().clip(max=_MM.max)
        self._tiles[tile.column, tile.row] = depth_mm.astype(np.uint16)

    def channels(self) -> Iterator[BaseGeometry]:
        """Ground over LEAST_DEPTH_M, and BELOW_BANKS_M below the grey opening by WIDEST_M."""
        grid = self._grid
        width = round(WIDEST_M / grid.pixel_m)
        for (column, row), depth_mm in self._tiles.items() if width > 1 else ():
            if not (is_deep := depth_mm > 1000 * LEAST_DEPTH_M).any():
                continue
            opened = grey_opening(self._with_margin(column, row, width), size=(width, width))
            below_mm = depth_mm - opened[width:-width, width:-width]
            is_channel = is_deep & (below_mm >= 1000 * BELOW_BANKS_M)
            west, north = column * grid.cell_m, (row + 1) * grid.cell_m
            place = Affine(grid.pixel_m, 0, west, 0, -grid.pixel_m, north)
            for outline, _ in shapes(is_channel.view(np.uint8), is_channel, transform=place):
                yield shapely.geometry.shape(outline)

    def _with_margin(self, column: int, row: int, margin: int) -> NDArray[np.uint16]:
        side = self._grid.pixels_per_cell
        reach = -(-margin // side)
        west, south, east, north = (round(edge / self._grid.cell_m) for edge in self._bounds)
        whole = np.empty((2 * reach + 1, side, 2 * reach + 1, side), np.uint16)
        for down, across in product(range(2 * reach + 1), repeat=2):
            x, y = column + across - reach, row - down + reach
            # Ground that was not read is no bank, or a plain cut by the bounds would look narrow.
            is_read = west <= x < east and south <= y < north
            whole[down, :, across] = self._tiles.get((x, y), 0 if is_read else _MM.max)
        kept = slice(reach * side - margin, (reach + 1) * side + margin)
        return whole.reshape(len(whole) * side, -1)[kept, kept]
