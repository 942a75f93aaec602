import math
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import pairwise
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

from highground.arrays import Flags, Floats
from highground.errors import InputError
from highground.inputs import limits
from highground.inputs.findings import Findings
from highground.inputs.formats.datasets import Dataset, datasets
from highground.inputs.formats.raster_files import (
    band_dimensions,
    choose_variable,
    names_of,
    open_file,
)
from highground.inputs.loaded import Bounds
from highground.inputs.longitudes import full_turn, nearest_to, side_by_side
from highground.inputs.projection import (
    WGS84,
    crs_name,
    is_cut,
    is_usable,
    parse_crs,
    project,
    project_box,
    project_xy,
)
from highground.study.layers import FloodLayer, HomesLayer, PopulationLayer, WaterLayer, WealthLayer
from highground.wording import counted, listed

RasterLayer = FloodLayer | HomesLayer | PopulationLayer | WaterLayer | WealthLayer
Values = tuple[NDArray[Any], Flags]  # as stored, and which of them are known
CACHE_BYTES = 200 << 20  # GDAL would otherwise keep a twentieth of the machine's memory
FILES_OPEN = 16


@dataclass(frozen=True)
class Raster:
    """One band of one file, or the peak of its time steps."""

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
    box: Bounds  # where it lies, in degrees
    centre_x: float  # in its own CRS. Longitudes are written as near to this as they can be.
    names: tuple[str, ...] = ()  # what the file calls the band
    alpha_band: int | None = None
    has_palette: bool = False
    later_bands: tuple[int, ...] = ()  # the other time steps

    @property
    def whole(self) -> Window:
        return Window(0, 0, self.width, self.height)

    def to_pixels(self, x: Floats, y: Floats, crs: CRS) -> tuple[Floats, Floats]:
        """The columns and rows, with their fractions, of points in `crs`."""
        if crs != self.crs:
            x, y = project_xy(x, y, crs, self.crs)
        return _apply(~self.transform, nearest_to(x, self.centre_x, full_turn(self.crs)), y)

    def from_pixels(self, column: Floats, row: Floats, crs: CRS) -> tuple[Floats, Floats]:
        x, y = _apply(self.transform, column, row)
        return (x, y) if crs == self.crs else project_xy(x, y, self.crs, crs)

    def parts_over(self, bounds: Bounds, crs: CRS) -> list[tuple["Raster", Window]]:
        """The pixels that `bounds` may touch. A map of the world may have some at each end."""
        west, south, east, north = project_box(bounds, crs, self.crs)
        if not math.isfinite(west):
            return []
        turn, once_round, shifts = full_turn(self.crs), self, [0.0]
        if turn:
            middle = (west + east) / 2
            nearest = turn * round((self.centre_x - middle) / turn)
            shifts = [nearest - turn, nearest, nearest + turn]
            if self.transform.b == 0:  # its last column may repeat its first
                columns = math.ceil(turn / abs(self.transform.a) - 0.5)
                once_round = replace(self, width=min(self.width, columns))
        parts = [
            (replace(once_round, centre_x=(west + east) / 2 + shift), window)
            for shift in shifts
            if (window := once_round._window((west + shift, south, east + shift, north)))
        ]
        if parts and not turn and is_cut(bounds, crs, self.crs):
            raise InputError(
                f"{self.dataset.name} is in {self.crs.name}, whose edge runs through the region. "
                "Use the same map in longitude and latitude, or in the region's UTM zone."
            )
        return parts

    def _window(self, box: Bounds) -> Window | None:
        west, south, east, north = box
        column, row = _apply(~self.transform, [west, east] * 2, [south, south, north, north])
        left, top = math.floor(column.min()) - 1, math.floor(row.min()) - 1
        width, height = math.ceil(column.max()) + 1 - left, math.ceil(row.max()) + 1 - top
        return self.clip(Window(left, top, width, height))

    def clip(self, window: Window) -> Window | None:
        (top, bottom), (left, right) = window.toranges()
        top, left = max(top, 0), max(left, 0)
        height, width = min(bottom, self.height) - top, min(right, self.width) - left
        return Window(left, top, width, height) if height > 0 and width > 0 else None

    def outline(self, window: Window, crs: CRS) -> BaseGeometry:
        """The edge of a window, which may curve in `crs`."""
        (top, bottom), (left, right) = window.toranges()
        step = max(window.width, window.height) / (1 if crs == self.crs else 200)
        edge = shapely.segmentize(shapely.box(left, top, right, bottom), step)
        placed = np.column_stack(_apply(self.transform, *shapely.get_coordinates(edge).T))
        return project(shapely.Polygon(placed), self.crs, crs)


