"""Raster files, read a window at a time."""

import math
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import rasterio
import shapely
from numpy.typing import ArrayLike, NDArray
from pyproj import CRS
from rasterio.enums import ColorInterp, MaskFlags
from rasterio.errors import RasterioError
from rasterio.windows import Window
from shapely.geometry.base import BaseGeometry

from highground.errors import InputError
from highground.inputs import limits
from highground.inputs.findings import Findings
from highground.inputs.formats.datasets import Dataset, datasets
from highground.inputs.loaded import Bounds
from highground.inputs.projection import (
    WGS84,
    crs_name,
    parse_crs,
    project,
    project_box,
    transformer,
)
from highground.study.layers import FloodLayer, PopulationLayer, WaterLayer, WealthLayer
from highground.wording import counted

Floats = NDArray[np.float64]
CACHE_BYTES = 200 << 20  # GDAL would otherwise keep a twentieth of the machine's memory
FILES_OPEN = 16


@dataclass(frozen=True)
class Raster:
    """One band of one file."""

    dataset: Dataset
    band: int
    crs: CRS
    transform: Any  # from column and row to x and y
    width: int
    height: int
    nodata: float | None
    scale: float
    offset: float
    unit: str
    is_whole: bool  # can hold only whole numbers
    has_mask: bool

    @property
    def box(self) -> Bounds:
        """Where it lies, in degrees."""
        x, y = _apply(self.transform, [0, self.width] * 2, [0, 0, self.height, self.height])
        return project_box((x.min(), y.min(), x.max(), y.max()), self.crs, WGS84)

    @property
    def whole(self) -> Window:
        """All its pixels."""
        return Window(0, 0, self.width, self.height)

    def to_pixels(self, x: Floats, y: Floats, crs: CRS) -> tuple[Floats, Floats]:
        """The columns and rows, with their fractions, of points in `crs`."""
        if crs != self.crs:
            x, y = transformer(crs, self.crs).transform(x, y)
        return _apply(~self.transform, x, y)

    def from_pixels(self, column: Floats, row: Floats, crs: CRS) -> tuple[Floats, Floats]:
        """The reverse of `to_pixels`."""
        x, y = _apply(self.transform, column, row)
        return (x, y) if crs == self.crs else transformer(self.crs, crs).transform(x, y)

    def window_over(self, bounds: Bounds, crs: CRS) -> Window | None:
        """The pixels that `bounds` may touch, if any."""
        west, south, east, north = project_box(bounds, crs, self.crs)
        if not math.isfinite(west):
            return None
        column, row = _apply(~self.transform, [west, east] * 2, [south, south, north, north])
        left, top = math.floor(column.min()) - 1, math.floor(row.min()) - 1
        width, height = math.ceil(column.max()) + 1 - left, math.ceil(row.max()) + 1 - top
        return self.clip(Window(left, top, width, height))

    def clip(self, window: Window) -> Window | None:
        """The part of `window` that the file has."""
        (top, bottom), (left, right) = window.toranges()
        top, left = max(top, 0), max(left, 0)
        height, width = min(bottom, self.height) - top, min(right, self.width) - left
        return Window(left, top, width, height) if height > 0 and width > 0 else None

    def outline(self, window: Window, crs: CRS) -> BaseGeometry:
        """The edge of a window, which may curve in `crs`."""
        (top, bottom), (left, right) = window.toranges()
        step = max(window.width, window.height) / (1 if crs == self.crs else 200)
        edge = shapely.segmentize(shapely.box(left, top, right, bottom), step)
        placed = shapely.Polygon(
            np.column_stack(_apply(self.transform, *shapely.get_coordinates(edge).T))
        )
        return project(placed, self.crs, crs)


