"""Plots: the grid's cells, cut along every edge of a district, of water and of unknown ground.

All that the method asks about a person's place has one answer within a plot. So one point inside
it, its anchor, can stand for all its people.
"""

from typing import NamedTuple

import numpy as np
import shapely

from highground.arrays import Floats, Ints, Shapes
from highground.inputs.formats.features import single_parts
from highground.inputs.layers.people.squares import key_of, square_of, squares_under

VERTICES_A_LINE = 32
ON_A_LINE_M = 1e-6
MOST_CELLS_ACROSS = 4


class Pieces(NamedTuple):
    """Polygons that each lie in one plot, or else only in cells that no edge cuts."""

    source: Ints  # which polygon it is a piece of
    shapes: Shapes
    anchors: Floats  # x and y; NaN for the second kind, where each cell's centre is the anchor


class Plots:
    """A cell is cut when it is first asked for."""

    def __init__(self, outlined: Shapes, cell_m: float) -> None:
        self._lines = shapely.STRtree(_short_lines(outlined))
        self._cell_m = cell_m
        self._of_cut_cell: dict[int, Shapes] = {}

    def centres(self, column: Ints, row: Ints) -> Floats:
        """The anchors of cells that are not cut."""
        return (np.column_stack([column, row]).astype(float) + 0.5) * self._cell_m

    def anchors_of(self, points: Shapes) -> Floats:
        """A point on an edge is its own anchor, and the database decides where it belongs."""
        anchors = shapely.get_coordinates(points)
        column, row = np.floor(anchors / self._cell_m).astype(np.int64).T
        keys = key_of(column, row)
        is_cut = np.isin(keys, cut := self._cut_among(keys))
        anchors[~is_cut] = self.centres(column[~is_cut], row[~is_cut])
        rest = np.flatnonzero(is_cut)
        rest = np.delete(rest, self._lines.query(points[rest], "dwithin", ON_A_LINE_M)[0])
        plots = self._plots_of(cut)
        plot, point = shapely.STRtree(points[rest]).query(plots, "contains_properly")
        anchors[rest[point]] = _inner_points(plots)[plot]
        return anchors

    def pieces_of(self, polygons: Shapes) -> Pieces:
        """Cut polygons, which must be only a few cells wide."""
        polygon, keys = squares_under(polygons, self._cell_m)
        is_cut = np.zeros(len(polygons), dtype=bool)
        is_cut[polygon[np.isin(keys, self._cut_among(keys))]] = True
        whole, cut = np.flatnonzero(~is_cut), np.flatnonzero(is_cut)

        plots = self._plots_of(np.unique(keys[is_cut[polygon]]))
        shapely.prepare(plots)
        plot, source = shapely.STRtree(polygons[cut]).query(plots, "intersects")
        shapes = polygons[cut[source]]
        crossing = ~shapely.covers(plots[plot], shapes)
        shapes[crossing] = shapely.intersection(shapes[crossing], plots[plot[crossing]])
        shapely.destroy_prepared(plots)
        shapes, pair = single_parts(shapes, dimensions=2)
        return Pieces(
            np.concatenate([whole, cut[source[pair]]]),
            np.concatenate([polygons[whole], shapes]),
            np.concatenate([np.full((len(whole), 2), np.nan), _inner_points(plots)[plot[pair]]]),
        )

    def _cut_among(self, keys: Ints) -> Ints:
        keys = np.unique(keys)
        crossed: Ints = self._lines.query(self._squares(keys), "intersects")[0]
        return keys[np.unique(crossed)]

    def _plots_of(self, keys: Ints) -> Shapes:
        is_cut = np.isin(keys, self._cut_among(keys))
        for key, square in zip(keys[is_cut].tolist(), self._squares(keys[is_cut]), strict=True):
            if key not in self._of_cut_cell:
                lines = self._lines.geometries[self._lines.query(square, "intersects")]
                noded = shapely.union_all([square.exterior, *lines])
                faces = shapely.get_parts(shapely.polygonize([noded]))
                is_inside = shapely.contains_xy(square, _inner_points(faces))
                self._of_cut_cell[key] = faces[is_inside]
        cut = [self._of_cut_cell[key] for key in keys[is_cut].tolist()]
        return np.concatenate([self._squares(keys[~is_cut]), *cut])

    def _squares(self, keys: Ints) -> Shapes:
        column, row = square_of(keys)
        return np.asarray(shapely.box(*np.array([column, row, column + 1, row + 1]) * self._cell_m))


def narrowed(polygons: Shapes, cell_m: float) -> tuple[Shapes, Ints]:
    """Halve polygons along the cells' edges until they are a few cells wide. Also their rows."""
    source, done = np.arange(len(polygons)), []
    while True:
        boxes = shapely.bounds(polygons)
        sides = boxes[:, 2:] - boxes[:, :2]
        is_wide = sides.max(axis=1) > MOST_CELLS_ACROSS * cell_m
        done.append((polygons[~is_wide], source[~is_wide]))
        if not is_wide.any():
            shapes, sources = zip(*done, strict=True)
            return np.concatenate(shapes), np.concatenate(sources)
        boxes, axis = boxes[is_wide] + np.array([-1, -1, 1, 1]), sides[is_wide].argmax(axis=1)
        low, high, each = boxes.copy(), boxes.copy(), np.arange(len(boxes))
        middle = np.round((boxes[each, axis] + boxes[each, axis + 2]) / 2 / cell_m) * cell_m
        low[each, axis + 2] = high[each, axis] = middle
        cutters = shapely.box(*np.concatenate([low, high]).T)
        halves = shapely.intersection(np.tile(polygons[is_wide], 2), cutters)
        polygons, half = single_parts(halves, dimensions=2)
        source = np.tile(source[is_wide], 2)[half]


def _short_lines(polygons: Shapes) -> Shapes:
    """Their outlines, in lengths that are quick to search and to join."""
    rings = shapely.get_rings(single_parts(polygons, dimensions=2)[0])
    lines = [
        shapely.LineString(xy[start : start + VERTICES_A_LINE + 1])
        for xy in map(shapely.get_coordinates, rings)
        for start in range(0, len(xy) - 1, VERTICES_A_LINE)
    ]
    return np.array(lines, dtype=object)


def _inner_points(polygons: Shapes) -> Floats:
    return shapely.get_coordinates(shapely.point_on_surface(polygons))
