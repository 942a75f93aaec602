"""A flood map as a PNG of depth classes, on the study's own grid so that nothing is warped."""

import io
import math
from collections.abc import Sequence
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from sqlalchemy import Row

from highground.arrays import Flags, Heights
from highground.background import ahead
from highground.present.report.assets import as_text
from highground.present.report.queries import Queries

Bounds = tuple[float, float, float, float]  # west, south, east, north

MOST_PIXELS = 16_000_000  # what a phone's browser will still decode
DEPTH_COLOURS = ("#d9e9f7", "#b4d4ec", "#88badf", "#5c9bcd", "#3773b3")
PERMANENT_COLOUR = "#33475b"
UNKNOWN_COLOUR = "#cfc6b8"
_PERMANENT, _UNKNOWN = len(DEPTH_COLOURS) + 1, len(DEPTH_COLOURS) + 2
_PIXELS_A_QUERY = 2_000_000


class FloodPicture(NamedTuple):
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


def paint_tile(
    picture: NDArray[np.uint8],
    breaks: list[float],
    depth_m: Heights,
    permanent: Flags | None,
    corner: tuple[int, int],
    step: int,
) -> None:
    """`corner` is the tile's row and column in the study's pixels, of which every nth is taken."""
    first = (step // 2 - np.array(corner)) % step
    taken, (top, left) = np.s_[first[0] :: step, first[1] :: step], (first + corner) // step
    classes = np.array([0, *breaks], np.float32).searchsorted(depth_m[taken])
    if permanent is not None:
        classes[permanent.reshape(depth_m.shape)[taken]] = _PERMANENT
    place = picture[top : top + classes.shape[0], left : left + classes.shape[1]]
    place[:] = classes[: place.shape[0], : place.shape[1]]


def draw_flood(queries: Queries, flood: Row[Any], around: Bounds) -> FloodPicture:
    """Draw the grid cells that `around` touches, taking every nth pixel if there are too many."""
    cell_m, pixel_m = queries.settings["grid"]["cell_m"], queries.settings["grid"]["pixel_m"]
    side = round(cell_m / pixel_m)
    west, south = (math.floor(edge / cell_m) for edge in around[:2])
    east, north = (math.ceil(edge / cell_m) for edge in around[2:])
    height, width = (north - south) * side, (east - west) * side
    step = math.ceil(math.sqrt(width * height / MOST_PIXELS))
    breaks = depth_breaks(queries.settings["walking"]["max_depth_m"])

    picture = np.zeros((math.ceil(height / step), math.ceil(width / step)), np.uint8)
    columns_a_query = max(1, _PIXELS_A_QUERY // (height * side))
    ask = partial(
        queries.ask, "flood_tiles", flood=flood.flood, first_row=south, last_row=north - 1
    )
    strips = (
        ask(first_column=first, last_column=min(first + columns_a_query, east) - 1).all()
        for first in range(west, east, columns_a_query)
    )
    for tile in chain.from_iterable(ahead(strips)):
        # The pixels end the well-known binary of a raster with one band.
        depth_m = np.frombuffer(tile.depth[-4 * side**2 :], "<f4").reshape(side, side)
        water = tile.permanent and np.frombuffer(tile.permanent[-(side**2) :], "u1") > 0
        at = (north - 1 - tile.grid_row) * side, (tile.grid_column - west) * side
        paint_tile(picture, breaks, depth_m, water, at, step)

    size_m = step * pixel_m
    left_m, top_m = west * cell_m, north * cell_m
    bounds = (left_m, top_m - size_m * picture.shape[0], left_m + size_m * picture.shape[1], top_m)
    # Nearly every map has unknown ground beyond its edge. It is drawn only if people live there.
    areas = {"unknown": _UNKNOWN} if flood.people_off_map >= 0.5 else {}
    for kind, colour in (areas | {"water": _PERMANENT}).items():
        if shapes := queries.ask("flood_areas", flood=flood.flood, kind=kind).scalars().all():
            import shapely  # these take a moment to load, and many reports need neither
            from rasterio import Affine, features

            place = Affine(size_m, 0, left_m, 0, -size_m, top_m)
            features.rasterize(
                shapely.from_wkb(shapes), out=picture, transform=place, default_value=colour
            )
    has_water, has_unknown = (bool((picture == each).any()) for each in (_PERMANENT, _UNKNOWN))
    url = data_url(picture, (*DEPTH_COLOURS, PERMANENT_COLOUR, UNKNOWN_COLOUR))
    return FloodPicture(url, bounds, size_m, has_water, has_unknown)


def data_url(classes: NDArray[np.uint8], colours: Sequence[str]) -> str:
    """A PNG in which class 0 is transparent, and class 1 has the first colour."""
    image = Image.fromarray(classes)
    image.putpalette(bytes.fromhex("".join(("#ffffff", *colours)).replace("#", "")))
    png = io.BytesIO()
    image.save(png, "PNG", transparency=0)
    return f"data:image/png;base64,{as_text(png.getvalue())}"
