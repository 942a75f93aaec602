"""Permanent water, from the [water] layer and from what the flood maps mark as water."""

from collections.abc import Iterable

import numpy as np
import shapely

from highground.inputs.findings import Findings
from highground.inputs.loaded import Bounds, FloodMap
from highground.inputs.patches import Patches
from highground.inputs.region import Region
from highground.inputs.water.layer import read_water
from highground.study import Study

MOSTLY_WATER = 0.6


def permanent_water(
    study: Study, maps: Iterable[FloodMap], region: Region, bounds: Bounds, findings: Findings
) -> Patches:
    """The same for every flood: a river that one map marks is there in all of them."""
    shapes = [np.empty(0, dtype=object), *(flood.water for flood in maps)]
    if study.water:
        shapes.append(read_water(study.water, findings, region, bounds))
    water = Patches.covering(np.concatenate(shapes), bounds)

    is_marked = any(flood.permanent_water or flood.nodata_means == "water" for flood in study.flood)
    if study.walking.routes == "safe" and not (study.water or is_marked):
        findings.warn(
            "Routes are safe, but the study does not say where rivers, lakes and the sea are. "
            "A route may cross them where the flood map shows no deep water, and so may people "
            "who leave early. Add a [water] layer, or set [flood] permanent_water."
        )
    if study.candidates.find and not (study.water or is_marked):
        findings.warn(
            "Sites are to be found, but the study does not say where rivers, lakes and the sea "
            "are. A site may lie in water that the flood map shows as dry. Add a [water] layer, or "
            "set [flood] permanent_water."
        )
    if study.water or len(water):
        area_m2 = shapely.area(water.within(region.area).polygons).sum()
        share = area_m2 / region.area.area
        findings.note(f"{area_m2 / 1e6:,.2f} km² of permanent water, {share:.1%} of the region")
        if share > MOSTLY_WATER and region.has_boundary:
            findings.warn(
                f"{share:.0%} of the region is read as permanent water. If the layer shows land "
                "instead, name another in [water] path, or choose with where or values."
            )
    return water
