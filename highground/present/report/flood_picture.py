"""A flood map as a PNG of depth classes, on the study's own grid so that nothing is warped."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Row

from highground.background import ahead
from highground.present.report.pictures import data_url, sampled
from highground.present.report.queries import Queries

Bounds = tuple[float, float, float, float]  # west, south, east, north

MOST_PIXELS = 16_000_000  # what a phone's browser will still decode
DEPTH_COLOURS = ("#d9e9f7", "#b4d4ec", "#88badf", "#5c9bcd", "#3773b3")
PERMANENT_COLOUR = "#33475b"
UNKNOWN_COLOUR = "#cfc6b8"
_PERMANENT, _UNKNOWN = len(DEPTH_COLOURS) + 1, len(DEPTH_COLOURS) + 2
_PIXELS_A_QUERY = 2_000_000


@dataclass(frozen=True)
class FloodPicture:
    url: str
    bounds: Bounds
    pixel_m: float
    has_permanent_water: bool
    has_unknown: bool


def depth_breaks(walking_limit_m: float) -> list[float]:
    """The upper ends of the depth classes. The walking limit is always one of them."""
    breaks = [0.3, 0.7, 1.2, 2.0]
    if walking_limit_m:
        breaks[int(np.argmin([abs(each - walking_limit_m) for each in breaks]))] = walking_limit_m
    return breaks


def draw_flood(queries: Queries, flood: Row[Any], around: Bounds) -> FloodPicture:
    """Draw the grid cells that `around` touches, taking every nth pixel if there are too many."""
    cell_m, pixel_m = queries.settings["grid"]["cell_m"], queries.settings["grid"]["pixel_m"]
    side = round(cell_m / pixel_m)
    west, south = (math.floor(edge / cell_m) for edge in around[:2])
    east, north = (math.ceil(edge / cell_m) for edge in around[2:])
    height, width = (north - south) * side, (east - west) * side
    step = math.ceil(math.sqrt(width * height / MOST_PIXELS))
    breaks = np.array([0, *depth_breaks(queries.settings["walking"]["max_depth_m"])], np.float32)

    picture = np.zeros((math.ceil(height / step), math.ceil(width / step)), np.uint8)
    columns_a_query = max(1, _PIXELS_A_QUERY // (height * side))
    strips = (
        queries.ask(
            "flood_tiles",
            flood=flood.flood,
            first_column=first,
            last_column=min(first + columns_a_query, east) - 1,
            first_row=south,
            last_row=north - 1,
        ).all()
        for first in range(west, east, columns_a_query)
    )
    for strip in ahead(strips):
        for tile in strip:
            rows, top = sampled((north - 1 - tile.grid_row) * side, step)
            columns, left = sampled((tile.grid_column - west) * side, step)
            classes = breaks.searchsorted(_pixels(tile.depth, "<f4", side)[rows, columns])
            if tile.permanent:
                classes[_pixels(tile.permanent, "u1", side)[rows, columns] > 0] = _PERMANENT
            picture[top : top + classes.shape[0], left : left + classes.shape[1]] = classes

    size_m = step * pixel_m
    left_m, top_m = west * cell_m, north * cell_m
    bounds = (left_m, top_m - size_m * picture.shape[0], left_m + size_m * picture.shape[1], top_m)
    # Nearly every map has unknown ground beyond its edge. It is drawn only if people live there.
    areas = {"unknown": _UNKNOWN} if flood.people_off_map >= 0.5 else {}
    for kind, colour in (areas | {"water": _PERMANENT}).items():
        if shapes := queries.ask("flood_areas", flood=flood.flood, kind=kind).scalars().all():
            _paint(picture, shapes, colour, (left_m, top_m), size_m)
    has_water, has_unknown = (bool((picture == each).any()) for each in (_PERMANENT, _UNKNOWN))
    url = data_url(picture, (*DEPTH_COLOURS, PERMANENT_COLOUR, UNKNOWN_COLOUR))
    return FloodPicture(url, bounds, size_m, has_water, has_unknown)


def _paint(
    picture: NDArray[np.uint8],
    wkb: Sequence[bytes],
    colour: int,
    corner: tuple[float, float],
    size_m: float,
) -> None:
    import shapely  # these take a moment to load, and many reports need neither
    from rasterio.features import rasterize
    from rasterio.transform import Affine

    place = Affine(size_m, 0, corner[0], 0, -size_m, corner[1])
    rasterize(shapely.from_wkb(wkb), out=picture, transform=place, default_value=colour)


def _pixels(raster: bytes, dtype: str, side: int) -> NDArray[Any]:
    """The pixels end the well-known binary of a raster with one band."""
    start = len(raster) - side * side * np.dtype(dtype).itemsize
    return np.frombuffer(raster, dtype, offset=start).reshape(side, side)
