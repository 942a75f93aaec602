"""Put the people of each polygon or pixel on its homes. Their number stays the same."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from highground.arrays import Floats, Ints, Shapes
from highground.inputs.findings import Findings
from highground.inputs.formats.features import single_parts
from highground.inputs.layers.people.homes import MORE_HOMES, Homes, SomeHomes
from highground.inputs.layers.people.plots import narrowed
from highground.inputs.loaded import Batches
from highground.inputs.region import Region, overlaps, share_inside
from highground.wording import counted, listed

SLIVER_SHARE = 1e-4  # less of a home than this is an edge that reprojection nudged over the line
MOST_PIECES_KEPT = 500_000  # more are found a second time, to save memory
WIDTH_M = 500.0  # large polygons are split to a few times this, which is quick to cut with
CROWDED_PER_M2 = 2.0  # as in a tower of 40 floors, with 20 m² for each person
NOTICED_SHARE = 0.01


class _Pieces(NamedTuple):
    """The parts of some homes that lie in rows of the population."""

    row: Ints
    shapes: Shapes
    weights: Floats


class _Rows(NamedTuple):
    """The rows of one batch that are polygons. A row of several polygons counts as one."""

    polygons: pd.DataFrame
    row: Ints  # of each polygon
    people: Floats  # inside the region
    weight: Floats  # of its homes
    built_m2: Floats
    pieces: Iterable[_Pieces]


class PeopleAtHomes:
    """Only a row's people inside the region move, and only to its homes inside the region.

    So the region keeps its total, even if the homes were mapped only as far as its boundary.
    """

    def __init__(self, batches: Batches, homes: Homes, region: Region) -> None:
        self._batches, self._homes, self._region = batches, homes, region

    def __call__(self) -> Iterator[pd.DataFrame]:
        """The batches. Points, and polygons without a home, stay as they are."""
        for batch in self._batches():
            is_point = shapely.area(batch["geometry"].to_numpy()) == 0
            rows = self._rows(batch[~is_point])
            if len(rest := pd.concat([batch[is_point], rows.polygons[rows.weight[rows.row] == 0]])):
                yield rest
            first = rows.polygons[~rows.polygons.index.duplicated()]
            for row, shapes, weights in rows.pieces:
                people = rows.people[row] * weights / rows.weight[row]
                yield first.iloc[row].assign(people=people, geometry=shapes, is_home=True)

    def report(self, total: float, are_pixels: bool, findings: Findings) -> None:
        """Say who was put on homes and who was not, and doubt it if homes seem to be missing."""
        accounts = []
        for batch in self._batches():
            rows = self._rows(batch[shapely.area(batch["geometry"].to_numpy()) > 0])
            is_crowded = rows.people > CROWDED_PER_M2 * rows.built_m2
            kinds = np.select([rows.weight == 0, is_crowded], ["homeless", "crowded"], "housed")
            people = pd.Series(rows.people, rows.polygons.index.unique())
            for kind, some in people[people > 0].groupby(kinds[people > 0]):
                accounts.append((kind, some.sum(), len(some), some.nlargest(3).to_dict()))
        found = pd.DataFrame(accounts, columns=["kind", "people", "rows", "largest"])
        homeless, crowded = (found[found["kind"] == kind] for kind in ("homeless", "crowded"))

        def where(some: pd.DataFrame) -> str:
            if are_pixels:
                return f"{counted(some['rows'].sum(), 'pixel')} of [population]"
            largest = {row: people for each in some["largest"] for row, people in each.items()}
            named = sorted(sorted(largest, key=lambda row: -largest[row])[:3])
            example = "" if len(named) == some["rows"].sum() else "such as "
            rows = f"{example}{'rows' if len(named) > 1 else 'row'} {listed(named)}"
            return f"{counted(some['rows'].sum(), 'polygon')} of [population] ({rows})"

        file, without = self._homes.file, homeless["people"].sum()
        findings.note(f"{found['people'].sum() - without:,.0f} people are put on homes")
        if without >= 0.5:
            findings.decide(
                f"{file} has no home in {where(homeless)}. The {without:,.0f} people there "
                f"({without / total:.1%}) stay spread evenly over that land."
            )
        if crowded["people"].sum() > NOTICED_SHARE * total:
            findings.doubt(
                "homes-missing",
                f"{file} has very few homes for the {crowded['people'].sum():,.0f} people in "
                f"{where(crowded)}. They are all put on those few.",
                MORE_HOMES,
            )
        if (at_points := total - found["people"].sum()) >= 0.5:
            findings.decide(
                f"[homes] does not move the {at_points:,.0f} people who are given as points. It "
                "is for polygons and pixels."
            )

    def _rows(self, polygons: pd.DataFrame) -> _Rows:
        shapes, (row, labels) = polygons["geometry"].to_numpy(), pd.factorize(polygons.index)
        inside = polygons["people"].to_numpy() * share_inside(shapes, self._region.area)
        weight, built_m2 = np.zeros((2, len(labels)))
        kept, count = [], 0
        for pieces in self._pieces(shapes, row):
            weight += np.bincount(pieces.row, pieces.weights, len(labels))
            area_m2 = shapely.area(pieces.shapes)
            stands_for_m2 = np.where(area_m2 > 0, area_m2, pieces.weights)
            built_m2 += np.bincount(pieces.row, stands_for_m2, len(labels))
            if (count := count + len(pieces.row)) <= MOST_PIECES_KEPT:
                kept.append(pieces)
        again = kept if count <= MOST_PIECES_KEPT else self._pieces(shapes, row)
        return _Rows(polygons, row, np.bincount(row, inside).astype(float), weight, built_m2, again)

    def _pieces(self, polygons: Shapes, row: Ints) -> Iterator[_Pieces]:
        if not len(polygons):
            return
        parts, polygon = narrowed(polygons, WIDTH_M)
        boxes = shapely.bounds(parts)
        for homes in self._homes.near(tuple(shapely.total_bounds(parts))):
            if len(homes.shapes):
                near = overlaps(boxes, tuple(shapely.total_bounds(homes.shapes)))
                if len((pieces := _cut(homes, parts[near], row[polygon[near]])).row):
                    yield pieces


def _cut(homes: SomeHomes, polygons: Shapes, row: Ints) -> _Pieces:
    shapely.prepare(polygons)
    polygon, home = shapely.STRtree(homes.shapes).query(polygons, "intersects")
    shapes, home_m2 = homes.shapes[home], shapely.area(homes.shapes)[home]
    crossing = ~shapely.covers(polygons[polygon], shapes)
    shapely.destroy_prepared(polygons)
    shapes[crossing] = shapely.intersection(shapes[crossing], polygons[polygon[crossing]])

    # A point on the line where a polygon was split is in both halves.
    points = np.flatnonzero(home_m2 == 0)
    points = points[~pd.Index(row[polygon[points]] * len(homes.shapes) + home[points]).duplicated()]
    parts, pair = single_parts(shapes, dimensions=2)
    part_m2, smaller_m2 = shapely.area(parts), np.minimum(home_m2, shapely.area(polygons)[polygon])
    counts = part_m2 > SLIVER_SHARE * smaller_m2[pair]
    shares = np.concatenate([np.ones(len(points)), (part_m2 / home_m2[pair])[counts]])
    pair = np.concatenate([points, pair[counts]])
    shapes = np.concatenate([shapes[points], parts[counts]])
    return _Pieces(row[polygon[pair]], shapes, homes.weights[home[pair]] * shares)
