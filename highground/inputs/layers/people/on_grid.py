"""Bring people to the study's grid: as a sum for each plot, and as pixels where there is water."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from highground.arrays import Flags, Floats, Heights, Ints, Shapes
from highground.background import ahead
from highground.inputs.layers.flood.several import WIDEST_M
from highground.inputs.layers.people.banks import ashore, out_of_channels
from highground.inputs.layers.people.plots import Pieces, Plots, narrowed
from highground.inputs.layers.people.spread import squares_on_land
from highground.inputs.layers.people.squares import (
    areas_in_squares,
    key_of,
    square_of,
    squares_under,
)
from highground.inputs.loaded import Inputs
from highground.inputs.patches import Patches
from highground.study.settings import Grid

# Less than this of a polygon is an edge that reprojection nudged over the line.
SLIVER_M2, SLIVER_SHARE = 1e-4, 1e-6


class PeopleTile(NamedTuple):
    """Some of one plot's people, in the pixels of one cell. The north row is first."""

    anchor: tuple[float, float]  # of the plot that they belong to
    column: int  # the cell that they stand in
    row: int
    left: int  # how many of that cell's pixels lie west of these, and north of them
    top: int
    people: Heights


class WetPixels:
    """The pixels that any flood covers, at one bit each."""

    def __init__(self, side: int) -> None:
        self._side = side
        self._bits: dict[int, NDArray[np.uint8]] = {}

    def add(self, column: int, row: int, is_wet: Flags) -> None:
        key = key_of(np.array(column), np.array(row)).item()
        self._bits[key] = np.packbits(is_wet) | self._bits.get(key, np.uint8(0))

    def has(self, keys: Ints) -> Flags:
        at, cells = pd.factorize(keys)
        return np.array([key in self._bits for key in cells.tolist()], dtype=bool)[at]

    def of(self, key: int) -> NDArray[np.uint8]:
        return np.unpackbits(self._bits[key], count=self._side**2).reshape(self._side, self._side)


class _Placed(NamedTuple):
    """Polygons of even density. Their anchors are as in Pieces."""

    shapes: Shapes
    per_m2: Floats
    anchors: Floats
    is_home: Flags


