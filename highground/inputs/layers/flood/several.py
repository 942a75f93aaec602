"""What only the tiles of a study's floods show: channels, and that a rarer flood has more water."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import pairwise, product

import numpy as np
import shapely
from numpy.typing import NDArray
from rasterio.features import shapes
from rasterio.transform import Affine
from scipy.ndimage import grey_opening
from shapely.geometry.base import BaseGeometry

from highground.arrays import Heights, Shapes
from highground.inputs.findings import Findings, flood_key, quoted
from highground.inputs.loaded import Bounds, FloodMap, FloodTile, MapKey
from highground.inputs.patches import Patches
from highground.study import Study
from highground.study.layers import FloodLayer
from highground.study.settings import Grid

Samples = dict[tuple[int, int], Heights]  # some depths of each tile, by column and row

_ONLY_ADDS = "If its map shows only what it adds to that flood"
_ARE_CHANCES = "If the numbers are chances, give years in each flood (1% is 100)"
# Two runs of one model differ a little, here and there.
_SHALLOWER_M, _MOST_SHALLOWER = 0.1, 0.25
LEAST_DEPTH_M = 2.5
BELOW_BANKS_M = 1.5
WIDEST_M = 150.0
_MM = np.iinfo(np.uint16)


def by_return_period(study: Study) -> list[FloodLayer]:
    """The commonest first. Empty unless there are several, with return periods."""
    floods = [flood for flood in study.flood if flood.return_period and study.flood[1:]]
    return sorted(floods, key=lambda flood: flood.return_period or 0)


def with_included_floods(maps: Mapping[MapKey, FloodMap], study: Study) -> dict[MapKey, FloodMap]:
    """A map that shows only what it adds to another flood gets that flood's water too."""
    whole = dict(maps)
    for layer in by_return_period(study):
        if layer.includes:
            own, other = whole[layer.name, False], whole[layer.includes, False]
            tiles, deepest_m = partial(_deeper_of, own, other), max(own.deepest_m, other.deepest_m)
            whole[layer.name, False] = replace(own, tiles=tiles, deepest_m=deepest_m)
    return whole


def doubt_order(samples: Mapping[str, Samples], study: Study, findings: Findings) -> None:
    """Doubt a flood that has less water than the next commoner one."""
    for common, rare in pairwise(by_return_period(study)):
        wet = shallower = 0
        for tile, depth_m in samples[common.name].items():
            wet += (depth_m > 0).sum()
            shallower += (depth_m - samples[rare.name].get(tile, 0) > _SHALLOWER_M).sum()
        if shallower > _MOST_SHALLOWER * wet:
            findings.about(flood_key(rare.name, len(study.flood))).doubt(
                "flood-order",
                f"The flood {quoted(rare.name)} is rarer than {quoted(common.name)}, but has less "
                f"water on {shallower / wet:.0%} of the ground that {quoted(common.name)} covers.",
                (_ONLY_ADDS, f"includes = {quoted(common.name)}"),
                (_ARE_CHANCES, "return_period = ?"),
            )


def _deeper_of(one: FloodMap, other: FloodMap) -> Iterator[FloodTile]:
    others = {(tile.column, tile.row): tile for tile in other.tiles()}
    for tile in one.tiles():
        yield tile.deeper(others.pop((tile.column, tile.row), tile))
    yield from others.values()


def survey_floods(
    maps: Mapping[MapKey, FloodMap], study: Study, bounds: Bounds, findings: Findings
) -> Shapes:
    """Check that rarer floods have more water. Returns the channels that any of the maps shows."""
    samples: dict[str, Samples] = {layer.name: {} for layer in by_return_period(study)}
    channels: list[BaseGeometry] = []
    step = max(1, study.grid.pixels_per_cell // 10)
    for layer in study.flood:
        flood, finder = maps[layer.name, False], ChannelFinder(bounds, study.grid)
        may_have_channels = layer.channels and flood.deepest_m > LEAST_DEPTH_M
        for tile in flood.tiles() if samples or may_have_channels else ():
            if samples:
                samples[layer.name][tile.column, tile.row] = tile.depth_m[::step, ::step].copy()
            if may_have_channels:
                finder.add(tile)
        channels += finder.channels()
    doubt_order(samples, study, findings)
    outlines = np.array(channels, dtype=np.object_)
    # Those of one map do not overlap.
    return outlines if len(study.flood) == 1 else Patches.covering(outlines, bounds).polygons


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
