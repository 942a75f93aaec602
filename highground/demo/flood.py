"""Flood depths: water over the valley floors and the low coast, deepest in the channels."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import rasterio
import shapely
from numpy.random import Generator
from PIL import Image
from rasterio.features import geometry_mask
from rasterio.windows import Window

from highground.arrays import Flags, Floats, Heights
from highground.demo.chance import noise, texture
from highground.demo.rivers import Rivers
from highground.demo.size import CELL_M, PIXEL_M
from highground.demo.terrain import CRS, SPACING_M, Terrain

COARSE_M = 40
WINDOW_PX = 1024
NODATA = -9999.0
HIGH_GROUND_M = -1.5
"""The water level given to land far from any river: lower than any hollow in the ground."""


@dataclass(frozen=True)
class Flood:
    """The worst flood, in a form that is small enough to hold for a whole country."""

    outline: shapely.Polygon
    rivers: Rivers
    north_west: Floats
    level_m: Heights  # water above smooth ground, on a coarse grid. Negative on dry land
    hollows_m: Heights  # the ground's fine relief, for one window

    def level_at(self, points: Floats) -> Floats:
        """Roughly how deep the water stands at each point, channels aside."""
        column, row = ((points - self.north_west) / (COARSE_M, -COARSE_M)).astype(int).T
        rows, columns = self.level_m.shape
        return np.asarray(self.level_m[row.clip(0, rows - 1), column.clip(0, columns - 1)], float)

    def write(self, severities: Mapping[Path, float]) -> None:
        """Write a GeoTIFF for each path. Severity 1 is the worst flood; less lowers the water."""
        height, width = (side * COARSE_M // PIXEL_M for side in self.level_m.shape)
        profile = {"driver": "GTiff", "dtype": "float32", "count": 1, "nodata": NODATA}
        place = {"height": height, "width": width, "transform": _pixels_from(self.north_west)}
        storage = {"tiled": True, "compress": "deflate", "zlevel": 1, "bigtiff": "if_safer"}
        create = partial(rasterio.open, mode="w", crs=CRS, **profile, **place, **storage)
        with ExitStack() as stack:
            stack.enter_context(rasterio.Env(GDAL_CACHEMAX=64 * 2**20))
            files = [stack.enter_context(create(path)) for path in severities]
            for window, plain_m, channel_m, off_map in self._windows(height, width):
                for file, severity in zip(files, severities.values(), strict=True):
                    fall_m = 2 * (1 - severity)
                    depth_m = np.maximum(plain_m - fall_m, channel_m * severity).round(2)
                    depth_m[depth_m < 0.05] = 0
                    depth_m[off_map] = NODATA
                    file.write(depth_m, 1, window=window)

    def _windows(self, height: int, width: int) -> Iterator[tuple[Window, Heights, Heights, Flags]]:
        """Each window that holds land: depth on the plain, in the channels, and a mask."""
        coarse = Image.fromarray(self.level_m)
        for top in range(0, height, WINDOW_PX):
            for left in range(0, width, WINDOW_PX):
                rows, columns = min(WINDOW_PX, height - top), min(WINDOW_PX, width - left)
                west, north = corner = self.north_west + np.array([left, -top]) * PIXEL_M
                bounds = (west, north - rows * PIXEL_M, west + columns * PIXEL_M, north)
                land = shapely.clip_by_rect(self.outline, *bounds)
                if land.is_empty:
                    continue
                x0, y0, x1, y1 = np.array([left, top, left + columns, top + rows]) * PIXEL_M
                box = (x0 / COARSE_M, y0 / COARSE_M, x1 / COARSE_M, y1 / COARSE_M)
                level_m = np.asarray(coarse.resize((columns, rows), Image.Resampling.BICUBIC, box))
                plain_m = level_m + self.hollows_m[:rows, :columns]
                channel_m = np.zeros_like(plain_m)
                near = self.rivers.lines.query(shapely.box(*bounds).buffer(100))
                size = self.rivers.catchment_km2[near].clip(max=200)
                at = (self.rivers.channel[near] - corner) / (PIXEL_M, -PIXEL_M)
                radius_px = 18 * size**0.2 / PIXEL_M
                _stamp(channel_m, at, radius_px, 3.3 - 1.5 / size**0.3, spread=1)
                off_map = geometry_mask([land], (rows, columns), _pixels_from(corner))
                yield Window(left, top, columns, rows), plain_m, channel_m, off_map


def make_flood(rng: Generator, terrain: Terrain, rivers: Rivers) -> Flood:
    """Fill the valleys, and let the sea over the flattest stretches of shore."""
    bounds = np.reshape(terrain.outline.bounds, (2, 2))
    south_west, north_east = (bounds // (2 * CELL_M) + [[0], [1]]) * 2 * CELL_M
    north_west = np.array([south_west[0], north_east[1]])
    columns, rows = ((north_east - south_west) / COARSE_M).astype(int)
    level_m = np.full((rows, columns), HIGH_GROUND_M, dtype=np.float32)

    def pour(points: Floats, radius_m: Floats, depth_m: Floats) -> None:
        at = (points - north_west) / (COARSE_M, -COARSE_M)
        _stamp(level_m, at, radius_m / COARSE_M, depth_m, spread=1.6)

    some = np.s_[:, :-1:4]
    depth_m = 2.3 - 1.0 / rivers.catchment_km2[some] ** 0.3
    width_m = rivers.valley_half_width_m[some]
    wide = width_m > 0.75 * COARSE_M  # a narrower valley would show the coarse grid
    pour(rivers.valley[some][wide], width_m[wide], depth_m[wide])
    shore = terrain.points[terrain.coast_m < SPACING_M]
    surge_m = 330 * (noise(rng, shore, 6_000) - 0.1).clip(max=1.6)
    low = surge_m > 80
    pour(shore[low], surge_m[low], 0.7 + surge_m[low] / 700)
    relief = texture(rng, WINDOW_PX, feature_px=45, smoothness=2.1)
    hollows_m = (0.4 * relief).clip(max=0.75).astype(np.float32)
    return Flood(terrain.outline, rivers, north_west, level_m, hollows_m)


def _pixels_from(north_west: Floats) -> rasterio.Affine:
    return rasterio.Affine(PIXEL_M, 0, north_west[0], 0, -PIXEL_M, north_west[1])


def _stamp(grid: Heights, at: Floats, radius: Floats, peak: Floats, spread: float) -> None:
    """Raise `grid` to a dome at each (column, row): `peak` high, 0 at `radius`, less beyond.

    A dome is cut off at `spread` times its radius.
    """
    at, radius, peak = at.reshape(-1, 2) - 0.5, radius.ravel(), peak.ravel()
    reach = np.ceil(radius * spread).astype(int)
    for pixels in np.unique(reach):
        alike = np.flatnonzero(reach == pixels)
        steps = np.arange(-pixels, pixels + 1)
        for batch in np.array_split(alike, 1 + len(alike) * len(steps) ** 2 // 200_000):
            near = at[batch].round().astype(int)[:, :, None] + steps
            column = near[:, 0].clip(0, grid.shape[1] - 1)
            row = near[:, 1].clip(0, grid.shape[0] - 1)
            fall = (peak[batch] / radius[batch] ** 2)[:, None]
            by_row = peak[batch, None] - fall * (row - at[batch, 1:]) ** 2
            by_column = fall * (column - at[batch, :1]) ** 2
            dome = by_row.astype(np.float32)[:, :, None] - by_column.astype(np.float32)[:, None]
            place = (row * grid.shape[1])[:, :, None] + column[:, None]
            np.maximum.at(grid.reshape(-1), place.ravel(), dome.ravel())
