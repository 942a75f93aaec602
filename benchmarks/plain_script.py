"""From files to a plan with rasterio, SciPy and HiGHS, as a competent analyst would write it.

    python benchmarks/plain_script.py STUDY.toml [--shelters N]

It shares no code with Highground, so it is both the baseline for speed and a second opinion on
results. It reads the generated regions and tests/reference: one flood map in metres, CSV points
with the usual column names or a raster of people, and the method's default numbers. It refuses any
other setting.
"""

import argparse
import json
import sys
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio.raw
import rasterio
import shapely
from pyproj import Transformer
from rasterio.vrt import WarpedVRT
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

CELL_M, PIXEL_M = 500, 10
RADIUS_M, SITE_LINK_M, ROAD_TEST_M = 3000, 250, 150
DEMAND_SHARE = 0.147
SHELTER_M2, SHELTER_COST, BUDGET = 300, 560_000, 7_000_000
EQUAL_WEIGHTS = (0.33, 0.33, 0.33)

UNDERSTOOD = {
    "boundary": {"path", "district"},
    "flood": {"path", "unit"},
    "population": {"path", "people", "wealth"},
    "candidates": {"path"},
    "existing": {"path"},
    "roads": {"path"},
    "plan": {"budget", "shelters", "weights"},
}


# Reading


def read_study(path):
    study = tomllib.loads(path.read_text(encoding="utf-8"))
    for table, keys in study.items():
        if table in ("name", "crs", "generated") or (table, keys) == ("method", "paper"):
            continue
        if not isinstance(keys, dict) or set(keys) - UNDERSTOOD.get(table, set()):
            sys.exit(f"{path}: this script does not understand all of [{table}].")
        if "path" in keys:
            keys["path"] = path.parent / keys["path"]
    if "method" not in study:
        sys.exit(f'{path}: this script follows the paper, so it needs method = "paper".')
    if "crs" not in study or study["flood"].get("unit", "m") != "m":
        sys.exit(f"{path}: this script needs a crs, and depths in metres.")
    return study


def read_shapes(path, crs):
    meta, _, wkb, _ = pyogrio.raw.read(path, columns=[], force_2d=True)
    project = Transformer.from_crs(meta["crs"], crs, always_xy=True).transform
    return shapely.get_parts(shapely.transform(shapely.from_wkb(wkb), project, interleaved=False))


def read_points(path, crs, boundary):
    table = pd.read_csv(path, dtype={"id": str})
    project = Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform
    table["x"], table["y"] = project(table.lon.to_numpy(float), table.lat.to_numpy(float))
    if boundary is not None:
        table = table[shapely.intersects_xy(boundary, table.x, table.y)]
    return table


def read_pixels(path, crs, boundary):
    """A raster's people by area: a row for each pixel's part in each cell, within the boundary."""
    with rasterio.open(path) as file:
        people, place = file.read(1), file.transform
        project = Transformer.from_crs(file.crs, crs, always_xy=True).transform
    row, column = np.nonzero(people > 0)
    down, across = np.indices(np.add(people.shape, 1))
    lattice = np.stack(project(place.c + place.a * across, place.f + place.e * down), axis=-1)
    corners = lattice[row[:, None] + [0, 1, 1, 0], column[:, None] + [0, 0, 1, 1]]
    pixels = shapely.polygons(corners)
    pixel_m2 = shapely.area(pixels)

    low, high = corners.min(axis=1) // CELL_M, corners.max(axis=1) // CELL_M
    steps = np.array([[0, 0], [0, 1], [1, 0], [1, 1]])  # a pixel is smaller than a cell
    pixel, step = np.nonzero((low[:, None] + steps <= high[:, None]).all(axis=2))
    parts, area_m2 = pixels[pixel], pixel_m2[pixel]
    homes = pd.DataFrame((low[pixel] + steps[step] + 0.5) * CELL_M, columns=["x", "y"])
    is_split = (low != high).any(axis=1)[pixel]
    for (x, y), at in homes.groupby(["x", "y"]).indices.items():
        cell, split = np.add([x, y, x, y], np.array([-1, -1, 1, 1]) * CELL_M / 2), at[is_split[at]]
        parts[split] = shapely.clip_by_rect(parts[split], *cell)
        area_m2[split] = shapely.area(parts[split])
        if boundary is not None and not boundary.contains(shapely.box(*cell)):
            edge = at[~shapely.contains(boundary, parts[at])]
            land = shapely.clip_by_rect(boundary, *cell)
            area_m2[edge] = shapely.area(shapely.intersection(parts[edge], land))
    share = area_m2 / pixel_m2[pixel]
    return homes.assign(people=people[row, column][pixel] * share)[area_m2 > 1e-4]


