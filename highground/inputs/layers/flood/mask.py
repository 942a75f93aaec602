"""Ground where a flood map's own maker says that its depths cannot be trusted."""

from dataclasses import replace
from functools import partial

import numpy as np

from highground.errors import InputError
from highground.inputs.findings import Findings
from highground.inputs.formats.masks import polygons_where
from highground.inputs.formats.rasters import open_rasters, windows_over
from highground.inputs.layers.flood.without_water import without_water
from highground.inputs.loaded import Bounds, FloodMap
from highground.inputs.patches import Patches
from highground.inputs.region import Region
from highground.study.layers import FloodLayer
from highground.study.settings import Grid


def masked(
    flood: FloodMap,
    mask: FloodLayer,
    findings: Findings,
    region: Region,
    bounds: Bounds,
    grid: Grid,
) -> FloodMap:
    """The map with no depth where the mask has a value other than 0. That ground is unknown."""
    rasters = open_rasters(mask, Findings(findings.key))
    if not rasters:
        raise InputError(f"{findings.key} unknown_path must name a raster, in which 0 is no mask.")
    windows = windows_over(rasters, bounds, region.crs)
    shapes = polygons_where(lambda stored, known: known & (stored != 0), windows, (), region.crs)
    unknown = Patches.covering(shapes, bounds)
    area_km2 = sum(each.area for each in unknown.within(region.area).polygons) / 1e6
    findings.decide(
        f"{rasters[0].dataset.name} masks {area_km2:,.2f} km² of the region, where the flood "
        "depth counts as unknown."
    )
    if not len(unknown):
        return flood
    return replace(
        flood,
        tiles=partial(without_water, flood.tiles, unknown, grid),
        known=np.asarray(unknown.cut_from(flood.known)),
        is_masked=True,
        omits_dry_land=False,  # so that no walk crosses that ground off the road
    )
