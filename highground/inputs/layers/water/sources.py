"""Permanent water, from the [water] layer and from what the flood maps mark as water."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np
import shapely

from highground.inputs.findings import Findings
from highground.inputs.formats.datasets import OSM_SUFFIXES, datasets
from highground.inputs.formats.osm import NoneNearError
from highground.inputs.layers.water.layer import Mapped, read_water
from highground.inputs.loaded import Bounds, FloodMap
from highground.inputs.patches import Patches
from highground.inputs.region import Region
from highground.study import Study
from highground.study.layers import WaterLayer


def permanent_water(
    study: Study, maps: Iterable[FloodMap], region: Region, bounds: Bounds, findings: Findings
) -> tuple[Patches, Patches, Patches]:
    """As in Mapped. A river that one map marks is there in every flood."""
    mapped = Mapped()
    if study.water:
        mapped = read_water(study.water, findings, region, bounds)
    elif not study.follows_paper:
        mapped = _beside_the_roads(study, findings, region, bounds)
    water = Patches.covering(np.concatenate([*(each.water for each in maps), mapped.water]), bounds)

    is_marked = any(flood.permanent_water or flood.nodata_means == "water" for flood in study.flood)
    is_needed = study.walking.routes == "safe" or study.candidates.find
    if study.water or len(water):
        area_m2 = shapely.area(water.within(region.area).polygons).sum()
        share = area_m2 / region.area.area
        findings.note(f"{area_m2 / 1e6:,.2f} km² of permanent water, {share:.1%} of the region")
    elif is_needed and not is_marked:
        findings.warn(
            "The study does not say where rivers, lakes and the sea are, so only those that the "
            "flood map shows are known. Add a [water] layer."
        )
    return water, Patches(mapped.passes), Patches.covering(mapped.soft_ground, bounds)


def _beside_the_roads(study: Study, findings: Findings, region: Region, bounds: Bounds) -> Mapped:
    """An extract of OpenStreetMap that gives the roads has the water too."""
    roads, mapped = study.roads, Mapped()
    if roads.paths and all(each.suffix in OSM_SUFFIXES for each in datasets(roads, "[roads]")):
        with suppress(NoneNearError):
            mapped = read_water(WaterLayer(path=roads.path), findings, region, bounds)
    if len(mapped.water):
        findings.decide(f"Rivers, lakes and the sea are read from {roads.paths[0].name} too.")
    return mapped
