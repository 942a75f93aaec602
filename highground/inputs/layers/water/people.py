"""Nobody lives in permanent water. People are moved to land, and their number stays the same."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from highground.arrays import Shapes
from highground.errors import InputError
from highground.inputs.findings import MUCH, Findings
from highground.inputs.formats.features import single_parts
from highground.inputs.layers.people.spread import people_on, squares_of
from highground.inputs.loaded import Batches, Bounds, Inputs
from highground.inputs.patches import Patches
from highground.inputs.region import Region, cut_to

LEAST_LAND_SHARE = 0.01  # less of a polygon than this is a sliver where two layers disagree
INLAND_M = 1.0
NOTICED_SHARE = 0.01


class PeopleOnLand:
    """A polygon's people live on its land. Those with no land go to the nearest."""

    def __init__(self, batches: Batches, water: Patches, region: Region, bounds: Bounds) -> None:
        self._batches, self._water, self._region, self._bounds = batches, water, region, bounds

    def __call__(self) -> Iterator[pd.DataFrame]:
        """The batches, with a column `is_moved` for the people who had no land."""
        for batch in self._batches():
            is_wet = self._water.touch(batch["geometry"].to_numpy())
            dry = batch[~is_wet].assign(is_moved=False)
            yield pd.concat([dry, *self._on_land(batch[is_wet])]) if is_wet.any() else dry

    def _on_land(self, rows: pd.DataFrame) -> Iterator[pd.DataFrame]:
        # Cut at the boundary first, so that nobody is moved into the region or out of it.
        whole = rows["geometry"].to_numpy()
        inside = cut_to(whole, self._region.area)
        is_point = shapely.area(whole) == 0
        inside_m2 = shapely.area(inside)
        share = np.divide(inside_m2, shapely.area(whole), np.ones(len(rows)), where=~is_point)
        keep = (share > 0) & ~shapely.is_empty(inside)
        rows, inside = rows.assign(people=rows["people"] * share)[keep], inside[keep]

        land = self._water.cut_from(inside)
        has_land = shapely.area(land) > LEAST_LAND_SHARE * shapely.area(inside)
        parts, row = single_parts(land[has_land], dimensions=2)
        housed = rows[has_land].iloc[row]
        by_area = shapely.area(parts) / shapely.area(land[has_land])[row]
        yield housed.assign(people=housed["people"] * by_area, geometry=parts, is_moved=False)
        if not has_land.all():
            ashore = self._nearest_land(shapely.centroid(inside[~has_land]))
            yield rows[~has_land].assign(geometry=ashore, is_moved=True)

    def _nearest_land(self, points: Shapes) -> Shapes:
        nearest = self._land.polygons[self._land.tree.nearest(points)]
        return np.asarray(shapely.get_point(shapely.shortest_line(points, nearest), 1))

    @cached_property
    def _land(self) -> Patches:
        region = self._region
        # Without a boundary, the nearest land may be just beyond the box round the people.
        land = Patches.around(self._water.polygons, self._bounds)
        land = land.within(region.area) if region.has_boundary else land
        land = Patches(shapely.buffer(land.polygons, -INLAND_M, quad_segs=1))
        if not len(land):
            raise InputError(
                "The whole region is permanent water. Check [water], and [flood] permanent_water "
                "and nodata_means."
            )
        return land


def report_moved(people: PeopleOnLand, total: float, findings: Findings) -> None:
    moved = sum(batch.loc[batch["is_moved"], "people"].sum() for batch in people())
    account = f"{moved:,.0f} people are mapped in permanent water, and count on the nearest land"
    if moved > 2 * MUCH * total:
        findings.doubt(
            "people-in-water",
            f"{account}. That is {moved / total:.0%} of all.",
            ("If some of it is land, such as wetland, leave that out", '[water] where = "?"'),
        )
    elif moved > NOTICED_SHARE * total:
        findings.decide(f"{account}.")
    elif moved >= 0.5:
        findings.note(account)


def report_channels(inputs: Inputs, findings: Findings) -> None:
    """Say how many were spread into a channel. The load stage moves them, pixel by pixel."""
    channels, water, moved = Patches(inputs.channels), Patches(inputs.water), 0.0
    for batch in inputs.population() if len(channels) else ():
        is_area = (shapely.area(batch["geometry"].to_numpy()) > 0) & ~batch["is_home"]
        moved += people_on(channels, batch[is_area])
        moved += people_on(channels, squares_of(batch[batch["spread_m"] > 0], water))
    if moved >= 0.5:
        findings.decide(
            f"{moved:,.0f} people who were spread into river channels count on the banks. "
            "[flood] channels = false stops this."
        )
