"""Move people, pixel by pixel, from permanent water and from channels to the banks."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely
from rasterio.features import geometry_mask
from rasterio.transform import Affine
from scipy.ndimage import distance_transform_edt

from highground.arrays import Flags, Ints
from highground.inputs.layers.flood.channels import WIDEST_M
from highground.inputs.layers.people.squares import key_of, square_of
from highground.inputs.patches import Patches
from highground.study.settings import Grid

# Steps east and north, the shortest first. With no land around it, a pixel takes the first.
_AROUND = np.array([(0, 0), (0, 1), (1, 0), (0, -1), (-1, 0), (1, 1), (1, -1), (-1, -1), (-1, 1)])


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
