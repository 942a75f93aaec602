"""Where a study is: its region, its CRS, and the rectangle of cells that holds everything."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from highground.errors import InputError
from highground.inputs.findings import Findings
from highground.inputs.formats.features import SWAPPED
from highground.inputs.formats.rasters import Raster
from highground.inputs.layers.boundary import districts_of, read_boundary
from highground.inputs.layers.flood.maps import OpenedMap
from highground.inputs.layers.people.census import Census
from highground.inputs.layers.people.layer import population_box
from highground.inputs.loaded import Bounds
from highground.inputs.projection import box_round, project, working_crs
from highground.inputs.region import Region, box_of, enforce_grid_limits, overlaps, refuse_strays
from highground.study import Study


def bounded_region(
    study: Study, named: CRS | None, maps: Iterable[OpenedMap], findings: Findings
) -> tuple[Region, pd.DataFrame] | None:
    if study.boundary is None:
        return None
    features = read_boundary(study.boundary, findings.about("[boundary]"))
    crs = _choose_crs(box_of(features), features.file, "[boundary]", named, maps)
    districts = districts_of(features, crs)
    region = Region(crs, shapely.union_all(np.asarray(districts["geometry"])), True, features.file)
    enforce_grid_limits(region.around(0), study.grid, region.file)
    return region, districts


def populated_region(
    census: Census | list[Raster], study: Study, named: CRS | None, maps: Iterable[OpenedMap]
) -> Region:
    if isinstance(census, Census):
        refuse_strays(census.features)
    file = census.features.file if isinstance(census, Census) else census[0].dataset.name
    crs = _choose_crs(population_box(census), file, "[population]", named, maps)
    if isinstance(census, Census):
        box = shapely.total_bounds(project(census.features.geometry, census.features.crs, crs))
    else:
        box = shapely.total_bounds([raster.outline(raster.whole, crs) for raster in census])
    # A margin, so that a single point makes an area, and no pixel's corner falls outside.
    region = Region(crs, shapely.box(*(box + np.array([-1, -1, 1, 1]))), False, file)
    enforce_grid_limits(region.around(0), study.grid, file)
    return region


def _choose_crs(
    box: Bounds, file: str, key: str, named: CRS | None, maps: Iterable[OpenedMap]
) -> CRS:
    """If the layer that gives the region is swapped, every other would be blamed in its place."""
    boxes = [flood.box for flood in maps]
    west, south, east, north = box
    if not overlaps(boxes, box).any() and overlaps(boxes, (south, west, north, east)).any():
        raise InputError(f"{file} does not overlap the flood map. {SWAPPED.format(key=key)}")
    return working_crs(named, box, file)


def grid_bounds(
    region: Region, sites: pd.DataFrame, arcs: pd.DataFrame | None, spread_m: float, study: Study
) -> Bounds:
    """The whole cells that hold the region, all its people, every footprint and every road."""
    outward = np.array([-1, -1, 1, 1])
    by_capacity = sites["capacity"] * study.shelters.m2_per_person
    usual_m2 = max([study.shelters.area_m2, *(design.area_m2 for design in study.design)])
    area_m2 = np.fmax(sites["area_m2"].fillna(by_capacity).to_numpy(float), usual_m2)
    footprints = shapely.bounds(np.asarray(sites["geometry"])) + np.outer(area_m2**0.5, outward)
    boxes = [region.around(spread_m / 2), *footprints]
    if arcs is not None:
        roads = shapely.total_bounds(np.asarray(arcs["geometry"]))
        boxes.append(roads + study.walking.node_square_m * outward)
    cell_m = study.grid.cell_m
    cells = np.floor(np.divide(box_round(boxes), cell_m)) + (outward > 0)
    west, south, east, north = cells * cell_m
    return float(west), float(south), float(east), float(north)
