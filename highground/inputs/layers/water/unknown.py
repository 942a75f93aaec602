"""Who and what stands where a flood map says nothing. Unknown is not dry, and not safe."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely

from highground.arrays import Shapes
from highground.doubts import Answer
from highground.inputs.findings import MUCH
from highground.inputs.layers.flood.ground import gaps_in
from highground.inputs.layers.flood.maps import OpenedMap
from highground.inputs.layers.people.spread import people_on, squares_of
from highground.inputs.loaded import Bounds, FloodMap, Inputs
from highground.inputs.patches import Patches
from highground.inputs.region import Region
from highground.study import Study
from highground.wording import counted, listed

LEAST_ROAD_KM = 0.05


def unknown_ground(flood: FloodMap, water: Patches, bounds: Bounds) -> Shapes:
    """What is beyond the map's edge, or is nodata that means unknown. Water is known."""
    return gaps_in(np.concatenate([flood.known, water.polygons]), bounds).polygons


def report_unknown(
    source: OpenedMap, flood: FloodMap, inputs: Inputs, region: Region, study: Study
) -> None:
    """Tell of the people, sites and roads there. Many people are a doubt."""
    unknown, findings = Patches(flood.unknown), source.findings
    in_region = unknown.within(region.area)
    inside = in_region if region.has_boundary else unknown
    accounts = []
    there, water = 0.0, Patches(inputs.water)
    # Only the squares of spread_m hold people beyond the region.
    for batch in inputs.population() if len(unknown if inputs.spread_m else in_region) else ():
        is_spread = batch["spread_m"].to_numpy() > 0
        there += people_on(inside, batch[~is_spread])
        there += people_on(unknown, squares_of(batch[is_spread], water))
    if there >= 0.5:
        accounts.append(f"{there:,.0f} people ({there / inputs.people:.1%})")
    sites = inputs.sites[inside.touch(inputs.sites["geometry"].to_numpy())]
    for kind, noun in (("candidate", "candidate"), ("existing", "existing shelter")):
        if ids := sites.loc[sites["kind"] == kind, "site_id"].tolist():
            accounts.append(f"{counted(len(ids), noun)} ({listed(ids, 20)})")
    if study.walking.routes == "safe" and (km := _road_km(in_region, inputs.arcs)) >= LEAST_ROAD_KM:
        accounts.append(f"{km:,.1f} km of road")

    cause = f"{source.file} does not cover {listed(accounts)}. Their flood depth is unknown."
    if not accounts:
        findings.note("every person and site is on the map")
    elif there > MUCH * inputs.people:
        cause += " The plan would count no risk there."
        findings.doubt("unknown-ground", cause, *_answers(unknown, flood))
    else:
        findings.warn("{} {}: {}".format(cause, *next(_answers(unknown, flood))))


def _answers(unknown: Patches, flood: FloodMap) -> Iterator[Answer]:
    if len(unknown.within(flood.extent.buffer(-1))) and not flood.is_masked:
        yield "If all of its nodata is dry land", 'nodata_means = "dry"'
        yield "If all of its nodata is a river, a lake or the sea", 'nodata_means = "water"'
    if not shapely.covers(flood.extent.buffer(1), unknown.polygons).all():
        yield "If all beyond its edge is dry land", 'beyond_edge = "dry"'
    yield "To use a larger map", 'path = "?"'
    yield "To plan only for the ground that it covers", '[boundary] path = "?"'


def _road_km(ground: Patches, arcs: pd.DataFrame) -> float:
    lines = arcs.loc[~arcs["bridge"], "geometry"].to_numpy()
    return float(shapely.length(lines) @ ground.share_of(lines)) / 1000
