"""What the map shows: the region, and each stored plan. Plans share their routes, to save bytes."""

import math
from collections import defaultdict
from functools import partial
from typing import Any, NamedTuple

from sqlalchemy import Row

from highground.present.report.assets import as_runs, as_text, pack
from highground.present.report.flood_picture import Bounds, FloodPicture, draw_flood
from highground.present.report.queries import Queries
from highground.service.results import Rows

MOST_ROAD_SECTIONS = 150_000
_FINEST_SHARE = 1 / 25_000  # of the region's diagonal: smaller bends of a line are left out
_SKETCH_SHARE = 1 / 1_000  # the same, for the small maps that cannot be zoomed
MOST_PLANS = 120
MOST_ROUTES = 50_000
_MOST_ASSIGNMENTS = 200_000  # about 3 MB
_CELLS_AN_ASSIGNMENT = 8  # so many cells' reasons weigh as much as one assignment
_KEY = ("run_id", "flood")


class RegionMap(NamedTuple):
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
    ask = partial(queries.ask, tolerance_m=tolerance_m)
    outlines = ask("outlines", sketch_tolerance_m=diagonal_m * _SKETCH_SHARE).all()
    roads = ask("roads", most=MOST_ROAD_SECTIONS).one()
    floods = [
        {
            "name": flood.flood,
            "edge": as_text(ask("flood_edge", flood=flood.flood).scalar()),
            "cells": pack(ask("cells_in_flood", flood=flood.flood).all()),
            "sites": pack(ask("sites_in_flood", flood=flood.flood).all()),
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
            "cells": pack(ask("cells").all()),
            "sites": pack(ask("sites").all()),
            "floods": floods,
        },
    )


def _widened(bounds: Bounds, by_m: float) -> Bounds:
    west, south, east, north = bounds
    return west - by_m, south - by_m, east + by_m, north + by_m


class PlanMaps(NamedTuple):
    """The plans that fit in the page. The other fields go to the page's scripts."""

    plans: Rows
    outcomes: dict[int, list[dict[str, Any]]]  # by run, in the order of the floods
    routes: dict[str, Any]
    routes_straight: int  # how many are drawn as straight lines


def read_plan_maps(queries: Queries, wanted: Rows, tolerance_m: float) -> PlanMaps:
    """Read as many of the wanted plans as fit, and always the first."""
    cells = sum(flood.cells for flood in queries.floods)
    weight = queries.snapshot.assignments + cells / _CELLS_AN_ASSIGNMENT
    plans = wanted[: max(1, min(MOST_PLANS, int(_MOST_ASSIGNMENTS / weight)))]
    run_ids = [plan.run_id for plan in plans]

    def read(name: str) -> dict[tuple[int, str], list[Row[Any]]]:
        rows = defaultdict(list)
        for row in queries.ask(f"plan_{name}", run_ids=run_ids).all():
            rows[row.run_id, row.flood].append(row)
        return rows

    names = ("figures", "sites", "assignments", "unserved", "unused")
    figures, sites, assignments, unserved, unused = map(read, names)

    def outcome(key: tuple[int, str]) -> dict[str, Any]:
        return {
            "figures": dict(figures[key][0]._mapping),
            "shelters": pack(sites[key], without=_KEY),
            "walks": pack(assignments[key], without=_KEY),
            "unserved": [
                {"reason": row.reason, "people": row.people, "ids": as_runs(row.cells)}
                for row in unserved[key]
            ],
            "unused": [{"reason": row.reason, "ids": as_runs(row.sites)} for row in unused[key]],
        }

    routes = queries.ask("routes", run_ids=run_ids, tolerance_m=tolerance_m, most=MOST_ROUTES).all()
    outcomes = {run: [outcome((run, flood.flood)) for flood in queries.floods] for run in run_ids}
    return PlanMaps(plans, outcomes, pack(routes), max(0, len(routes) - MOST_ROUTES))
