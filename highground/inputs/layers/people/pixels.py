"""A raster of people or wealth, as one polygon a pixel."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from typing import NamedTuple

import numpy as np
import shapely
from pyproj import CRS
from shapely.geometry.base import BaseGeometry

from highground.arrays import Flags, Floats, Ints, Shapes
from highground.inputs.formats.rasters import Raster, WindowReader, Windows, split

WINDOW_SIDE = 400


class Pixels(NamedTuple):
    """The pixels of one window that have a value."""

    raster: Raster
    outline: BaseGeometry
    rows: Ints
    columns: Ints
    values: Floats

    def only(self, keep: Flags) -> "Pixels":
        return self._replace(
            rows=self.rows[keep], columns=self.columns[keep], values=self.values[keep]
        )

    def polygons(self, crs: CRS) -> Shapes:
        if not len(self.values):
            return np.empty(0, dtype=object)
        # Up to four pixels share a corner, which is projected only once.
        top, left, width = self.rows.min(), self.columns.min(), np.ptp(self.columns) + 2
        first = (self.rows - top) * width + self.columns - left
        corners = first[:, None] + np.array([0, width, width + 1, 1, 0])
        used = np.flatnonzero(np.bincount(corners.ravel()))
        row, column = np.divmod(used, width)
        xy = np.empty((used[-1] + 1, 2))
        at = (left + column).astype(float), (top + row).astype(float)
        xy[used] = np.column_stack(self.raster.from_pixels(*at, crs))
        rings = np.arange(0, corners.size + 1, 5), np.arange(len(corners) + 1)
        return shapely.from_ragged_array(shapely.GeometryType.POLYGON, xy[corners.ravel()], rings)

    def centres_in(self, area: BaseGeometry, crs: CRS) -> Flags:
        columns, rows = self.columns.astype(float) + 0.5, self.rows.astype(float) + 0.5
        x, y = self.raster.from_pixels(columns, rows, crs)
        return np.asarray(shapely.contains_xy(area, x, y))

    def naming(self, which: Flags) -> str:
        """The file, and the first of some pixels with its value."""
        at = int(which.argmax())
        return (
            f"{self.raster.dataset.name}, pixel row {self.rows[at]}, column {self.columns[at]}: "
            f"the value is {self.values[at]:g}"
        )


class PixelSource(NamedTuple):
    """The windows of a raster's files that are wanted."""

    windows: Windows
    crs: CRS
    nodata: Sequence[float]

    def touching(self, area: BaseGeometry) -> Iterator[Pixels]:
        """Stream the windows that reach into `area`."""
        shapely.prepare(area)
        with closing(WindowReader()) as reader:
            for raster, whole in self.windows:
                for window in split(whole, WINDOW_SIDE):
                    outline = raster.outline(window, self.crs)
                    if not area.intersects(outline):
                        continue
                    stored, known = reader.read(raster, window, self.nodata)
                    rows, columns = np.nonzero(known)
                    values = stored[known].astype(float) * raster.scale + raster.offset
                    if len(values):
                        rows, columns = rows + window.row_off, columns + window.col_off
                        yield Pixels(raster, outline, rows, columns, values)
