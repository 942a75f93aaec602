"""One school or shelter that is listed twice, which would offer its places twice."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from highground.arrays import Shapes
from highground.inputs.findings import quoted
from highground.inputs.formats.features import Features
from highground.inputs.formats.osm import is_from_osm
from highground.inputs.formats.words import HEADERS, POSITION_HEADERS, folded, plain
from highground.inputs.repeats import comparable, has_label, id_columns, place_numbers
from highground.study.layers import ExistingLayer, SiteLayer
from highground.wording import counted, listed

SAME_SPOT_M = 2.0
SAME_BUILDING_M = 25.0  # as far apart as two GPS readings of one building
SAME_GROUNDS_M = 250.0
NEIGHBOURS = 8  # compared for each site, so that thousands at one spot stay quick


def repeated_sites(shapes: Features, sites: pd.DataFrame, layer: SiteLayer) -> pd.Index:
    """The rows that provably repeat another. They, and those that only may, are named.

    `shapes` are in metres. `sites` has their name, and the other values that were read.
    """
    if layer.keep_duplicates or len(shapes) < 2:
        return sites.index[:0]
    names = np.array([folded(plain(name)).replace("_", "") for name in sites["name"].fillna("")])
    if not (pairs := sorted(set(_suspects(shapes.geometry, names)))):
        return sites.index[:0]
    every_cell = comparable(shapes)
    skipped = _not_descriptions(shapes, layer)
    cells = every_cell.drop(columns=skipped)
    distinct = shapes.only(~cells.assign(place=place_numbers(shapes.geometry)).duplicated())
    is_labelled, is_osm = has_label(distinct, skipped), is_from_osm(shapes)
    described = cells.to_numpy()
    values = sites.drop(columns="name").astype(object).to_numpy(na_value="", copy=True)
    ids = every_cell[id_columns(shapes, layer.id)].to_numpy()

    def is_proven(a: int, b: int) -> bool:
        one, other = shapes.geometry[a], shapes.geometry[b]
        if not _agree(values[a], values[b]):
            return False
        if (one.area > 0) != (other.area > 0):  # a point and its outline
            is_unnamed = is_osm and not (names[a] and names[b])
            return bool(one.intersects(other) and (is_unnamed or names[a] == names[b] != ""))
        if not _agree(described[a], described[b]) or not _agree(names[[a]], names[[b]]):
            return False
        if one.area > 0:
            return bool(one.intersection(other).area > 0.5 * max(one.area, other.area))
        if names[a] and names[b]:
            return bool(one.distance(other) <= SAME_BUILDING_M)
        is_same_row = (described[a] == described[b]).all() and (ids[a] == ids[b]).all()
        return bool(one.equals(other) and (is_same_row or is_labelled))

    # Of two, the one that says more is kept; then an outline; then the first.
    worth = (values != "").sum(axis=1) * 4 + (names != "") * 2 + (shapely.area(shapes.geometry) > 0)
    repeats: dict[int, int] = {}
    doubts = []
    for a, b in pairs:
        if a in repeats or b in repeats:
            continue
        if is_proven(a, b):
            repeats |= {a: b} if worth[b] > worth[a] else {b: a}
        else:
            doubts.append((a, b))
    if repeats:
        shapes.findings.decide(
            f"{shapes.file}: {counted(len(repeats), 'row')} left out, as a site that is listed "
            f"twice counts once: {_naming([(b, a) for a, b in repeats.items()], sites)}. If they "
            f"are different sites, set {shapes.key} keep_duplicates = true."
        )
    if doubts := [pair for pair in doubts if repeats.keys().isdisjoint(pair)]:
        cause = (
            f"{shapes.file} may have sites that are listed twice, as they share a position, or a "
            f"name within {SAME_GROUNDS_M:.0f} m: {_naming(doubts, sites)}. All are used."
        )
        if isinstance(layer, ExistingLayer):  # whose places would count twice
            shapes.findings.doubt(
                "listed-twice",
                cause,
                ("To leave out each repeat", 'where = "?"'),
                ("If they are different shelters", "keep_duplicates = true"),
            )
        else:
            shapes.findings.warn(f"{cause} Leave out any repeat with {shapes.key} where.")
    return sites.index[sorted(repeats)]


def _suspects(shapes: Shapes, names: NDArray[np.str_]) -> Iterator[tuple[int, int]]:
    """Pairs at one spot, with one name near each other, or of a point and an outline round it."""
    xy = shapely.get_coordinates(shapely.centroid(shapes))
    # Names are a third dimension, in which two that differ are far apart.
    name_m = np.where(names == "", -1 - np.arange(len(names)), pd.factorize(names)[0]) * 1e4
    for points, within_m in ((xy, SAME_SPOT_M), (np.column_stack([xy, name_m]), SAME_GROUNDS_M)):
        found = KDTree(points).query(points, k=NEIGHBOURS, distance_upper_bound=within_m)
        near = np.asarray(found[1])
        for a, rank in zip(*np.nonzero(near < len(points)), strict=True):
            if a != (b := near[a, rank]):
                yield int(min(a, b)), int(max(a, b))
    has_area = shapely.area(shapes) > 0
    outlines, spots = np.flatnonzero(has_area), np.flatnonzero(~has_area)
    for spot, outline in shapely.STRtree(shapes[outlines]).query(shapes[spots], "within").T:
        a, b = sorted((int(spots[spot]), int(outlines[outline])))
        if names[a] == names[b] or not (names[a] and names[b]):
            yield a, b


def _not_descriptions(shapes: Features, layer: SiteLayer) -> list[int]:
    """The columns of ids, names and positions."""
    named = [plain(name) for name in (layer.x, layer.y, layer.geometry, layer.name) if name]
    others = (*POSITION_HEADERS, *HEADERS["geometry"], *HEADERS["name"], *named)
    skipped = [at for at, header in enumerate(shapes.values.columns) if plain(header) in others]
    return [*skipped, *id_columns(shapes, layer.id)]


def _agree(one: NDArray[Any], other: NDArray[Any]) -> bool:
    return bool(((one == other) | (one == "") | (other == "")).all())


def _naming(pairs: list[tuple[int, int]], sites: pd.DataFrame) -> str:
    """As in `"Town hall" (rows 2 and 9)`."""
    groups: dict[str | int, set[int]] = {}
    for pair in pairs:
        name = sites["name"].iloc[pair[0]]
        groups.setdefault(quoted(name) if isinstance(name, str) else pair[0], set()).update(pair)
    texts = []
    for name, members in groups.items():
        rows = f"rows {listed(sites.index[sorted(members)], 4)}"
        texts.append(f"{name} ({rows})" if isinstance(name, str) else rows)
    return listed(texts, 5)
