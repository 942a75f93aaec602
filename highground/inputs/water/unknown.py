"""Who and what stands where a flood map says nothing. Unknown is not dry, and not safe."""

import numpy as np
import pandas as pd
import shapely

from highground.inputs.flood.ground import gaps_in
from highground.inputs.flood.maps import OpenedMap
from highground.inputs.loaded import Bounds, FloodMap, Inputs, Shapes
from highground.inputs.patches import Patches
from highground.inputs.people.spread import squares_on_land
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
    """Warn of the people and sites there, and of roads that safe routes may take through it."""
    is_safe, is_unspread = study.walking.routes == "safe", study.population.spread_m is None
    unknown = Patches(flood.unknown)
    in_region = unknown.within(region.area)
    inside = in_region if region.has_boundary else unknown
    accounts = []
    there, water = 0.0, Patches(inputs.water)
    # Only the squares of spread_m hold people beyond the region.
    for batch in inputs.population() if len(in_region if is_unspread else unknown) else ():
        is_spread = batch["spread_m"].to_numpy() > 0
        there += _people_on(inside, batch[~is_spread])
        there += _people_on(unknown, _on_squares(batch[is_spread], water))
    if there >= 0.5:
        accounts.append(f"{there:,.0f} people ({there / inputs.people:.1%})")
    sites = inputs.sites[inside.touch(inputs.sites["geometry"].to_numpy())]
    for kind, noun in (("candidate", "candidate"), ("existing", "existing shelter")):
        if ids := sites.loc[sites["kind"] == kind, "site_id"].tolist():
            accounts.append(f"{counted(len(ids), noun)} ({listed(ids, 20)})")
    if is_safe and (km := _road_km(in_region, inputs.arcs)) >= LEAST_ROAD_KM:
        accounts.append(f"{km:,.1f} km of road")
    if not accounts:
        source.findings.note("every person and site is on the map")
        return

    stops_walks = is_safe and not flood.omits_dry_land
    fix = "Use a larger map or a smaller [boundary]."
    if len(unknown.within(flood.extent.buffer(-1))):
        fix = (
            "Where its nodata is a river or the sea, add a [water] layer. If all of it is water "
            f'or dry land, set {source.findings.key} nodata_means to "water" or "dry".'
        )
    elif stops_walks:
        fix += f' If all beyond it is dry land, set {source.findings.key} nodata_means = "dry".'
    routes = " Safe routes keep to the roads there." if stops_walks else ""
    source.findings.warn(
        f"{source.file} does not cover {listed(accounts)}. Their flood depth is unknown, and the "
        f"plan counts no risk there.{routes} {fix}"
    )


def _people_on(ground: Patches, batch: pd.DataFrame) -> float:
    return float(batch["people"].to_numpy() @ ground.share_of(batch["geometry"].to_numpy()))


def _on_squares(points: pd.DataFrame, water: Patches) -> pd.DataFrame:
    shapes, side_m = points["geometry"].to_numpy(), points["spread_m"].to_numpy()
    land, point, share = squares_on_land(shapes, side_m, water)
    return pd.DataFrame({"people": points["people"].to_numpy()[point] * share, "geometry": land})


def _road_km(ground: Patches, arcs: pd.DataFrame) -> float:
    lines = arcs.loc[~arcs["bridge"], "geometry"].to_numpy()
    return float(shapely.length(lines) @ ground.share_of(lines)) / 1000
