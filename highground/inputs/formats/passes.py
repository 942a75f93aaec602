"""Passes over rasters of any size, a square at a time: for all values, a sample, or outlines."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from typing import Any

import numpy as np
import rasterio.features
import shapely
import shapely.geometry
from numpy.typing import NDArray
from pyproj import CRS
from rasterio.windows import Window

from highground.arrays import Flags, Floats, Ints, Shapes
from highground.background import ahead
from highground.events import progress
from highground.inputs.formats.rasters import Raster, Values, WindowReader, Windows, split

Square = tuple[Raster, Window, NDArray[Any], Flags]
WINDOW_SIDE = 512
STRAIGHT_PIXELS = 16  # a longer edge would bend in another CRS

# Takes the values as stored, and which of them are known.
PixelTest = Callable[[NDArray[Any], Flags], Flags]


def read_through(
    work: str, windows: Windows, side: int, nodata: Sequence[float]
) -> Iterator[Square]:
    """Each square, with its values as stored and which are known. `work` names the progress bar."""
    squares = [(raster, square) for raster, whole in windows for square in split(whole, side)]
    with closing(WindowReader()) as reader, progress(work, len(squares)) as under_way:
        read = ((*square, *reader.read(*square, nodata)) for square in squares)
        for done, square in enumerate(ahead(read), 1):
            yield square
            under_way.reach(done)


def sampled(raster: Raster, most: int, nodata: Sequence[float] = ()) -> Iterator[Values]:
    """Some squares, spread over the raster."""
    squares = list(split(raster.whole, WINDOW_SIDE))
    with closing(WindowReader()) as reader:
        for square in squares[:: len(squares) // most + 1]:
            yield reader.read(raster, square, nodata)


def polygons_where(test: PixelTest, windows: Windows, nodata: Sequence[float], crs: CRS) -> Shapes:
    found = [np.empty(0, dtype=object)]
    squares = read_through("Outlining a map's ground", windows, WINDOW_SIDE, nodata)
    for raster, window, stored, known in squares:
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
