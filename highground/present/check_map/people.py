"""People, homes and wealth. Areas become a picture, and points stay dots if they are few."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd
import shapely

from highground.arrays import Floats, Ints, Shapes
from highground.inputs.layers.people.homes import Homes
from highground.inputs.loaded import Batches
from highground.inputs.region import Region
from highground.present.check_map.canvas import Canvas, Density, Layer, Mark, rounded
from highground.study.layers import WealthKind
from highground.wording import amount

MOST_DOTS = 5_000
# Not the report's purple: here the people lie under the blue of the flood.
PEOPLE_COLOURS = ("#fff3c4", "#fddc85", "#f9b752", "#e8853a", "#b8501e")
WEALTH_COLOURS = ("#a6611a", "#dfc27d", "#f5f0c8", "#80cdc1", "#018571")  # from poor to rich
_PEOPLE_RADII = (3.0, 4.0, 5.0, 6.0, 7.5)
_RIM = "#6b4a22"
_HOME_COLOUR = "#4a3b2c"


def people_layers(batches: Batches, canvas: Canvas, region: Region, cell_m: float) -> list[Layer]:
    people = Density(canvas, cell_m)
    dots, has_cells = _dots_or_spread(batches, "people", people.add)
    per_km2 = people.per_m2() * 1e6
    if region.has_boundary:  # a polygon's people beyond it are not in the study
        per_km2 *= canvas.mask(np.array([region.area]), all_touched=True)
    notes = [f"People per km² is the mean in squares of about {canvas.pixel_m:,.0f} m."]
    if has_cells:
        side = amount(people.cells.pixel_m)
        notes.append(f"There are many points, so their people are spread over squares of {side} m.")
    per_km2[per_km2 <= 0] = np.nan
    return [
        *_picture("people", "People per km²", per_km2, PEOPLE_COLOURS, canvas, *notes),
        *_dots("people", "People at a point", dots, PEOPLE_COLOURS, _PEOPLE_RADII),
    ]


def homes_layer(homes: Homes, canvas: Canvas) -> Layer | None:
    """Every pixel of the picture that has a home in it."""
    built = Density(canvas, canvas.pixel_m)
    for shapes, _ in homes.near(canvas.bounds):
        built.add(shapes, np.ones(len(shapes)))
    note = f"Homes are drawn as the squares of about {canvas.pixel_m:,.0f} m that hold any."
    mark = {"label": "Homes", "colour": _HOME_COLOUR}
    return canvas.layer("homes", (built.per_m2() > 0).astype(np.uint8), mark, notes=[note])


def wealth_layers(batches: Batches, kind: WealthKind, canvas: Canvas, cell_m: float) -> list[Layer]:
    """The values as they were read. The poorest are brown, whichever way the index runs."""
    total, weight = Density(canvas, cell_m), Density(canvas, cell_m)

    def add(shapes: Shapes, values: Floats) -> None:
        size = np.maximum(shapely.area(shapes), 1)
        total.add(shapes, values * size)
        weight.add(shapes, size)

    dots, has_cells = _dots_or_spread(batches, "wealth", add)
    with np.errstate(invalid="ignore"):
        mean = total.per_m2() / weight.per_m2()
    title, colours = "Wealth (low is poor)", WEALTH_COLOURS[:]
    if kind == "vulnerability":
        title, colours = "Vulnerability (high is poor)", colours[::-1]
    notes = []
    if has_cells:
        side = amount(total.cells.pixel_m)
        notes.append(f"There are many points, so wealth is their mean in squares of {side} m.")
    return [
        *_picture("wealth", title, mean, colours, canvas, *notes),
        *_dots("wealth", f"{title} at a point", dots, colours, [6.0] * len(colours)),
    ]


def _dots_or_spread(
    batches: Batches, column: str, spread: Callable[[Shapes, Floats], None]
) -> tuple[pd.DataFrame, bool]:
    """Spread the polygons. Returns the points, or True if they were too many and spread too."""
    held: list[tuple[Shapes, Floats]] = [(np.empty(0, dtype=object), np.empty(0))]
    points = 0
    for batch in batches():
        known = batch[batch[column].notna()]
        shapes, values = known["geometry"].to_numpy(), known[column].to_numpy(float)
        is_point = shapely.get_dimensions(shapes) == 0
        spread(shapes[~is_point], values[~is_point])
        held.append((shapes[is_point], values[is_point]))
        points += int(is_point.sum())
        while points > MOST_DOTS and len(held) > 1:
            spread(*held.pop())
    shapes, values = (np.concatenate(each) for each in zip(*held, strict=True))
    dots = pd.DataFrame({"x": shapely.get_x(shapes), "y": shapely.get_y(shapes), "value": values})
    return dots, points > MOST_DOTS


def _picture(
    switch: str, title: str, values: Floats, colours: Sequence[str], canvas: Canvas, *notes: str
) -> list[Layer]:
    is_known = ~np.isnan(values)
    if not is_known.any():
        return []
    classes = np.zeros(canvas.shape, np.uint8)
    shade, labels = _classes(values[is_known], len(colours))
    classes[is_known] = shade + 1
    marks: list[Mark] = [{"label": label, "colour": colours[at]} for at, label in labels.items()]
    return [Layer(switch, title, marks, canvas.picture(classes, colours), notes=[*notes])]


def _dots(
    switch: str, title: str, dots: pd.DataFrame, colours: Sequence[str], radii: Sequence[float]
) -> list[Layer]:
    if not len(dots):
        return []
    shade, labels = _classes(dots["value"].to_numpy(), len(colours))
    marks: list[Mark] = []
    for at, label in labels.items():
        own = [
            [round(x), round(y), rounded(n)] for x, y, n in dots[shade == at].to_numpy().tolist()
        ]
        style = {"colour": colours[at], "rim": _RIM, "radius": radii[at]}
        marks.append({"label": label, **style, "fields": [title], "dots": own})
    return [Layer(switch, title, marks)]


def _classes(values: Floats, most: int) -> tuple[Ints, dict[int, str]]:
    """Each value's shade, and each shade's range. The classes are of about equal size, and the
    legend starts and ends at the true extremes, where a wrong unit shows first."""
    values = values.astype(np.float32).astype(float)  # equal values must stay equal after sums
    least, greatest = values.min(), values.max()
    quantiles = np.quantile(values, np.arange(1, most) / most)
    round_numbers = {float(np.float32(f"{each:.2g}")) for each in quantiles}
    breaks = sorted(each for each in round_numbers if least < each < greatest)
    if not breaks and rounded(least) != rounded(greatest):
        breaks = [(least + greatest) / 2]
    shades = np.linspace(0, most - 1, len(breaks) + 1).round() if breaks else np.array([most // 2])
    ranges = pairwise(map(rounded, [least, *breaks, greatest]))
    labels = [low if low == high else f"{low} to {high}" for low, high in ranges]
    shade_of = shades.astype(np.intp)
    rank = np.searchsorted(breaks, values)
    return shade_of[rank], {int(shade_of[at]): labels[at] for at in np.unique(rank)}
