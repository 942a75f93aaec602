"""What a raster most likely holds, by its names and by its values."""

from pathlib import Path

from highground.inputs.formats.flood_words import (
    Content,
    content_called,
    content_named,
    unit_in,
    unit_named,
)
from highground.inputs.formats.legends import read_legend
from highground.inputs.formats.passes import sampled
from highground.inputs.formats.rasters import Raster
from highground.inputs.formats.words import plain
from highground.inputs.layers.flood.depths import LARGE_SENTINELS, Reading, Tally
from highground.study.layers import FloodLayer

WINDOWS_SAMPLED = 64
_UNITS: dict[Content, tuple[str, ...]] = {
    "velocity": ("m_s", "m_s_1", "ms_1", "ft_s", "cm_s"),
    "time": ("s", "seconds", "min", "minutes", "h", "hr", "hrs", "hours", "days"),
    "rating": ("m2_s", "m2_s_1", "m_2_s"),
}


def all_names(raster: Raster) -> list[str]:
    """What the band, the layer and the file are called, the most exact name first."""
    dataset = raster.dataset
    return [*raster.names, *filter(None, [dataset.layer]), Path(dataset.inner_name).stem]


def named_content(raster: Raster) -> tuple[Content | None, str]:
    """What its names say that it holds, and the name that says it."""
    dataset = raster.dataset
    for name in (*all_names(raster), dataset.inner_name):  # a model's suffix may tell: res.mxe
        content = content_named(name)
        # A depth that was calculated from a terrain model often keeps that model's band name.
        is_inherited = not dataset.layer and content_named(dataset.inner_name) == "depth"
        if content and not (content == "ground" and is_inherited):
            return content, name
    folder = dataset.file.parent.name
    return content_called(folder), folder


def likely_content(raster: Raster) -> Content | None:
    """By its unit, then its names, then a sample of its values. None if nothing tells.

    A map of depths with a name such as run7.tif gives None.
    """
    by_unit = (content for content, units in _UNITS.items() if plain(raster.unit) in units)
    if content := next(by_unit, None) or named_content(raster)[0]:
        return content
    tally = _sample(raster)
    # Whole numbers with no unit may be classes or centimetres.
    oddity = tally.oddity() if tally.reading.unit or not tally.are_whole_levels else None
    return oddity.content if oddity else None


def _sample(raster: Raster) -> Tally:
    dataset = raster.dataset
    unit = unit_named(raster.unit) or next(filter(None, map(unit_in, all_names(raster))), None)
    legend = read_legend(dataset, raster.band)
    layer = FloodLayer(path=dataset.file)
    reading = Reading(layer, dataset.name, "", unit, raster.scale, raster.offset, legend)
    tally = Tally(reading, raster.is_whole)
    for stored, known in sampled(raster, WINDOWS_SAMPLED, LARGE_SENTINELS):
        tally.add(stored, known)
    return tally