def xy(table):
    return table[["x", "y"]].to_numpy()


class Flood:
    """Depths on the method's pixels, over all `points` and a cell beyond. Dry is 0."""

    def __init__(self, path, crs, points):
        self.west, south = (points.min(axis=0) // CELL_M - 1) * CELL_M
        east, self.north = (points.max(axis=0) // CELL_M + 2) * CELL_M
        grid = {
            "crs": crs,
            "transform": rasterio.Affine(PIXEL_M, 0, self.west, 0, -PIXEL_M, self.north),
            "width": round((east - self.west) / PIXEL_M),
            "height": round((self.north - south) / PIXEL_M),
        }
        with rasterio.open(path) as file, WarpedVRT(file, nodata=0, **grid) as warped:
            self.depth = warped.read(1)
        np.fmax(self.depth, 0, out=self.depth)

    def in_cells(self, centres):
        """Each cell's mean depth over its wet part, and its flooded area."""
        side = CELL_M // PIXEL_M
        row = ((self.north - centres[:, 1]) // CELL_M).astype(int)
        column = ((centres[:, 0] - self.west) // CELL_M).astype(int)
        pixels = self.depth.reshape(len(self.depth) // side, side, -1, side)[row, :, column]
        wet = np.count_nonzero(pixels, axis=(1, 2))
        return pixels.sum(axis=(1, 2), dtype=float) / wet.clip(min=1), wet * PIXEL_M**2

    def in_squares(self, centres, side_m):
        """Each square's mean depth over its wet part, and its flooded share."""
        side = np.broadcast_to(side_m, len(centres))[:, None] / PIXEL_M

        def overlap(offset_m):
            low = offset_m[:, None] / PIXEL_M - side / 2
            index = np.floor(low).astype(int) + np.arange(int(side.max()) + 2)
            return index, (np.minimum(index + 1, low + side) - np.maximum(index, low)).clip(min=0)

        row, height = overlap(self.north - centres[:, 1])
        column, width = overlap(centres[:, 0] - self.west)
        depth = self.depth[row[:, :, None], column[:, None]]
        wet = height[:, :, None] * width[:, None] * (depth > 0)
        area = wet.sum(axis=(1, 2))
        return (wet * depth).sum(axis=(1, 2)) / np.where(area > 0, area, 1), area / side[:, 0] ** 2


# Cells, sites and roads


def make_cells(homes, columns):
    people = homes[columns.get("people", "people")]
    wealth = homes[columns["wealth"]] if "wealth" in columns else 1
    centres = (homes[["x", "y"]] // CELL_M + 0.5) * CELL_M
    cells = centres.assign(people=people, wealth=people * wealth).groupby(["x", "y"]).sum()
    cells = cells[cells.people > 0].reset_index()
    return cells.assign(
        demand=DEMAND_SHARE * cells.people, vulnerability=cells.people / cells.wealth
    )


def make_sites(study, boundary, arcs):
    schools = read_points(study["candidates"]["path"], study["crs"], boundary)
    by_road, _ = arcs.query(shapely.points(xy(schools)), "dwithin", distance=ROAD_TEST_M)
    kinds = [schools.iloc[np.unique(by_road)].assign(new=True, vulnerability=0.1)]
    if "area_m2" not in schools:
        kinds[0]["area_m2"] = SHELTER_M2
    if "existing" in study:
        halls = read_points(study["existing"]["path"], study["crs"], boundary)
        kinds.append(halls.assign(new=False, vulnerability=np.where(halls.age == "new", 0.5, 1)))
    sites = pd.concat(kinds, ignore_index=True)
    return sites.assign(capacity=sites.area_m2 // 3)


def split_roads(lines):
    """Nodes, the two nodes of each arc, and the arcs' lines."""
    points, line = shapely.get_coordinates(shapely.remove_repeated_points(lines), return_index=True)
    _, place, uses = np.unique(points.view(complex)[:, 0], return_inverse=True, return_counts=True)
    first, last = np.diff(line, prepend=-1) != 0, np.diff(line, append=-1) != 0
    is_node = first | last | (uses[place] > 1)
    start, end = np.flatnonzero(is_node & ~last), np.flatnonzero(is_node & ~first)
    vertices = np.sort(np.concatenate([np.flatnonzero(~last), end]))
    arc = np.repeat(np.arange(len(start)), end - start + 1)
    stops = np.column_stack([start, end]).ravel()
    _, example, ends = np.unique(place[stops], return_index=True, return_inverse=True)
    arcs = shapely.linestrings(points[vertices], indices=arc)
    return points[stops[example]], ends.reshape(-1, 2), shapely.STRtree(arcs)


# Walking times


def hours(length_m, depth_a, depth_b):
    """Infinite where the water stops a walker at both ends."""
    speeds = [np.maximum(0, 3.3861 - 1.2446 * depth) for depth in (depth_a, depth_b)]
    mean_kmh = (speeds[0] + speeds[1]) / 2
    return np.divide(
        length_m / 1000, mean_kmh, out=np.full(len(length_m), np.inf), where=mean_kmh > 0
    )


def within(points, others, distance_m):
    near = KDTree(points).sparse_distance_matrix(KDTree(others), distance_m, output_type="ndarray")
    return near["i"], near["j"], near["v"]


def site_links(sites, nodes, ends, arcs):
    """Site, node and length. A site with no node near joins both ends of its nearest arc."""
    site, node, length_m = within(xy(sites), nodes, SITE_LINK_M)
    lonely = np.setdiff1d(np.arange(len(sites)), site)
    points = shapely.points(xy(sites)[lonely])
    (found, arc), offset_m = arcs.query_nearest(
        points, max_distance=SITE_LINK_M, return_distance=True, all_matches=False
    )
    along_m = shapely.line_locate_point(arcs.geometries[arc], points[found])
    rest_m = shapely.length(arcs.geometries[arc]) - along_m
    return (
        np.concatenate([site, lonely[found], lonely[found]]),
        np.concatenate([node, *ends[arc].T]),
        np.concatenate([length_m, along_m + offset_m, rest_m + offset_m]),
    )


def walking_times(cells, sites, nodes, ends, arcs, flood):
    """One row a pair that has a path: cell, site and hours."""
    node_depth, _ = flood.in_squares(nodes, 5)
    arc_hours = hours(shapely.length(arcs.geometries), *node_depth[ends].T)
    site, node, length_m = site_links(sites, nodes, ends, arcs)
    link_hours = hours(length_m, sites.depth.to_numpy()[site], node_depth[node])
    # Searches start at the sites, so each site's links point away from it.
    edges = pd.DataFrame(
        {
            "tail": np.concatenate([ends[:, 0], ends[:, 1], len(nodes) + site]),
            "head": np.concatenate([ends[:, 1], ends[:, 0], node]),
            "hours": np.concatenate([arc_hours, arc_hours, link_hours]),
        }
    )
    edges = edges[np.isfinite(edges.hours)].groupby(["tail", "head"], as_index=False).min()
    size = len(nodes) + len(sites)
    roads = sparse.csr_array((edges.hours, (edges["tail"], edges["head"])), shape=(size, size))

    cell, node, length_m = within(xy(cells), nodes, RADIUS_M)
    link_hours = hours(length_m, cells.depth.to_numpy()[cell], node_depth[node])
    cell_links = sparse.csr_array((link_hours, (cell, node)), shape=(len(cells), size))
    linked = np.flatnonzero(np.diff(cell_links.indptr))

    pairs = []
    for site, near in enumerate(KDTree(xy(cells)[linked]).query_ball_point(xy(sites), RADIUS_M)):
        to_site = dijkstra(roads, indices=len(nodes) + site)
        links = cell_links[linked[near]]
        least = np.minimum.reduceat(links.data + to_site[links.indices], links.indptr[:-1])
        pairs.append((linked[near], np.full(len(near), site), least))
    cell, site, least = map(np.concatenate, zip(*pairs, strict=True))
    return pd.DataFrame({"cell": cell, "site": site, "hours": least})[np.isfinite(least)]


# Risk and the models


def normalise(values):
    values = np.asarray(values, dtype=float)
    q1, q3 = np.percentile(values, [25, 75])
    upper = q3 + 1.5 * (q3 - q1)
    if q1 == q3 and (values > q3).any():
        low, high = np.percentile(values[values > q3], [25, 75])
        upper = high + 1.5 * (high - low)
    clamped = values.clip(q1 - 1.5 * (q3 - q1), upper)
    return (clamped - clamped.min()) / (np.ptp(clamped) or 1)


def solve(pairs, sites, demand, cell_risk, weights, shelters=None):
    """Model 1, or Model 3 if `shelters` is None. Returns the objective, and the pairs in use."""
    must_fill = shelters is not None and weights[0] == 0
    cost = weights[2] * pairs.risk - weights[0] * cell_risk[pairs.cell]
    pairs = pairs.assign(cost=cost, demand=demand[pairs.cell])
    pairs = pairs[(pairs.demand > 1e-9) & (must_fill | (pairs.cost < 0))]
    if pairs.empty:
        return 0.0, pairs.assign(people=0.0)
    used, site = np.unique(pairs.site, return_inverse=True)
    capacity, site_risk = sites.capacity.to_numpy(float)[used], sites.risk.to_numpy()[used]

    # The variables are x, a share of a cell for each pair, then y, one for each site.
    x, y = np.arange(len(pairs)), len(pairs) + np.arange(len(used))
    width = len(x) + len(y)
    load = sparse.csr_array((pairs.demand, (site, x)), shape=(len(y), width))
    places = sparse.csr_array((capacity, (y - len(x), y)), shape=(len(y), width))
    shares = sparse.csr_array((np.ones(len(x)), (pairs.cell, x)), shape=(len(demand), width))
    is_y = np.arange(width) >= len(x)
    rows = [
        LinearConstraint(load - places, 0 if must_fill else -np.inf, 0),
        LinearConstraint(shares, ub=1),
    ]
    if shelters is not None:
        rows.append(LinearConstraint(is_y * 1.0, shelters if must_fill else 0, shelters))
    result = milp(
        np.concatenate([pairs.cost * pairs.demand, weights[1] * site_risk * capacity]),
        constraints=rows,
        integrality=is_y,
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": 1e-9},
    )
    if not result.success:
        sys.exit(result.message)
    pairs = pairs.assign(people=pairs.demand * result.x[x])
    return result.fun, pairs[pairs.people > 1e-7]


def measure(study):
    """The cells, sites and pairs of a study, with their risks."""
    crs, boundary = study["crs"], None
    if "boundary" in study:
        boundary = shapely.union_all(read_shapes(study["boundary"]["path"], crs))
        shapely.prepare(boundary)
    nodes, ends, arcs = split_roads(read_shapes(study["roads"]["path"], crs))
    population = study["population"]
    read_people = read_pixels if population["path"].suffix == ".tif" else read_points
    cells = make_cells(read_people(population["path"], crs, boundary), population)
    sites = make_sites(study, boundary, arcs)

    flood = Flood(study["flood"]["path"], crs, np.concatenate([xy(cells), xy(sites), nodes]))
    cells["depth"], cells["flooded_m2"] = flood.in_cells(xy(cells))
    cells["gross"] = cells.depth * cells.vulnerability * cells.flooded_m2
    sites["depth"], sites["share"] = flood.in_squares(xy(sites), np.ceil(np.sqrt(sites.area_m2)))
    site_risk = sites.depth * sites.vulnerability * sites.share * sites.area_m2
    sites["risk"] = site_risk.groupby(sites.new).transform(normalise)

    pairs = walking_times(cells, sites, nodes, ends, arcs, flood)
    pairs["new"] = sites.new.to_numpy()[pairs.site]
    pairs["risk"] = pairs.hours.groupby(pairs.new).transform(normalise)
    return cells, sites, pairs


def plan(cells, sites, pairs, weights, shelters):
    """The method's order of work, and its indicators."""

    def people_by_cell(sent):
        return np.bincount(sent.cell, sent.people, len(cells))

    def mean(values, by):
        return np.average(values, weights=by) if len(values) else None

    demand, gross_risk = cells.demand.to_numpy(), normalise(cells.gross)
    to_new, to_existing = pairs[pairs.new], pairs[~pairs.new]
    _, covered = solve(to_existing, sites, demand, gross_risk, EQUAL_WEIGHTS)
    cell_risk = normalise(cells.gross * (1 - people_by_cell(covered) / demand).round(9))
    objective, sent = solve(to_new, sites, demand, cell_risk, weights, shelters)
    _, rest = solve(to_existing, sites, demand - people_by_cell(sent), gross_risk, weights)
    built = sites.iloc[sent.site.unique()]
    return {
        "objective": objective,
        "sites": sorted(built.id),
        "pr": mean(cell_risk[sent.cell], sent.people),
        "sr": mean(built.risk, built.capacity),
        "er": mean(sent.risk, sent.people),
        "people_new": sent.people.sum(),
        "people_existing": rest.people.sum(),
        "covered_pct": 100 * (sent.people.sum() + rest.people.sum()) / demand.sum(),
        "cells": len(cells),
        "pairs": len(pairs),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("study", type=Path)
    parser.add_argument("--shelters", type=int, help="how many to build, in place of the budget")
    arguments = parser.parse_args()
    study = read_study(arguments.study)
    settings = study.get("plan", {})
    shelters = arguments.shelters
    if shelters is None:  # all shelters cost the same, so a budget is a count
        shelters = settings.get("shelters", settings.get("budget", BUDGET) // SHELTER_COST)
    print(json.dumps(plan(*measure(study), settings.get("weights", EQUAL_WEIGHTS), shelters)))


if __name__ == "__main__":
    main()
