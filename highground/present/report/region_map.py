"""What the map shows of the region, whatever the plan: floods, roads, districts, cells, sites."""

import math
from dataclasses import dataclass
from typing import Any

from highground.present.report.flood_picture import Bounds, FloodPicture, draw_flood
from highground.present.report.packing import as_text, pack
from highground.present.report.queries import Queries
from highground.service.results import Rows

MOST_ROAD_SECTIONS = 150_000
_FINEST_SHARE = 1 / 25_000  # of the region's diagonal: smaller bends of a line are left out
_SKETCH_SHARE = 1 / 1_000  # the same, for the small maps that cannot be zoomed


@dataclass(frozen=True)
class RegionMap:
    """Coordinates are metres in the study's CRS. `data` goes to the page's scripts."""

    frame: Bounds
    tolerance_m: float
    pictures: list[FloodPicture]  # in the order of the floods
    outlines: Rows
    road_sections: int
    road_sections_drawn: int
    data: dict[str, Any]


def read_region_map(queries: Queries) -> RegionMap:
    edges = queries.ask("frame").one()
    region = (edges.west, edges.south, edges.east, edges.north)
    diagonal_m = math.dist(region[:2], region[2:])
    tolerance_m = math.ceil(diagonal_m * _FINEST_SHARE)
    # A walk may leave the region, so the water around it matters too.
    around = _widened(region, queries.settings["walking"]["radius_m"] / 2)
    outlines = queries.ask(
        "outlines", tolerance_m=tolerance_m, sketch_tolerance_m=diagonal_m * _SKETCH_SHARE
    ).all()
    roads = queries.ask("roads", tolerance_m=tolerance_m, most=MOST_ROAD_SECTIONS).one()
    floods = [
        {
            "name": flood.flood,
            "edge": as_text(
                queries.ask("flood_edge", flood=flood.flood, tolerance_m=tolerance_m).scalar()
            ),
            "cells": pack(queries.ask("cells_in_flood", flood=flood.flood).all()),
            "sites": pack(queries.ask("sites_in_flood", flood=flood.flood).all()),
        }
        for flood in queries.floods
    ]
    return RegionMap(
        frame=_widened(region, diagonal_m / 80),
        tolerance_m=tolerance_m,
        pictures=[draw_flood(queries, flood, around) for flood in queries.floods],
        outlines=outlines,
        road_sections=roads.sections,
        road_sections_drawn=min(roads.sections, MOST_ROAD_SECTIONS),
        data={
            "districts": pack(outlines, without=("path",)),
            "roads": as_text(roads.roads),
            "bridges": as_text(roads.bridges),
            "cells": pack(queries.ask("cells").all()),
            "sites": pack(queries.ask("sites").all()),
            "floods": floods,
        },
    )


def _widened(bounds: Bounds, by_m: float) -> Bounds:
    west, south, east, north = bounds
    return west - by_m, south - by_m, east + by_m, north + by_m
