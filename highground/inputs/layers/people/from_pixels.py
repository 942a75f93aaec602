from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
import pandas as pd
import shapely
from rasterio.windows import Window

from highground.arrays import Ints
from highground.errors import InputError
from highground.inputs.findings import MUCH, Findings
from highground.inputs.formats.area_units import KM2
from highground.inputs.formats.rasters import Raster, Windows
from highground.inputs.layers.people import units
from highground.inputs.layers.people.columns import MOST_PEOPLE
from highground.inputs.layers.people.meaning import meaning_of_raster
from highground.inputs.layers.people.pixels import Pixels, PixelSource
from highground.inputs.layers.people.units import ARE_PEOPLE
from highground.inputs.loaded import Batches, in_memory
from highground.inputs.region import Region, share_inside
from highground.study.layers import PopulationLayer
from highground.wording import counted

MANY_PIXELS = 0.1  # of those in the region
MOST_PIXELS_KEPT = 1_000_000  # of a raster whose polygons are made once, and kept
NAME_THE_CODE = "If it means no data, list it in [population] nodata."
LEAST_BLOCKS = 3  # each way. Fewer may be a few areas that were filled evenly.


def people_of_pixels(
    windows: Windows, layer: PopulationLayer, region: Region, findings: Findings
) -> tuple[Batches, float]:
    """The pixels that touch the region, and the people inside it, before `scale` or `total`."""
    file = windows[0][0].dataset.name
    _doubt_coverage(windows, region, findings)
    doubts = len(findings.doubts)
    unit_m2 = {raster: _unit_m2(raster, part, layer, region, findings) for raster, part in windows}
    is_explained = len(findings.doubts) > doubts or any(unit_m2.values())
    source = PixelSource(windows, region.crs, layer.nodata)

    def inhabited(pixels: Pixels) -> Pixels:
        pixels = pixels.only((pixels.values > 0) & (pixels.values <= MOST_PEOPLE))
        if m2 := unit_m2[pixels.raster]:
            areas_m2 = shapely.area(pixels.polygons(region.crs))
            return pixels._replace(values=pixels.values * areas_m2 / m2)
        return pixels

    people, crowded, negatives = 0.0, 0.0, _Negatives()
    blocks = Blocks()
    for pixels in source.touching(region.area):
        negatives.add(pixels, region)
        pixels = inhabited(pixels)
        blocks.add(pixels)
        if not region.area.contains(pixels.outline):
            share = share_inside(pixels.polygons(region.crs), region.area)
            pixels = pixels._replace(values=pixels.values * share)
        people += float(pixels.values.sum())
        crowded += _crowded(pixels, region)
    negatives.report(file, findings)
    if not (is_explained or units.is_settled(layer)):
        units.doubt_if_too_crowded(people, crowded, region.area.area, file, findings)
        blocks.doubt(people, file, findings)

    def batches() -> Iterator[pd.DataFrame]:
        for pixels in map(inhabited, source.touching(region.area)):
            polygons = pixels.polygons(region.crs)
            frame = pd.DataFrame({"people": pixels.values, "wealth": np.nan, "geometry": polygons})
            if not region.area.contains(pixels.outline):
                frame = frame[shapely.intersects(region.area, polygons)]
            if len(frame):
                yield frame

    is_small = sum(window.width * window.height for _, window in windows) <= MOST_PIXELS_KEPT
    return (in_memory(batches) if is_small else batches), people


def _doubt_coverage(windows: Windows, region: Region, findings: Findings) -> None:
    outlines = [raster.outline(window, region.crs) for raster, window in windows]
    for (one, first), (other, second) in combinations(zip(windows, outlines, strict=True), 2):
        if first.intersection(second).area > 0.01 * min(first.area, second.area):
            findings.doubt(
                "counted-twice",
                f"{one[0].dataset.name} and {other[0].dataset.name} overlap, and their people are "
                "added up.",
                ("If they count the same people, name one", 'path = "?"'),
            )
    if region.has_boundary and (uncovered := region.share_beyond(windows)) > 0.01:
        file = windows[0][0].dataset.name
        cause = f"{file} does not cover {uncovered:.0%} of the region, so nobody is there."
        answer = "If people live there, name a larger file, or all the tiles", 'path = "?"'
        findings.doubt_if(uncovered > MUCH, "people-missing", cause, answer)


def _unit_m2(
    raster: Raster, window: Window, layer: PopulationLayer, region: Region, findings: Findings
) -> float | None:
    file, meaning = raster.dataset.name, meaning_of_raster(raster)
    units.doubt_if_not_everybody(meaning, layer, file, findings)
    pixel_m2 = raster.outline(window, region.crs).area / (window.width * window.height)
    if unit_m2 := units.density_unit_m2(meaning, layer, np.array([pixel_m2]), file, findings):
        findings.note(
            f"{units.unit_name(unit_m2)}, as {'unit' if layer.unit else meaning.evidence} says, "
            f"times each pixel's area of about {pixel_m2 / KM2:.3g} km²"
        )
    return unit_m2