Windows = Sequence[tuple[Raster, Window]]  # the wanted part of each file


def _apply(affine: Any, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
    a, b, c, d, e, f = affine[:6]
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    return a * x + b * y + c, d * x + e * y + f


class WindowReader:
    """Reads windows, keeping the last few files open. One for each pass, as GDAL's are unshared."""

    def __init__(self) -> None:
        self._files: dict[Dataset, Any] = {}

    def close(self) -> None:
        while self._files:
            self._files.popitem()[1].close()

    def read(self, raster: Raster, window: Window, nodata: Sequence[float]) -> Values:
        try:
            with rasterio.Env(GDAL_CACHEMAX=CACHE_BYTES):
                file = self._files.pop(raster.dataset, None) or open_file(raster.dataset)
                self._files[raster.dataset] = file
                if len(self._files) > FILES_OPEN:
                    self._files.pop(next(iter(self._files))).close()
                stored, known = _read_band(file, raster, raster.band, window, nodata)
                exceeds = np.greater if raster.scale > 0 else np.less
                for band in raster.later_bands:
                    later, is_known = _read_band(file, raster, band, window, nodata)
                    np.copyto(stored, later, where=is_known & (~known | exceeds(later, stored)))
                    known |= is_known
        except RasterioError as error:
            raise raster.dataset.unreadable(error.__cause__ or error) from None
        return stored, known


def _read_band(
    file: Any, raster: Raster, band: int, window: Window, nodata: Sequence[float]
) -> Values:
    stored = file.read(band, window=window)
    known = np.isfinite(stored)
    if raster.has_mask:
        known &= file.read_masks(band, window=window) > 0
    if raster.alpha_band:  # GDAL's mask heeds it only for bytes, and only without a nodata value
        known &= file.read(raster.alpha_band, window=window) > 0
    codes = [*nodata] if raster.nodata is None else [*nodata, raster.nodata]
    return stored, known & ~is_code(stored, codes)


def is_code(stored: NDArray[Any], codes: Sequence[float]) -> Flags:
    """Which values are among `codes`. One like -3.4e38 is seldom typed to its last digit."""
    found = np.zeros(stored.shape, dtype=bool)
    for code in codes:
        if abs(code) > 1e30:
            found |= stored > 1e30 if code > 0 else stored < -1e30
        else:
            found |= stored == code
    return found


def split(window: Window, side: int) -> Iterator[Window]:
    (top, bottom), (left, right) = window.toranges()
    for row in range(top, bottom, side):
        for column in range(left, right, side):
            yield Window(column, row, min(side, right - column), min(side, bottom - row))


def windows_over(rasters: Sequence[Raster], bounds: Bounds, crs: CRS) -> Windows:
    """The files that reach into `bounds`, each with the part of it that does."""
    found = [part for raster in rasters for part in raster.parts_over(bounds, crs)]
    limits.PIXELS.enforce(
        sum(window.width * window.height for _, window in found),
        f"Over the region, {rasters[0].dataset.name} has",
        "Use a coarser map, or a smaller [boundary].",
    )
    return found


def open_rasters(layer: RasterLayer, findings: Findings) -> list[Raster]:
    """A layer's raster, or its tiles. Empty if the layer is not a raster."""
    found = datasets(layer, findings.key)
    if not found or not found[0].is_raster:
        return []
    for key in ("where", "tags", "people", "wealth", "join", "value", "depth", "width"):
        if getattr(layer, key, None):
            fix = f"Remove {findings.key} {key}."
            raise InputError(f"{found[0].name} is a raster, and has no columns. {fix}")
    is_flood = isinstance(layer, FloodLayer)
    rasters = [_describe(choose_variable(d, is_flood, findings), layer, findings) for d in found]
    boxes = side_by_side([raster.box for raster in rasters]).tolist()
    rasters = [replace(each, box=tuple(box)) for each, box in zip(rasters, boxes, strict=True)]
    first = rasters[0]
    more = f", and {counted(len(rasters) - 1, 'more tile')}" if len(rasters) > 1 else ""
    findings.note(f"{first.dataset.name}: {first.width:,} by {first.height:,} pixels{more}")
    findings.note(f"CRS {crs_name(first.crs)}")
    if (first.scale, first.offset) != (1, 0):
        findings.note(f"values times {first.scale:g}, plus {first.offset:g}, as the file says")
    return rasters


def _describe(dataset: Dataset, layer: RasterLayer, findings: Findings) -> Raster:
    key = findings.key
    with closing(open_file(dataset)) as file:
        is_alpha = [colour == ColorInterp.alpha for colour in file.colorinterp]
        named = [(name or "").casefold() == "alpha" for name in file.descriptions]
        alphas = [n for n in file.indexes if is_alpha[n - 1] or (n > 1 and named[n - 1])]
        band, *later_bands = _choose_bands(file, dataset.name, alphas, layer, findings)
        if file.transform.is_identity or file.transform.is_degenerate:
            fix = "Put its world file beside it, or export it as a GeoTIFF."
            if file.driver == "netCDF":
                fix = "A mesh, or a rotated or uneven grid, is not read. Export it as a GeoTIFF."
            raise InputError(f"{dataset.name} does not say where it is. {fix}")
        x, y = _apply(file.transform, [0, file.width] * 2, [0, 0, file.height, file.height])
        own = CRS(file.crs.to_wkt()) if file.crs and not layer.crs else None
        crs = parse_crs(layer.crs, key) if layer.crs else own
        if not is_usable(crs):
            in_degrees = np.abs(x).max() <= 361 and np.abs(y).max() <= 91
            example = '"EPSG:4326" for longitude and latitude' if in_degrees else '"EPSG:32618"'
            raise InputError(f"{dataset.name} has no CRS. Give it, as in {key} crs = {example}.")
        at = band - 1
        scale, offset = file.scales[at], file.offsets[at]
        return Raster(
            dataset=dataset,
            band=band,
            crs=crs,
            transform=file.transform,
            width=file.width,
            height=file.height,
            nodata=file.nodatavals[at],
            scale=scale,
            offset=offset,
            unit=(file.units[at] or "").strip(),
            is_whole="int" in file.dtypes[at] and (scale, offset) == (1, 0),
            has_mask=MaskFlags.per_dataset in file.mask_flag_enums[at],
            box=project_box((x.min(), y.min(), x.max(), y.max()), crs, WGS84),
            centre_x=float(x.mean()),
            names=names_of(file, band),
            alpha_band=alphas[0] if alphas else None,
            has_palette=file.colorinterp[at] == ColorInterp.palette,
            later_bands=tuple(later_bands),
        )


def _choose_bands(
    file: Any, name: str, alphas: list[int], layer: RasterLayer, findings: Findings
) -> list[int]:
    """One band, or all the time steps of a flood."""
    key = findings.key
    if not layer.band and ColorInterp.red in file.colorinterp:
        raise InputError(
            f"{name} is a coloured picture of a map, not its values. "
            f"Name a raster of values in {key} path."
        )
    bands = [band for band in file.indexes if band not in alphas]
    if len(bands) == 1 and not layer.band:
        return bands
    dimensions = band_dimensions(file)
    are_times = len(bands) > 1 and list(dimensions.values()) == [True]
    if layer.band and layer.band in bands:
        if are_times:
            findings.note(f"only time step {layer.band} of {len(bands):,}, as band says")
        return [layer.band]
    if are_times and not layer.band and isinstance(layer, FloodLayer) and _rise(layer):
        findings.note(f"the peak of {counted(len(bands), 'time step')}, at each pixel")
        return bands
    what = f", one for each {' and '.join(dimensions)}" if dimensions else ""
    steps = ("/".join(file.tags(b).get(f"NETCDF_DIM_{d}", "") for d in dimensions) for b in bands)
    labels = [step or file.descriptions[b - 1] for b, step in zip(bands, steps, strict=True)]
    if len(bands) > 1 and all(labels):
        what += f": {listed(f'{b} is {label}' for b, label in zip(bands, labels, strict=True))}"
    raise InputError(f"{name} has {counted(len(bands), 'band')}{what}. Name one with {key} band.")


def _rise(layer: FloodLayer) -> bool:
    """Whether a greater value is always deeper water, so that the greatest is the peak."""
    try:
        by_code = sorted((float(code), depth) for code, depth in (layer.classes or {}).items())
    except ValueError:
        return False
    return all(one[1] <= other[1] for one, other in pairwise(by_code))
