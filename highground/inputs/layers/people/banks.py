"""Nobody lives in permanent water or a channel. People are moved to the banks, and none is lost."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd
import shapely
from rasterio.features import geometry_mask
from rasterio.transform import Affine
from scipy.ndimage import distance_transform_edt

from highground.arrays import Flags, Ints, Shapes
from highground.errors import InputError
from highground.inputs.findings import MUCH, Findings
from highground.inputs.formats.features import single_parts
from highground.inputs.layers.flood.several import WIDEST_M
from highground.inputs.layers.people.spread import people_on, squares_of
from highground.inputs.layers.people.squares import key_of, square_of
from highground.inputs.loaded import Batches, Bounds, Inputs
from highground.inputs.patches import Patches
from highground.inputs.region import Region, cut_to
from highground.study.settings import Grid

LEAST_LAND_SHARE = 0.01  # less of a polygon than this is a sliver where two layers disagree
INLAND_M = 1.0
NOTICED_SHARE = 0.01
# Steps east and north, the shortest first. With no land around it, a pixel takes the first.
_AROUND = np.array([(0, 0), (0, 1), (1, 0), (0, -1), (-1, 0), (1, 1), (1, -1), (-1, -1), (-1, 1)])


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


def ashore(column: Ints, row: Ints, water: Patches, grid: Grid) -> tuple[Ints, Ints]:
    """The pixels, each moved to one of land beside it if its centre is in the water.

    Such a pixel shows no flood, so the people on the very bank would always count as dry.
    """
    column, row = column.copy(), row.copy()
    for on_bank, is_land, west, south in _standing_on(column, row, water, [water], 1, grid):
        across, up = column[on_bank, None] - west, row[on_bank, None] - south
        step = _AROUND[is_land[across + _AROUND[:, 0], up + _AROUND[:, 1]].argmax(axis=1)]
        column[on_bank] += step[:, 0]
        row[on_bank] += step[:, 1]
    return column, row


def out_of_channels(
    column: Ints, row: Ints, channels: Patches, no_bank: list[Patches], grid: Grid
) -> tuple[Ints, Ints]:
    """The pixels, with those in a channel moved to the nearest pixel of a bank."""
    column, row, reach = column.copy(), row.copy(), math.ceil(WIDEST_M / grid.pixel_m)
    found = _standing_on(column, row, channels, [channels, *no_bank], reach, grid)
    for in_bed, is_land, west, south in (each for each in found if each[1].any()):
        nearest = distance_transform_edt(~is_land, return_distances=False, return_indices=True)
        across, up = nearest[:, column[in_bed] - west, row[in_bed] - south]
        column[in_bed], row[in_bed] = west + across, south + up
    return column, row


def _standing_on(
    column: Ints, row: Ints, ground: Patches, wet: list[Patches], margin: int, grid: Grid
) -> Iterator[tuple[Ints, Flags, int, int]]:
    """Cell by cell: the entries on some ground, the land around, and its south-west pixel.

    Land is what is not `wet`, by column and row, with `margin` more pixels on every side.
    """
    if not len(ground):
        return
    side = grid.pixels_per_cell
    size = side + 2 * margin
    cell, keys = pd.factorize(key_of(column // side, row // side))
    first = np.column_stack(square_of(keys)) * side - margin
    boxes = shapely.box(*np.column_stack([first, first + size]).T * grid.pixel_m)

    def is_clear_of(some: list[Patches], at: int) -> Flags:
        place = Affine(*np.array([1, 0, first[at, 0], 0, -1, first[at, 1] + size]) * grid.pixel_m)
        shapes = np.concatenate([each.polygons[each.tree.query(boxes[at])] for each in some])
        return np.asarray(geometry_mask(shapes, (size, size), place)[::-1].T)

    near = np.flatnonzero(np.isin(cell, ground.tree.query(boxes, "intersects")[0]))
    for _, group in pd.Series(near).groupby(cell[near]):
        members = group.to_numpy()
        at = cell[members[0]]
        (west, south), is_off = first[at], is_clear_of([ground], at)
        if len(on := members[~is_off[column[members] - west, row[members] - south]]):
            yield on, is_off if wet == [ground] else is_clear_of(wet, at), west, south