def _apply(affine: Any, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
    a, b, c, d, e, f = affine[:6]
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    return a * x + b * y + c, d * x + e * y + f


class WindowReader:
    """Reads windows, keeping the last few files open. One for each pass, as GDAL's are unshared."""

    def __init__(self) -> None:
        self._files: dict[Dataset, Any] = {}

    def __enter__(self) -> "WindowReader":
        return self

    def __exit__(self, *_: object) -> None:
        while self._files:
            self._files.popitem()[1].close()

    def read(
        self, raster: Raster, window: Window, nodata: Sequence[float]
    ) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        """The values as stored, and which of them are known."""
        try:
            with rasterio.Env(GDAL_CACHEMAX=CACHE_BYTES):
                file = self._files.pop(raster.dataset, None) or _open(raster.dataset)
                self._files[raster.dataset] = file
                if len(self._files) > FILES_OPEN:
                    self._files.pop(next(iter(self._files))).close()
                stored = file.read(raster.band, window=window)
                known = np.isfinite(stored)
                if raster.has_mask:
                    known &= file.read_masks(raster.band, window=window) > 0
        except RasterioError as error:
            raise raster.dataset.unreadable(error.__cause__ or error) from None
        codes = [*nodata] if raster.nodata is None else [*nodata, raster.nodata]
        return stored, known & ~is_code(stored, codes)


def is_code(stored: NDArray[Any], codes: Sequence[float]) -> NDArray[np.bool_]:
    """Which values are among `codes`. One like -3.4e38 is seldom typed to its last digit."""
    found = np.zeros(stored.shape, dtype=bool)
    for code in codes:
        if abs(code) > 1e30:
            found |= stored > 1e30 if code > 0 else stored < -1e30
        else:
            found |= stored == code
    return found


def split(window: Window, side: int) -> Iterator[Window]:
    """Squares that cover a window, row by row."""
    (top, bottom), (left, right) = window.toranges()
    for row in range(top, bottom, side):
        for column in range(left, right, side):
            yield Window(column, row, min(side, right - column), min(side, bottom - row))


def windows_over(
    rasters: Sequence[Raster], bounds: Bounds, crs: CRS
) -> list[tuple[Raster, Window]]:
    """The files that reach into `bounds`, each with the part of it that does."""
    found = [(raster, window) for raster in rasters if (window := raster.window_over(bounds, crs))]
    limits.PIXELS.enforce(
        sum(window.width * window.height for _, window in found),
        f"Over the region, {rasters[0].dataset.name} has",
        "Use a coarser map, or a smaller [boundary].",
    )
    return found


def open_rasters(
    layer: FloodLayer | PopulationLayer | WaterLayer | WealthLayer, findings: Findings
) -> list[Raster]:
    """A layer's raster, or its tiles. Empty if the layer is not a raster."""
    found = datasets(layer, findings.key)
    if not found or not found[0].is_raster:
        return []
    for key in ("where", "tags", "people", "wealth", "join", "value", "depth", "width"):
        if getattr(layer, key, None):
            raise InputError(
                f"{found[0].name} is a raster, and has no columns. Remove {findings.key} {key}."
            )
    rasters = [_describe(dataset, layer.band, layer.crs, findings.key) for dataset in found]
    first = rasters[0]
    more = f", and {counted(len(rasters) - 1, 'more tile')}" if len(rasters) > 1 else ""
    findings.note(f"{first.dataset.name}: {first.width:,} by {first.height:,} pixels{more}")
    findings.note(f"CRS {crs_name(first.crs)}")
    if (first.scale, first.offset) != (1, 0):
        findings.note(f"values times {first.scale:g}, plus {first.offset:g}, as the file says")
    return rasters


def _open(dataset: Dataset) -> Any:
    with warnings.catch_warnings(action="ignore"):
        return rasterio.open(dataset.gdal_path)


def _describe(dataset: Dataset, band: int | None, crs: str | None, key: str) -> Raster:
    try:
        file = _open(dataset)
    except RasterioError as error:
        unknown = "not recognized" in str(error)
        raise dataset.unreadable("its format is not known" if unknown else error) from None
    with file:
        if not band and ColorInterp.red in file.colorinterp:
            raise InputError(
                f"{dataset.name} is a coloured picture of a map, not its values. "
                f"Name a raster of values in {key} path."
            )
        bands = sum(colour != ColorInterp.alpha for colour in file.colorinterp)
        if (band or 1) > bands or (bands > 1 and not band):
            raise InputError(
                f"{dataset.name} has {counted(bands, 'band')}. Name one with {key} band."
            )
        if file.transform.is_identity or file.transform.is_degenerate:
            raise InputError(
                f"{dataset.name} does not say where it is. "
                "Put its world file beside it, or export it as a GeoTIFF."
            )
        system = parse_crs(crs, key) if crs else CRS(file.crs.to_wkt()) if file.crs else None
        if system is None or not (system.is_geographic or system.is_projected):
            raise InputError(f'{dataset.name} has no CRS. Give it, as in {key} crs = "EPSG:32618".')
        at = (band or 1) - 1
        scale, offset = file.scales[at], file.offsets[at]
        return Raster(
            dataset=dataset,
            band=at + 1,
            crs=system,
            transform=file.transform,
            width=file.width,
            height=file.height,
            nodata=file.nodatavals[at],
            scale=scale,
            offset=offset,
            unit=(file.units[at] or "").strip(),
            is_whole="int" in file.dtypes[at] and (scale, offset) == (1, 0),
            has_mask=MaskFlags.per_dataset in file.mask_flag_enums[at],
        )
