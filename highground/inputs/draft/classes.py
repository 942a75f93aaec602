"""The hazard classes of a flood map. Their depths are never guessed: legends run both ways."""

from collections import Counter
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from highground.errors import InputError
from highground.inputs.draft.names import suggests
from highground.inputs.draft.survey import Download
from highground.inputs.formats import words
from highground.inputs.formats.datasets import datasets
from highground.inputs.formats.features import Features
from highground.inputs.formats.flood_words import content_named, rank_of, unit_in, unit_named
from highground.inputs.formats.legends import read_legend
from highground.inputs.formats.passes import sampled
from highground.inputs.formats.rasters import Raster
from highground.inputs.formats.rows import as_text
from highground.inputs.layers.flood.depths import DEEPEST_UNSTATED_M, MOST_CLASSES
from highground.inputs.layers.flood.doubts import WINDOWS_SAMPLED, all_names


class HazardClass(NamedTuple):
    """`share` is of the pixels that have a value, or of the polygons' area."""

    code: str
    share: float
    label: str | None


@lru_cache(maxsize=64)
def classes_of(download: Download) -> list[HazardClass]:
    """Empty for a map of depths."""
    with suppress(InputError):  # checking the draft says what is wrong with the file
        if download.raster:
            return _of_raster(download.raster)
        if download.features and (header := depth_column(download.features)):
            return _of_polygons(download.features, header)
    return []


def is_mask_like(download: Download) -> bool:
    """Whether a raster has only one value above 0, which is a whole number."""
    try:
        return download.raster is not None and len(_shares(download.raster)) == 1
    except InputError:
        return False


def depth_column(zones: Features) -> str | None:
    """The column of depths, else that of classes."""
    depths = [header for header in zones.headers if content_named(header) == "depth"]
    depths.sort(key=lambda header: "max" not in header.casefold())
    columns = {header: text.dropna() for header, text in zones.texts()}
    few = {h: text.unique() for h, text in columns.items() if 0 < text.nunique() <= MOST_CLASSES}
    graded = [h for h, texts in few.items() if all(rank_of(text) is not None for text in texts)]
    named = [header for header in few if suggests(header, "class_column")]
    return next(iter(zones.matching(words.HEADERS["depth"]) + depths + graded + named), None)


def _of_raster(raster: Raster) -> list[HazardClass]:
    if unit_named(raster.unit) or raster.scale != 1 or any(map(unit_in, all_names(raster))):
        return []
    legend = read_legend(raster.dataset, raster.band)
    found = [(code, share, legend.label(code)) for code, share in _shares(raster).items()]
    is_explained = raster.has_palette or all(label for _, _, label in found)
    codes = [code for code, _, _ in found]
    is_a_ladder = len(codes) > 2 and codes == list(range(1, len(codes) + 1))
    is_small = raster.is_whole and max(codes, default=0) <= DEEPEST_UNSTATED_M
    if not (is_explained or is_a_ladder or is_small):
        return []
    return [HazardClass(f"{code:g}", share, label) for code, share, label in found]


def _shares(raster: Raster) -> dict[float, float]:
    """Of each value above 0 in a sample. Empty unless they are a few whole numbers."""
    counts, pixels = Counter[float](), 0
    for stored, known in sampled(raster, WINDOWS_SAMPLED):
        codes, times = np.unique_counts(stored[known & (stored > 0)])
        if len({*counts, *codes[: MOST_CLASSES + 1]}) > MOST_CLASSES or (codes % 1).any():
            return {}
        counts.update(dict(zip(codes.tolist(), times.tolist(), strict=True)))
        pixels += int(known.sum())
    return {code: count / pixels for code, count in sorted(counts.items())}


def _of_polygons(zones: Features, header: str) -> list[HazardClass]:
    codes = as_text(zones.column(header, "depth"))
    numbers = pd.to_numeric(codes, errors="coerce").dropna()
    is_measured = content_named(header) == "depth" or (numbers % 1).any()
    if codes.nunique() > MOST_CLASSES or (len(numbers) and is_measured):
        return []
    legend = read_legend(datasets(zones.source, zones.key)[0], column=header)
    area = pd.Series(shapely.area(zones.geometry), codes.index).groupby(codes).sum()
    shares = (area / area.sum()).items()
    return [HazardClass(str(code), share, legend.label(code)) for code, share in shares]
