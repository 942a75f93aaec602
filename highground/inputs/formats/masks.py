"""The pixels of a raster that pass a test, as polygons."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import rasterio.features
import shapely
import shapely.geometry
from numpy.typing import NDArray
from pyproj import CRS
from rasterio.windows import Window

from highground.arrays import Flags, Floats, Ints, Shapes
from highground.inputs.formats.passes import read_through
from highground.inputs.formats.rasters import Raster

WINDOW_SIDE = 512
STRAIGHT_PIXELS = 16  # a longer edge would bend in another CRS

# Takes the values as stored, and which of them are known.
PixelTest = Callable[[NDArray[Any], Flags], Flags]


def polygons_where(
    test: PixelTest, windows: Sequence[tuple[Raster, Window]], nodata: Sequence[float], crs: CRS
) -> Shapes:
    found = [np.empty(0, dtype=object)]
    for raster, window, stored, known in read_through(
        "Outlining a map's ground", windows, WINDOW_SIDE, nodata
    ):
        if (mask := test(stored, known)).any():
            found.append(_placed(_outlines(mask, window), raster, crs))
    return np.concatenate(found)


def _outlines(mask: Flags, window: Window) -> Shapes:
    """Rows and columns that repeat the one before have no corners, and so are not traced."""
    rows, columns = (_changes(each) for each in (mask, mask.T))
    small = mask[np.ix_(rows[:-1], columns[:-1])]
    traced = rasterio.features.shapes(small.astype(np.uint8), small)
    outlines = np.array([shapely.geometry.shape(outline) for outline, _ in traced], dtype=object)

    def in_the_file(corners: Floats) -> Floats:
        column, row = corners.astype(np.intp).T
        places = columns[column] + window.col_off, rows[row] + window.row_off
        return np.column_stack(places).astype(float)

    return shapely.transform(outlines, in_the_file)


def _changes(mask: Flags) -> Ints:
    """The edges between rows that differ, and the two outer edges."""
    return np.flatnonzero(np.r_[True, (mask[1:] != mask[:-1]).any(axis=1), True])


def _placed(outlines: Shapes, raster: Raster, crs: CRS) -> Shapes:
    if raster.crs != crs:
        outlines = shapely.segmentize(outlines, STRAIGHT_PIXELS)
    placed = shapely.transform(
        outlines, lambda xy: np.column_stack(raster.from_pixels(xy[:, 0], xy[:, 1], crs))
    )
    invalid = ~shapely.is_valid(placed)
    placed[invalid] = shapely.make_valid(placed[invalid], method="structure")
    return placed
