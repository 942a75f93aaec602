"""Spread amounts over a canvas, a batch of points and polygons at a time."""

import numpy as np
import shapely
from rasterio.enums import MergeAlg
from rasterio.features import rasterize

from highground.arrays import Floats, Shapes
from highground.present.check_map.canvas import Canvas

SMALL_PIXELS = 3  # a polygon no wider than this could fall between the pixels' centres


class Density:
    def __init__(self, canvas: Canvas, cell_m: float) -> None:
        self._canvas = canvas
        self.cells = Canvas.over(canvas.bounds, max(cell_m, canvas.pixel_m))
        self._of_polygons = np.zeros(canvas.shape)
        self._of_points = np.zeros(self.cells.shape)

    def add(self, shapes: Shapes, amounts: Floats) -> None:
        """A polygon's amount is spread over it, and a point's over its grid cell."""
        area_m2, boxes = shapely.area(shapes), shapely.bounds(shapes)
        is_point = area_m2 == 0
        widest_m = (boxes[:, 2:] - boxes[:, :2]).max(axis=1)
        is_large = ~is_point & (widest_m > SMALL_PIXELS * self._canvas.pixel_m)
        is_small = ~is_point & ~is_large
        self._add_points(boxes[is_point, :2], amounts[is_point])
        self._add_boxes(boxes[is_small], amounts[is_small])
        if is_large.any():
            rasterize(
                zip(shapes[is_large], amounts[is_large] / area_m2[is_large], strict=True),
                out=self._of_polygons,
                transform=self._canvas.transform,
                merge_alg=MergeAlg.add,
            )

    def per_m2(self) -> Floats:
        across = round(self.cells.pixel_m / self._canvas.pixel_m)
        rows, columns = (np.arange(pixels) // across for pixels in self._canvas.shape)
        return self._of_polygons + self._of_points[np.ix_(rows, columns)]

    def _add_points(self, xy: Floats, amounts: Floats) -> None:
        cells = self.cells
        # A point on a line of the grid belongs to the cell that is north or east of it.
        rows = np.ceil((cells.north - xy[:, 1]) / cells.pixel_m) - 1
        columns = np.floor((xy[:, 0] - cells.west) / cells.pixel_m)
        _add_at(self._of_points, rows, columns, amounts / cells.pixel_m**2)

    def _add_boxes(self, boxes: Floats, amounts: Floats) -> None:
        """Each pixel gets the share of the box that lies in it."""
        canvas = self._canvas
        top, bottom = (canvas.north - boxes[:, [3, 1]].T) / canvas.pixel_m
        left, right = (boxes[:, [0, 2]].T - canvas.west) / canvas.pixel_m
        across = _shares(left, right)
        for rows, row_share in _shares(top, bottom):
            for columns, column_share in across:
                per_m2 = amounts * row_share * column_share / canvas.pixel_m**2
                _add_at(self._of_polygons, rows, columns, per_m2)


def _shares(start: Floats, stop: Floats) -> list[tuple[Floats, Floats]]:
    """Along one axis: the pixels that each box may reach, and its share in them."""
    pixels = [np.floor(start) + step for step in range(SMALL_PIXELS + 1)]
    return [
        (at, (np.minimum(stop, at + 1) - np.maximum(start, at)).clip(0) / (stop - start))
        for at in pixels
    ]


def _add_at(pixels: Floats, rows: Floats, columns: Floats, values: Floats) -> None:
    height, width = pixels.shape
    fits = (rows >= 0) & (rows < height) & (columns >= 0) & (columns < width)
    np.add.at(pixels, (rows[fits].astype(int), columns[fits].astype(int)), values[fits])
