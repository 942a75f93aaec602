"""The ground that a point's people stand on: [population] spread_m, a grid's cell, or a village."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS
from scipy.spatial import KDTree

from highground.arrays import Floats, Ints, Shapes
from highground.inputs import limits
from highground.inputs.findings import Findings
from highground.inputs.formats.features import Features, single_parts
from highground.inputs.loaded import Batches, in_batches
from highground.inputs.patches import Patches
from highground.inputs.projection import project
from highground.wording import amount

FAR_APART_M = 150.0  # the blocks of flats in a town are nearer to each other than this
FINE_GRID_M = 50.0  # a finer grid shows where people live as well as a flood map shows the water
VILLAGE_PEOPLE = 50
VILLAGE_M2_A_PERSON = 100.0
WIDEST_VILLAGE_M = 2000.0
NOTICED_SHARE = 0.25
LEAST_GRID_POINTS = 20  # fewer may be evenly spaced by chance
MOST_POINTS_MEASURED = 2000
TOLERANCE = 0.05  # of a step, for coordinates that were rounded
LINES_FOR_OWN_STEP = 5  # with fewer rows or columns, the cells are taken to be square


def spread_points(
    batches: Batches, spread_m: float | None, pixel_m: float, file: str, findings: Findings
) -> tuple[Batches, float]:
    """The batches with a column `spread_m`, and its greatest value."""
    frame = pd.concat(batches())
    is_point = shapely.get_dimensions(frame["geometry"].to_numpy()) == 0
    side_m = np.zeros(len(frame))
    if spread_m is not None:
        side_m[is_point] = spread_m
    elif frame["people"][is_point].sum() > NOTICED_SHARE * frame["people"].sum():
        side_m[is_point] = _shown_by_points(frame[is_point], pixel_m, file, findings)
    if spread_m and is_point.any():
        findings.note(f"each point's people are spread over a square of {amount(spread_m)} m")
    limits.PIXELS.enforce(
        ((side_m / pixel_m) ** 2).sum(),
        f"The squares round the {np.count_nonzero(side_m):,} points of {file} cover",
        "Lower [population] spread_m, or raise [grid] pixel_m.",
    )
    return in_batches(frame.assign(spread_m=side_m)), float(side_m.max(initial=0))


def kept_on_the_map(batches: Batches, unknown: Patches) -> Batches:
    """A square that Highground chose is made smaller, rather than put people on unknown ground."""

    def kept() -> Iterator[pd.DataFrame]:
        for batch in batches():
            shapes, side_m = batch["geometry"].to_numpy(), batch["spread_m"].to_numpy(copy=True)
            at = np.flatnonzero(side_m)
            at = at[unknown.touch(shapely.buffer(shapes[at], side_m[at] / 2, cap_style="square"))]
            _, apart_m = unknown.tree.query_nearest(shapes[at], None, True, all_matches=False)
            side_m[at] = np.floor(math.sqrt(2) * apart_m)
            yield batch.assign(spread_m=side_m)

    return kept


def squares_on_land(points: Shapes, side_m: Floats, water: Patches) -> tuple[Shapes, Ints, Floats]:
    """The land of a square round each point, as single polygons, with their points and shares."""
    xy, half_m = shapely.get_coordinates(points), side_m[:, None] / 2
    squares = np.asarray(shapely.box(*(xy - half_m).T, *(xy + half_m).T))
    land, point = single_parts(water.cut_from(squares), dimensions=2)
    area_m2 = shapely.area(land)
    return land, point, area_m2 / np.bincount(point, area_m2)[point]


def squares_of(points: pd.DataFrame, water: Patches) -> pd.DataFrame:
    """The people of points that are spread, on the land of their squares."""
    shapes, side_m = points["geometry"].to_numpy(), points["spread_m"].to_numpy()
    land, point, share = squares_on_land(shapes, side_m, water)
    return pd.DataFrame({"people": points["people"].to_numpy()[point] * share, "geometry": land})


def people_on(ground: Patches, batch: pd.DataFrame) -> float:
    return float(batch["people"].to_numpy() @ ground.share_of(batch["geometry"].to_numpy()))


def _shown_by_points(points: pd.DataFrame, pixel_m: float, file: str, findings: Findings) -> Floats:
    """If a point stands for much ground, the depth in its one pixel says little of its people."""
    xy = shapely.get_coordinates(points["geometry"].to_numpy())
    place, places = pd.factorize(xy @ np.array([1, 1j]))
    people = np.bincount(place, points["people"].to_numpy(float))
    tree = KDTree(np.column_stack([places.real, places.imag]), balanced_tree=False)

    def to_next_m(points: Floats) -> Floats:
        return np.asarray(tree.query(points, k=2)[0])[:, 1]

    side_m, another = np.zeros(len(places)), "[population] spread_m gives another size."
    step_m = round(_grid_step_m(to_next_m(tree.data[:: tree.n // MOST_POINTS_MEASURED + 1])))
    if step_m >= max(FINE_GRID_M, pixel_m):
        side_m[:] = step_m
        findings.decide(
            f"{file}: the points are a grid, so their people are spread over its squares of "
            f"{step_m:,} m. {another}"
        )
    elif not step_m:
        villages = np.flatnonzero(people >= VILLAGE_PEOPLE)
        apart_m = to_next_m(tree.data[villages])
        villages, apart_m = villages[apart_m > FAR_APART_M], apart_m[apart_m > FAR_APART_M]
        if people[villages].sum() > NOTICED_SHARE * people.sum():
            own_m = np.sqrt(VILLAGE_M2_A_PERSON * people[villages])
            side_m[villages] = np.minimum(own_m, apart_m).clip(max=WIDEST_VILLAGE_M).round()
            findings.decide(
                f"{file}: the points look like villages, so each is spread over "
                f"{VILLAGE_M2_A_PERSON:g} m² a person. {another}"
            )
    return side_m[place]


def _grid_step_m(to_next_m: Floats) -> float:
    """0 for no grid. On a grid, most points are one step from the next, even if it has gaps."""
    if len(to_next_m) < LEAST_GRID_POINTS:
        return 0.0
    step_m = float(np.quantile(to_next_m, 0.25))
    return step_m if np.isclose(to_next_m, step_m, rtol=0.03).mean() > 0.5 else 0.0


def cell_areas_m2(points: Features, among: Features, crs: CRS) -> Floats | None:
    """Each point's cell, if the points `among` are a grid in their own CRS or in `crs`."""
    grid = among.geometry[shapely.get_type_id(among.geometry) == shapely.GeometryType.POINT]
    fits = []
    for frame in (among.crs, crs):
        xy = shapely.get_coordinates(project(grid, among.crs, frame))
        if steps := _steps(xy):
            in_steps = (xy - xy[0]) / steps
            fits.append((np.abs(in_steps - np.round(in_steps)).max(), steps, frame))
    if not fits:
        return None
    # A few points may pass for a grid in both, but they lie exactly on only one.
    _, (width, height), frame = min(fits, key=lambda fit: fit[0])
    x, y = shapely.bounds(project(points.geometry, points.crs, frame))[:, :2].T
    cells = np.asarray(shapely.box(x - width / 2, y - height / 2, x + width / 2, y + height / 2))
    return np.asarray(shapely.area(project(cells, frame, crs)))


