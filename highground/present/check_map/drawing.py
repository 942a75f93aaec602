"""Turn every layer that was read into something that the page can draw."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from highground.arrays import Shapes
from highground.inputs.examination import ReadSoFar
from highground.inputs.findings import Findings, flood_key
from highground.inputs.layers.people.wealth import kind_of
from highground.inputs.layers.water.unknown import unknown_ground
from highground.inputs.loaded import Bounds, FloodMap
from highground.inputs.patches import Patches
from highground.inputs.projection import box_round
from highground.inputs.region import Region
from highground.present.check_map.canvas import Canvas, Layer, Mark
from highground.present.check_map.people import homes_layer, people_layers, wealth_layers
from highground.present.check_map.shapes import district_names, outlines, road_layers, site_layers
from highground.present.report.flood_picture import (
    DEPTH_COLOURS,
    MOST_PIXELS,
    PERMANENT_COLOUR,
    depth_breaks,
    paint_tile,
)
from highground.study import Study
from highground.wording import amount

MOST_FLOOD_PIXELS = MOST_PIXELS // 2  # a phone shows three such pictures at once
MOST_PEOPLE_PIXELS = 1_000_000
_FINEST_SHARE = 1 / 25_000  # of the region's diagonal: smaller bends of a line are left out
_OUTWARD = np.array([-1, -1, 1, 1])
_WITH_DEPTH = len(DEPTH_COLOURS) + 1
_HATCH_COLOUR = "#857a68"  # unknown ground is hatched, so that the people on it can be seen


@dataclass(frozen=True)
class Drawing:
    """Coordinates are metres in the study's CRS."""

    frame: Bounds  # what is in view at first
    pictured: Bounds  # what the pictures cover
    outline: str | None  # of the boundary
    districts: list[dict[str, Any]]
    floods: list[str]  # the maps' titles
    first_flood: int
    layers: list[Layer]
    notes: list[str]


def draw(study: Study, read: ReadSoFar, region: Region, findings: Findings) -> Drawing:
    """A file that fails only now, when all of it is read, adds a problem to `findings`."""
    frame, pictured = _extents(study, read, region)
    tolerance_m = math.ceil(math.dist(frame[:2], frame[2:]) * _FINEST_SHARE)
    layers = [
        *_people_and_wealth(study, read, region, pictured, findings),
        *_floods_and_water(study, read, pictured, findings),
    ]
    if read.roads:
        layers += road_layers(*read.roads, tolerance_m)
    if read.sites is not None:
        layers += site_layers(read.sites, study.currency)
    outline, names = None, []
    if region.has_boundary and read.districts is not None:
        outline = outlines(np.array([region.area]), tolerance_m)
        names = district_names(read.districts)
        label = "Boundary and districts" if names else "Boundary"
        lines = outlines(read.districts["geometry"].to_numpy(), tolerance_m)
        mark = {"label": label, "colour": "#1f2933", "weight": 1, "dash": "6 2 1 2", "lines": lines}
        layers.append(Layer("boundary", "Ground", [mark]))

    notes = list(dict.fromkeys(note for layer in layers for note in layer.notes))
    if read.homes and read.population:
        notes.append("People are drawn after they were put on homes.")
    if read.water and read.is_water_applied:
        notes.append(
            "People are drawn after they were moved off permanent water, and roads after they "
            "were closed at it. This can cut the roads into more pieces than their file has."
        )
    if tolerance_m > 1:
        notes.append(f"Lines are simplified by up to {tolerance_m} m.")
    keys, design = list(read.maps), (study.design_flood, False)
    floods = [f"{name}, for walking" if is_walking else name for name, is_walking in keys]
    first_flood = keys.index(design) if design in keys else 0
    return Drawing(frame, pictured, outline, names, floods, first_flood, layers, notes)


def not_drawn(study: Study, read: ReadSoFar) -> list[str]:
    """The tables of the study that a problem keeps off the map."""
    kinds = set() if read.sites is None else set(read.sites["kind"])
    is_missing = {
        "[population]": not read.population,
        "[homes]": study.homes and not read.homes,
        "[wealth]": study.wealth and not read.wealth,
        "[candidates]": "candidate" not in kinds,
        "[existing]": study.existing and "existing" not in kinds,
        "[roads]": not read.roads,
        "[water]": study.water and read.water is None,
    }
    floods = []
    for flood in study.flood:
        key = flood_key(flood.name, len(study.flood))
        if (flood.name, False) not in read.maps:
            floods.append(key)
        if flood.walking_map and (flood.name, True) not in read.maps:
            floods.append(f"{key} walking_path")
    return [*floods, *(key for key, missing in is_missing.items() if missing)]


def _extents(study: Study, read: ReadSoFar, region: Region) -> tuple[Bounds, Bounds]:
    """The region with its sites, and the whole cells of that and of the ground around it."""
    boxes = [region.around(0)]
    if read.sites is not None:
        inside = read.sites.loc[read.sites["is_inside"].astype(bool), "geometry"]
        boxes += shapely.bounds(inside.to_numpy()).tolist()
    focus, cell_m = np.array(box_round(boxes)), study.grid.cell_m
    around = (focus + _OUTWARD * study.walking.radius_m / 2) / cell_m
    cells = np.r_[np.floor(around[:2]), np.ceil(around[2:])] * cell_m
    if read.bounds:  # no flood map was read beyond these
        cells = cells.clip(np.tile(read.bounds[:2], 2), np.tile(read.bounds[2:], 2))
    margin_m = max(math.dist(focus[:2], focus[2:]) / 80, 0 if region.has_boundary else cell_m / 2)
    return tuple((focus + _OUTWARD * margin_m).tolist()), tuple(cells.tolist())


def _people_and_wealth(
    study: Study, read: ReadSoFar, region: Region, pictured: Bounds, findings: Findings
) -> list[Layer]:
    canvas, cell_m = Canvas.of_cells(pictured, study.grid, MOST_PEOPLE_PIXELS), study.grid.cell_m
    layers, wealth = [], read.wealth
    if read.population:
        layers += findings.attempt(people_layers, read.population, canvas, region, cell_m) or []
        if not wealth and (column := study.population.wealth):
            wealth = read.population, kind_of(study.population.wealth_kind, column)
    if read.homes and (homes := findings.attempt(homes_layer, read.homes, canvas)):
        layers.append(homes)
    if wealth:
        layers += findings.attempt(wealth_layers, *wealth, canvas, cell_m) or []
    return layers


def _floods_and_water(
    study: Study, read: ReadSoFar, pictured: Bounds, findings: Findings
) -> list[Layer]:
    canvas = Canvas.of_pixels(pictured, study.grid, MOST_FLOOD_PIXELS)
    water = read.water or Patches([])
    layers = []
    for number, flood in enumerate(read.maps.values()):
        unknown = flood.unknown if read.is_water_applied else unknown_ground(flood, water, pictured)
        layers.append(findings.attempt(depth_layer, flood, number, canvas, study))
        layers.append(unknown_layer(unknown, number, canvas))
    layers.append(water_layer(water.polygons, canvas, study))
    return [layer for layer in layers if layer]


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