def _crowded(pixels: Pixels, region: Region) -> float:
    """The people in crowded squares of about a km². One pixel alone may hold a tall building."""
    if pixels.values.sum() <= units.CROWDED_PER_KM2 / 2:
        return 0.0
    first = pixels.only(np.arange(len(pixels.values)) == 0)
    pixel_km2 = first.polygons(region.crs)[0].area / KM2
    side = max(1, round(pixel_km2**-0.5))
    rows, columns = ((at - at.min()) // side for at in (pixels.rows, pixels.columns))
    squares = np.bincount(rows * (columns.max() + 1) + columns, pixels.values)
    return float(squares[squares > units.CROWDED_PER_KM2 * pixel_km2 * side**2].sum())


@dataclass
class _Negatives:
    """Resampling leaves a few pixels below zero. A code for no data fills many with one value."""

    pixels: int = 0
    negative: int = 0
    least: float = 0.0
    sum_above: float = 0.0
    sum_below: float = 0.0  # without whole numbers, which may be codes
    codes: Counter[float] = field(default_factory=Counter)

    def add(self, pixels: Pixels, region: Region) -> None:
        is_bad = (pixels.values < 0) | (pixels.values > MOST_PEOPLE)
        self.sum_above += float(pixels.values[~is_bad].sum())
        self.pixels += int((~is_bad).sum())
        if not is_bad.any():
            return
        bad = pixels.only(is_bad)
        if not region.area.contains(bad.outline):
            bad = bad.only(bad.centres_in(region.area, region.crs))
        if (too_many := bad.values > 0).any():
            raise InputError(f"{bad.naming(too_many)}, which is too many people. {NAME_THE_CODE}")
        self.pixels, self.negative = self.pixels + len(bad.values), self.negative + len(bad.values)
        self.least = min(self.least, bad.values.min(initial=0))
        is_whole = bad.values % 1 == 0
        self.sum_below -= float(bad.values[~is_whole].sum())
        values, counts = np.unique(bad.values[is_whole], return_counts=True)
        self.codes.update(dict(zip(values.tolist(), counts.tolist(), strict=True)))

    def report(self, file: str, findings: Findings) -> None:
        many = MANY_PIXELS * self.pixels
        for code, count in self.codes.most_common(1):
            if count > many:
                raise InputError(
                    f"{file} has the value {code:g} in {counted(count, 'pixel')}, but people "
                    f"cannot be negative. If it means no data, set [population] nodata = {code:g}."
                )
        has = f"{file} has {counted(self.negative, 'negative pixel')}, down to {self.least:g}"
        if self.negative > many and self.sum_below > self.sum_above / 2:
            fix = f"Check [population] path. {NAME_THE_CODE}"
            raise InputError(f"{has}, so it is not a count of people. {fix}")
        if self.negative:
            why = "Resampling often leaves a few."
            findings.warn(f"{has}, where nobody is counted. {why} {NAME_THE_CODE}")


class Blocks:
    """Finds a raster of counts that was resampled, each pixel with the whole count of the old."""

    def __init__(self) -> None:
        self._edges: tuple[set[int], set[int]] = set(), set()

    def add(self, pixels: Pixels) -> None:
        places = (pixels.columns, pixels.rows), (pixels.rows, pixels.columns)
        for edges, (along, across) in zip(self._edges, places, strict=True):
            order = np.lexsort((along, across))
            are_neighbours = (np.diff(along[order]) == 1) & (np.diff(across[order]) == 0)
            differs = are_neighbours & (np.diff(pixels.values[order]) != 0)
            edges.update(np.unique(along[order][1:][differs]).tolist())

    def doubt(self, people: float, file: str, findings: Findings) -> None:
        width, height = (_block_side(np.diff(sorted(edges))) for edges in self._edges)
        if width and height:
            findings.doubt(
                "oversampled",
                f"{file} is made of blocks of {width:.3g} by {height:.3g} equal pixels, so it was "
                f"resampled. It gives {people:,.0f} people, or {people / width / height:,.0f} if "
                "each pixel repeats the count of its whole block.",
                ("If each pixel repeats it", f"scale = {1 / width / height:.6g}"),
                ARE_PEOPLE,
            )


def _block_side(gaps: Ints) -> float | None:
    """Blocks are even to within a pixel. A longer gap is equal blocks, or empty ground."""
    if len(gaps) < LEAST_BLOCKS or gaps.min() < 2:
        return None
    single = gaps[gaps <= gaps.min() + 1]
    return float(single.mean()) if len(single) >= max(LEAST_BLOCKS, len(gaps) / 2) else None
