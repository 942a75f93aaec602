"""The pixels of a raster that pass a test, as polygons."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import rasterio.features
import shapely
import shapely.geometry
from numpy.typing import NDArray
from pyproj import CRS
from rasterio.transform import Affine
from rasterio.windows import Window

from highground.inputs.formats.rasters import Raster, WindowReader, split
from highground.inputs.loaded import Shapes

WINDOW_SIDE = 512
STRAIGHT_PIXELS = 16  # a longer edge would bend in another CRS

# Takes the values as stored, and which of them are known.
PixelTest = Callable[[NDArray[Any], NDArray[np.bool_]], NDArray[np.bool_]]


def polygons_where(
    test: PixelTest, windows: Sequence[tuple[Raster, Window]], nodata: Sequence[float], crs: CRS
) -> Shapes:
    """The exact outlines of the pixels, in `crs`."""
    found = [np.empty(0, dtype=object)]
    with WindowReader() as reader:
        for raster, whole in windows:
            for window in split(whole, WINDOW_SIDE):
                if (mask := test(*reader.read(raster, window, nodata))).any():
                    found.append(_placed(_outlines(mask, window), raster, crs))
    return np.concatenate(found)


def _outlines(mask: NDArray[np.bool_], window: Window) -> Shapes:
    origin = Affine.translation(window.col_off, window.row_off)
    traced = rasterio.features.shapes(mask.astype(np.uint8), mask, transform=origin)
    return np.array([shapely.geometry.shape(outline) for outline, _ in traced], dtype=object)


def _placed(outlines: Shapes, raster: Raster, crs: CRS) -> Shapes:
    if raster.crs != crs:
        outlines = shapely.segmentize(outlines, STRAIGHT_PIXELS)
    placed = shapely.transform(
        outlines, lambda xy: np.column_stack(raster.from_pixels(xy[:, 0], xy[:, 1], crs))
    )
    invalid = ~shapely.is_valid(placed)
    placed[invalid] = shapely.make_valid(placed[invalid], method="structure")
    return placed
