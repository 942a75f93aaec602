"""Depths, unknown ground and permanent water, in the classes and colours of the report."""

from itertools import pairwise

import numpy as np

from highground.arrays import Shapes
from highground.inputs.loaded import FloodMap
from highground.present.check_map.canvas import Canvas
from highground.present.check_map.marks import Layer, Mark
from highground.present.report.flood_picture import DEPTH_COLOURS, PERMANENT_COLOUR, depth_breaks
from highground.present.report.pictures import sampled
from highground.study import Study
from highground.wording import amount

_WITH_DEPTH = len(DEPTH_COLOURS) + 1
_GROUND = "Ground"
_HATCH_COLOUR = "#857a68"  # unknown ground is hatched, so that the people on it can be seen


def depth_layer(flood: FloodMap, number: int, canvas: Canvas, study: Study) -> Layer:
    """One tile at a time. A canvas of larger pixels takes the study's pixel at each centre."""
    side, step = study.grid.pixels_per_cell, round(canvas.pixel_m / study.grid.pixel_m)
    west, north = (round(edge / study.grid.cell_m) for edge in (canvas.west, canvas.north))
    breaks = depth_breaks(study.walking.max_depth_m)
    edges = np.array([0, *breaks], np.float32)
    picture = np.zeros(canvas.shape, np.uint8)
    for tile in flood.tiles():
        if tile.column < west or tile.row >= north:
            continue
        rows, top = sampled((north - 1 - tile.row) * side, step)
        columns, left = sampled((tile.column - west) * side, step)
        classes = edges.searchsorted(tile.depth_m[rows, columns])
        if tile.permanent is not None:
            classes[tile.permanent[rows, columns]] = _WITH_DEPTH
        place = picture[top : top + classes.shape[0], left : left + classes.shape[1]]
        place[:] = classes[: place.shape[0], : place.shape[1]]

    labels = [
        f"Up to {breaks[0]:g} m",
        *(f"{low:g} to {high:g} m" for low, high in pairwise(breaks)),
        f"Over {breaks[-1]:g} m",
    ]
    marks: list[Mark] = [
        {"label": label, "colour": colour}
        for label, colour in zip(labels, DEPTH_COLOURS, strict=True)
    ]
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
    pixels = canvas.mask(unknown)
    if not pixels.any():
        return None
    mark = {"label": "Flood depth unknown", "colour": _HATCH_COLOUR, "is_hatched": True}
    return Layer("unknown", _GROUND, [mark], canvas.picture(pixels, [_HATCH_COLOUR]), number)


def water_layer(water: Shapes, canvas: Canvas, study: Study) -> Layer | None:
    """With large pixels, a river is drawn too wide, as it would else break into dots."""
    pixels = canvas.mask(water, all_touched=canvas.pixel_m > study.grid.pixel_m)
    if not pixels.any():
        return None
    mark = {"label": "Permanent water", "colour": PERMANENT_COLOUR}
    return Layer("water", _GROUND, [mark], canvas.picture(pixels, [PERMANENT_COLOUR]))
