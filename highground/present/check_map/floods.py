"""Depths, unknown ground and permanent water, in the classes and colours of the report."""

from itertools import pairwise

import numpy as np

from highground.arrays import Shapes
from highground.inputs.loaded import FloodMap
from highground.present.check_map.canvas import Canvas, Layer, Mark
from highground.present.report.flood_picture import (
    DEPTH_COLOURS,
    PERMANENT_COLOUR,
    depth_breaks,
    paint_tile,
)
from highground.study import Study
from highground.wording import amount

_WITH_DEPTH = len(DEPTH_COLOURS) + 1
_HATCH_COLOUR = "#857a68"  # unknown ground is hatched, so that the people on it can be seen


def depth_layer(flood: FloodMap, number: int, canvas: Canvas, study: Study) -> Layer:
    """One tile at a time. A canvas of larger pixels takes the study's pixel at each centre."""
    side, step = study.grid.pixels_per_cell, round(canvas.pixel_m / study.grid.pixel_m)
    west, north = (round(edge / study.grid.cell_m) for edge in (canvas.west, canvas.north))
    breaks = depth_breaks(study.walking.max_depth_m)
    picture = np.zeros(canvas.shape, np.uint8)
    for tile in flood.tiles():
        if tile.column >= west and tile.row < north:
            corner = (north - 1 - tile.row) * side, (tile.column - west) * side
            paint_tile(picture, breaks, tile.depth_m, tile.permanent, corner, step)

    labels = [
        f"Up to {breaks[0]:g} m",
        *(f"{low:g} to {high:g} m" for low, high in pairwise(breaks)),
        f"Over {breaks[-1]:g} m",
    ]
    classes = zip(labels, DEPTH_COLOURS, strict=True)
    marks: list[Mark] = [{"label": label, "colour": colour} for label, colour in classes]
    if (picture == _WITH_DEPTH).any():
        marks.append({"label": "Permanent water with a depth", "colour": PERMANENT_COLOUR})
    notes = []
    if step > 1:
        notes.append(
            f"Floods and water are drawn with pixels of {amount(canvas.pixel_m)} m. The plan uses "
            f"pixels of {amount(study.grid.pixel_m)} m."
        )
    colours = (*DEPTH_COLOURS, PERMANENT_COLOUR)
    return Layer("flood", "Flood depth", marks, canvas.picture(picture, colours), number, notes)


def unknown_layer(unknown: Shapes, number: int, canvas: Canvas) -> Layer | None:
    mark = {"label": "Flood depth unknown", "colour": _HATCH_COLOUR, "is_hatched": True}
    return canvas.layer("unknown", canvas.mask(unknown), mark, flood=number)


def water_layer(water: Shapes, canvas: Canvas, study: Study) -> Layer | None:
    """With large pixels, a river is drawn too wide, as it would else break into dots."""
    pixels = canvas.mask(water, all_touched=canvas.pixel_m > study.grid.pixel_m)
    return canvas.layer("water", pixels, {"label": "Permanent water", "colour": PERMANENT_COLOUR})
