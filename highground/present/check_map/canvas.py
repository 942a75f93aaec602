"""What the page's script draws, on the study's own grid so that nothing is warped."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from rasterio.enums import MergeAlg
from rasterio.features import rasterize
from rasterio.transform import Affine

from highground.arrays import Floats, Shapes
from highground.inputs.loaded import Bounds
from highground.present.report.flood_picture import data_url
from highground.study.settings import Grid

# `label`, `colour` and perhaps `note`. A line has `weight` and `lines`, and a dot has `radius` and
# `dots`. A mark with neither is a class of its layer's picture.
Mark = dict[str, Any]
# GDAL gives a pixel to both of two polygons if their common edge runs through its centre.
_NUDGE_M = 0.000137
SMALL_PIXELS = 3  # a polygon no wider than this could fall between the pixels' centres


@dataclass(frozen=True)
class Layer:
    """Layers with one `switch` are shown together. Those with one `title` share a legend."""

    switch: str
    title: str
    marks: list[Mark]
    picture: dict[str, Any] | None = None  # url and bounds
    flood: int | None = None  # shown only with this flood map
    notes: list[str] = field(default_factory=list)  # how the drawing differs from the data


def exact(number: float) -> str:
    """A number from a file, with all its digits."""
    return f"{number:,.12g}"


def rounded(number: float) -> str:
    """Whole from 100 up, and to three digits below, so that a little is never written as 0."""
    return f"{number:,.0f}" if abs(number) >= 100 else f"{number:.3g}"


@dataclass(frozen=True)
class Canvas:
    """Square pixels, north row first."""

    west: float
    north: float
    pixel_m: float
    shape: tuple[int, int]

    @classmethod
    def over(cls, bounds: Bounds, pixel_m: float) -> "Canvas":
        """Starts at the north-west corner, and may reach a little beyond the other edges."""
        west, south, east, north = bounds
        rows, columns = (math.ceil(side / pixel_m - 1e-6) for side in (north - south, east - west))
        return cls(west, north, pixel_m, (rows, columns))

    @classmethod
    def of_pixels(cls, bounds: Bounds, grid: Grid, most: int) -> "Canvas":
        """Each pixel is a whole number of the study's pixels across."""
        return cls.over(bounds, grid.pixel_m * math.ceil(_least_m(bounds, most) / grid.pixel_m))

    @classmethod
    def of_cells(cls, bounds: Bounds, grid: Grid, most: int) -> "Canvas":
        """A cell is a whole number of pixels across, or a pixel a whole number of cells."""
        across = min(grid.cell_m / _least_m(bounds, most), grid.pixels_per_cell)
        cells = 1 / math.floor(across) if across >= 1 else math.ceil(1 / across)
        return cls.over(bounds, grid.cell_m * cells)

    @property
    def bounds(self) -> Bounds:
        height_m, width_m = (self.pixel_m * pixels for pixels in self.shape)
        return self.west, self.north - height_m, self.west + width_m, self.north

    @property
    def transform(self) -> Affine:
        """For drawing polygons."""
        west, north = self.west + _NUDGE_M, self.north + _NUDGE_M
        return Affine(self.pixel_m, 0, west, 0, -self.pixel_m, north)

    def mask(self, polygons: Shapes, all_touched: bool = False) -> NDArray[np.uint8]:
        """1 where a pixel's centre is in a polygon, or any part of it if `all_touched`."""
        pixels = np.zeros(self.shape, np.uint8)
        if len(polygons):
            rasterize(polygons, out=pixels, transform=self.transform, all_touched=all_touched)
        return pixels

    def picture(self, classes: NDArray[np.uint8], colours: Sequence[str]) -> dict[str, Any]:
        """As a Layer holds it. Class 0 is transparent."""
        return {"url": data_url(classes, colours), "bounds": self.bounds}

    def layer(
        self, switch: str, pixels: NDArray[np.uint8], mark: Mark, **more: Any
    ) -> Layer | None:
        """A kind of ground in one colour, if there is any."""
        picture = self.picture(pixels, [mark["colour"]]) if pixels.any() else None
        return Layer(switch, "Ground", [mark], picture, **more) if picture else None


def _least_m(bounds: Bounds, most_pixels: int) -> float:
    west, south, east, north = bounds
    return math.sqrt((east - west) * (north - south) / most_pixels)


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