def _steps(xy: Floats) -> tuple[float, float] | None:
    xy = np.unique(xy, axis=0)
    if len(xy) < 3:
        return None
    distances, _ = KDTree(xy).query(xy[:: len(xy) // 2000 + 1], k=2)
    nearest = np.asarray(distances)[:, 1].min()
    lines = [_lines(values, TOLERANCE * nearest) for values in xy.T]
    if lines[0] is None or lines[1] is None:
        return None
    gaps = [np.diff(lines[0]), np.diff(lines[1])]
    least = np.concatenate(gaps).min()
    x, y = (_step(own, own.min() if len(own) >= LINES_FOR_OWN_STEP else least) for own in gaps)
    # On a grid, the nearest two points are one step apart.
    return (x, y) if x and y and abs(min(x, y) / nearest - 1) < 2 * TOLERANCE else None


def _lines(values: Floats, tolerance: float) -> Floats | None:
    """Where the grid's columns or rows are. None if the values do not fall on lines."""
    ordered = np.sort(values)
    starts = np.r_[True, np.diff(ordered) > tolerance]
    ends = np.r_[starts[1:], True]
    first, last = ordered[starts], ordered[ends]
    return (first + last) / 2 if (last - first <= tolerance).all() else None


def _step(gaps: Floats, least: float) -> float | None:
    """The step that every gap is a multiple of. Rounding errors cancel in the sum of the gaps."""
    if not len(gaps):
        return least
    short = gaps[gaps < 10.5 * least] if gaps.min() < 10.5 * least else gaps
    step = float(short.sum() / np.round(short / least).sum())
    return step if (np.abs(short / step - np.round(short / step)) < 2 * TOLERANCE).all() else None