class PeopleOnGrid:
    """Takes one batch of `inputs.population` at a time, so memory does not grow with the layer."""

    def __init__(self, inputs: Inputs, grid: Grid, wet: WetPixels) -> None:
        outlined = [inputs.districts["geometry"].to_numpy(), inputs.water]
        if inputs.is_fine_grained:  # the database then finds who is off the map from the sums
            outlined += [flood.unknown for flood in inputs.maps]
        # `pieces` may run on another thread, with the batches' source. So it shares no geometry
        # with the other methods.
        self._cutter, self._plots = (Plots(np.concatenate(outlined), grid.cell_m) for _ in range(2))
        self._water, self._channels, self._off_map = (
            Patches(shapely.from_wkb(shapely.to_wkb(each)))
            for each in (inputs.water, inputs.channels, _off_map(inputs))
        )
        self._grid, self._wet = grid, wet

    def pieces(self, batch: pd.DataFrame) -> Pieces:
        """Its polygons, cut into plots. Both `sums` and `tiles` need this, and it is slow."""
        shapes = batch["geometry"].to_numpy()
        polygons = np.flatnonzero(shapely.area(shapes) > 0)
        narrow, row = narrowed(shapes[polygons], self._grid.cell_m)
        pieces = self._cutter.pieces_of(narrow)
        return pieces._replace(source=polygons[row[pieces.source]])

    def sums(self, batch: pd.DataFrame, pieces: Pieces) -> pd.DataFrame:
        """The people and wealth that are not to be spread, as a point in each plot."""
        shapes, people = batch["geometry"].to_numpy(), batch["people"].to_numpy(float)
        area_m2 = shapely.area(shapes)
        points = np.flatnonzero((area_m2 == 0) & (batch["spread_m"].to_numpy(float) == 0))
        parts = [(points, people[points], self._plots.anchors_of(shapes[points]))]
        for areas in areas_in_squares(pieces.shapes, self._grid.cell_m):
            source = pieces.source[areas.polygon]
            own = pieces.anchors[areas.polygon]
            anchors = np.where(np.isnan(own), self._plots.centres(areas.column, areas.row), own)
            share = areas.m2 / area_m2[source]
            counts = (areas.m2 > SLIVER_M2) | (share > SLIVER_SHARE)
            parts.append((source[counts], (people[source] * share)[counts], anchors[counts]))
        source, people, anchors = (np.concatenate(each) for each in zip(*parts, strict=True))

        wealth = batch["wealth"].to_numpy(float)[source]
        frame = pd.DataFrame({"people": people, "wealth": people * wealth})
        sums = frame.groupby([*anchors.T, np.isnan(wealth)]).sum(min_count=1)
        x, y = (sums.index.get_level_values(level) for level in (0, 1))
        points = np.asarray(shapely.points(x, y))
        return sums.assign(wealth=sums["wealth"] / sums["people"], geometry=points)

    def tiles(self, batch: pd.DataFrame, pieces: Pieces) -> Iterator[PeopleTile]:
        """Those who stand in a wet pixel. Tiles may overlap, and then they add up."""
        shapes, people = batch["geometry"].to_numpy(), batch["people"].to_numpy(float)
        side_m, area_m2 = batch["spread_m"].to_numpy(float), shapely.area(shapes)
        near = self._near_flood(pieces.shapes)
        per_m2 = people[pieces.source[near]] / area_m2[pieces.source[near]]
        is_home = batch["is_home"].to_numpy(bool)[pieces.source[near]]
        placed = _Placed(pieces.shapes[near], per_m2, pieces.anchors[near], is_home)
        yield from self._of_polygons(placed)
        if (spread := side_m > 0).any():
            squares = self._spread(shapes[spread], people[spread], side_m[spread])
            yield from self._of_polygons(squares)
        if (bare := (area_m2 == 0) & ~spread).any():
            xy = shapely.get_coordinates(shapes[bare])
            anchors = self._plots.anchors_of(shapes[bare])
            column, row = np.floor(xy / self._grid.pixel_m).astype(np.int64).T
            yield from self._of_pixels(anchors, slice(None), column, row, people[bare])

    def _spread(self, points: Shapes, people: Floats, side_m: Floats) -> _Placed:
        anchors = self._plots.anchors_of(points)
        order = np.lexsort(anchors.T)  # a plot's people then share their tiles
        land, point, share = squares_on_land(points[order], side_m[order], self._water)
        per_m2 = people[order[point]] * share / shapely.area(land)
        shapes, part = narrowed(land, self._grid.cell_m)
        near = self._near_flood(shapes)
        own = anchors[order[point[part[near]]]]
        return _Placed(shapes[near], per_m2[part[near]], own, np.zeros(len(near), dtype=bool))

    def _near_flood(self, polygons: Shapes) -> Ints:
        # Those on a bank may take the depth of the next pixel.
        polygon, keys = squares_under(polygons, self._grid.cell_m, self._grid.pixel_m)
        return np.unique(polygon[self._wet.has(keys)])

    def _of_polygons(self, placed: _Placed) -> Iterator[PeopleTile]:
        for areas in ahead(areas_in_squares(placed.shapes, self._grid.pixel_m)):
            people = areas.m2 * placed.per_m2[areas.polygon]
            column, row, free = areas.column, areas.row, ~placed.is_home[areas.polygon]
            if len(self._channels):
                banks = self._channels, [self._water, self._off_map], self._grid
                column[free], row[free] = out_of_channels(column[free], row[free], *banks)
            yield from self._of_pixels(placed.anchors, areas.polygon, column, row, people)

    def _of_pixels(
        self, anchors: Floats, anchor: Ints | slice, column: Ints, row: Ints, people: Floats
    ) -> Iterator[PeopleTile]:
        """`anchor` says which of `anchors` each entry has."""
        side = self._grid.pixels_per_cell
        column, row = ashore(column, row, self._water, self._grid)
        (cell_column, across), (cell_row, up) = np.divmod(column, side), np.divmod(row, side)
        pixel = (side - 1 - up) * side + across
        plot, plots = pd.factorize(anchors[:, 0] + 1j * anchors[:, 1], use_na_sentinel=False)
        cell, keys = pd.factorize(key_of(cell_column, cell_row))
        wet = np.flatnonzero(self._wet.has(keys)[cell])
        tiles = plot[anchor][wet] * len(keys) + cell[wet]
        centres = self._plots.centres(*square_of(keys))
        cells = np.column_stack(square_of(keys)).tolist()
        for members in pd.Series(tiles).groupby(tiles).indices.values():
            tile = tiles[members[0]]
            own, at = plots[tile // len(keys)], tile % len(keys)
            pixels = np.bincount(pixel[wet[members]], people[wet[members]], side**2).astype(float)
            pixels = pixels.reshape(side, side) * self._wet.of(keys[at])
            rows, columns = (np.flatnonzero(pixels.any(axis=axis)) for axis in (1, 0))
            if len(rows):
                point = tuple(centres[at]) if np.isnan(own) else (own.real, own.imag)
                held = _rounded_down(pixels[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1])
                yield PeopleTile(point, cells[at][0], cells[at][1], columns[0], rows[0], held)


def _off_map(inputs: Inputs) -> Shapes:
    """Ground that is no bank, as a channel that is cut by a map's edge flows on over it."""
    box = shapely.box(*inputs.bounds)
    mapped = shapely.intersection_all([box, *(each.extent for each in inputs.floods.values())])
    unknown = (each.unknown for each in inputs.floods.values())
    return np.concatenate([[box.buffer(2 * WIDEST_M) - mapped], *unknown])


def _rounded_down(people: Floats) -> Heights:
    """In 32 bits, and never more in water than live there."""
    stored = people.astype(np.float32)
    return np.where(stored > people, np.nextafter(stored, np.float32(0)), stored)
