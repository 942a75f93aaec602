"""Where roads meet rivers: short bridges and fords, and the water that is too large to ford."""

from itertools import pairwise

import numpy as np
import pandas as pd
import shapely
from numpy.random import Generator

from highground.arrays import Floats, Shapes
from highground.demo.rivers import Rivers

FORDABLE_KM2 = 15
FORD_SHARE = {"primary": 0.0, "tertiary": 0.15, "track": 0.6}
SHORTEST_PIECE_M = 5.0
RIVER_M = 24.0
SEA_M = 3000.0
DRY_M = 3.0  # beside each road and building


def find_crossings(lines: Shapes, rivers: Rivers) -> pd.DataFrame:
    """One row a crossing: the `line`, its stretch from `start_m` to `end_m`, and `fordable`."""
    line, reach = rivers.lines.query(lines, predicate="intersects")
    meetings = shapely.intersection(lines[line], rivers.lines.geometries[reach])
    points, meeting = shapely.get_coordinates(meetings, return_index=True)
    line, reach = line[meeting], reach[meeting]
    at_m = shapely.line_locate_point(lines[line], shapely.points(points))
    half_span_m = rivers.valley_half_width_m[reach, 0].clip(25, 70)
    spans = pd.DataFrame({"line": line, "start_m": at_m - half_span_m, "end_m": at_m + half_span_m})
    spans["fordable"] = rivers.catchment_km2[reach, 0] < FORDABLE_KM2
    return spans.sort_values(["line", "start_m"])


def build_bridges(rng: Generator, roads: pd.DataFrame, rivers: Rivers) -> pd.DataFrame:
    """The same roads, split at their crossings, with `bridge` or `ford` set to "yes" on those."""
    lines, highways = roads["geometry"].to_numpy(), roads["highway"].to_numpy()
    spans: dict[int, list[float]] = {}
    crossings = find_crossings(lines, rivers)
    fordable = crossings.groupby("line")["fordable"].all()
    for line, start_m, end_m, _ in crossings.itertuples(index=False):
        cuts = spans.setdefault(line, [])
        if cuts and start_m < cuts[-1] + SHORTEST_PIECE_M:
            cuts[-1] = max(cuts[-1], end_m)
        else:
            cuts += [start_m, end_m]

    rows = []
    for line, cuts in spans.items():
        is_ford = fordable[line] and rng.random() < FORD_SHARE.get(highways[line], 0)
        kind = "ford" if is_ford else "bridge"
        for number, piece in enumerate(_cut(shapely.get_coordinates(lines[line]), cuts)):
            if piece is not None:
                tag = {kind: "yes"} if number % 2 else {}
                rows.append({"geometry": piece, "highway": highways[line], **tag})
    pieces = pd.DataFrame(rows, columns=["geometry", "highway", "bridge", "ford"])
    return pd.concat([roads.drop(index=list(spans)), pieces], ignore_index=True)


def _cut(points: Floats, cuts_m: list[float]) -> list[shapely.LineString | None]:
    """The pieces between the cuts. A cut at or past an end leaves None for the piece outside it."""
    along_m = np.append(0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum())
    stops_m = np.array([0, *cuts_m, along_m[-1]])
    stops_m[stops_m > along_m[-1] - SHORTEST_PIECE_M] = along_m[-1]
    stops_m[:-1][stops_m[:-1] < SHORTEST_PIECE_M] = 0
    stops = np.column_stack([np.interp(stops_m, along_m, axis) for axis in points.T])
    return [
        shapely.LineString(
            np.vstack([stops[n], points[(along_m > start) & (along_m < end)], stops[n + 1]])
        )
        if end > start
        else None
        for n, (start, end) in enumerate(pairwise(stops_m))
    ]


def make_water(
    land: shapely.Polygon, rivers: Rivers, roads: pd.DataFrame, buildings: Floats
) -> pd.DataFrame:
    """A row for each polygon. Roads and buildings were drawn first, so the water gives way."""
    large = rivers.lines.geometries[rivers.catchment_km2[:, 0] >= FORDABLE_KM2]
    river = shapely.union_all(shapely.buffer(large, RIVER_M / 2, quad_segs=2)) & land
    sea = land.buffer(SEA_M, quad_segs=2) - land
    on_ground = roads["geometry"][roads["bridge"].isna()]
    standing = np.concatenate([on_ground, shapely.points(buildings)])
    tree, rows = shapely.STRtree(standing), []
    for name, water in (("river", river), ("sea", sea)):
        near = standing[tree.query(water, "dwithin", distance=DRY_M)]
        rest = water - shapely.union_all(shapely.buffer(near, DRY_M, quad_segs=2))
        rows += [(name, part) for part in shapely.get_parts(rest) if part.area > 0]
    return pd.DataFrame(rows, columns=["water", "geometry"])
