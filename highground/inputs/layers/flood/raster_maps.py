from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial

import numpy as np
import shapely
from rasterio.windows import Window

from highground.arrays import Shapes
from highground.errors import InputError
from highground.inputs.files import is_spurious_mask
from highground.inputs.findings import Findings
from highground.inputs.formats.flood_words import Content, unit_named
from highground.inputs.formats.legends import read_legend
from highground.inputs.formats.passes import read_through
from highground.inputs.formats.rasters import Raster, WindowReader, Windows, windows_over
from highground.inputs.layers.flood.class_order import doubt_class_order
from highground.inputs.layers.flood.depths import (
    FATHOM_PERMANENT_WATER,
    NO_FLOOD,
    THIN_FILM_M,
    Reading,
    Tally,
    is_usual_nodata,
    with_nodata,
)
from highground.inputs.layers.flood.doubts import (
    all_names,
    doubt_content,
    doubt_name,
    doubt_values,
    named_content,
    unit_of,
)
from highground.inputs.layers.flood.ground import ground_of
from highground.inputs.layers.flood.resampling import DepthRaster, Water, resample
from highground.inputs.loaded import Bounds, FloodMap, FloodTile
from highground.inputs.projection import box_round
from highground.inputs.region import Region
from highground.study.layers import FloodLayer
from highground.study.settings import Grid
from highground.wording import listed

WINDOW_SIDE = 1024
TILE_MARGIN = 0.2  # of the smaller file
SEAM_M = 0.5  # tiles' edges differ by rounding once they are projected


def raster_map(
    rasters: list[Raster],
    layer: FloodLayer,
    findings: Findings,
    region: Region,
    bounds: Bounds,
    grid: Grid,
) -> FloodMap:
    """Check the values within `bounds`, and make the map ready to stream."""
    windows = windows_over(rasters, bounds, region.crs)
    outlines = [raster.outline(window, region.crs) for raster, window in windows]
    if not shapely.intersects(region.area, outlines).any():
        box = box_round([raster.box for raster in rasters])
        raise region.apart_from(rasters[0].dataset.name, box, findings.key)
    tallies = tally_values(windows, layer, findings)
    readings = [_reading(raster, tallies[0].reading.layer, findings) for raster, _ in windows]
    pixels_m = [
        float(np.sqrt(outline.area / (window.width * window.height)))
        for (_, window), outline in zip(windows, outlines, strict=True)
    ]
    _report(tallies, findings)

    def tiles() -> Iterator[FloodTile]:
        with closing(WindowReader()) as reader:
            sources = []
            for at, (raster, _) in enumerate(windows):
                locate = partial(raster.to_pixels, crs=region.crs)
                read = partial(_read, reader, raster, readings[at])
                sources.append(DepthRaster(outlines[at], pixels_m[at], locate, read))
            yield from resample(sources, bounds, grid)

    extent = outlines[0]
    if len(outlines) > 1:
        grown = shapely.union_all(shapely.buffer(outlines, SEAM_M, join_style="mitre"))
        extent = grown.buffer(-SEAM_M, join_style="mitre")
    extent = extent.intersection(shapely.box(*bounds))
    ground = ground_of(windows, extent, tallies, region.crs, findings)
    if layer.beyond_edge == "dry":
        ground = ground._replace(known=np.append(ground.known, [shapely.box(*bounds) - extent]))
    deepest_m = max(tally.most_m for tally in tallies)
    return FloodMap(extent, tiles, *ground, deepest_m, max(pixels_m))


def tally_values(windows: Windows, layer: FloodLayer, findings: Findings) -> list[Tally]:
    """Count and judge the values. Tiles that are read alike are judged as one map."""
    rasters = [raster for raster, _ in windows]
    _doubt_names(rasters, layer, findings)
    _doubt_overlaps(rasters, layer, findings)
    tallies: dict[tuple[object, ...], Tally] = {}
    tally_of: dict[Raster, Tally] = {}
    for raster in rasters:
        reading = _reading(raster, layer, findings)
        alike = reading.unit, reading.scale, reading.offset, raster.is_whole
        if alike not in tallies:
            legend = read_legend(raster.dataset, raster.band)
            tallies[alike] = Tally(replace(reading, legend=legend), raster.is_whole)
        tally_of[raster] = tallies[alike]
    squares = read_through("Checking a map's depths", windows, WINDOW_SIDE, layer.nodata)
    for raster, _, stored, known in squares:
        tally_of[raster].add(stored, known)
    for tally in tallies.values():
        if is_usual_nodata(code := tally.lowest) and code not in layer.nodata:
            layer = with_nodata(layer, tally.reading.file, code, findings)
            return tally_values(windows, layer, findings)
    for tally in tallies.values():
        tally.judge(findings)
        is_own_unit = all(unit_named(raster.unit) == tally.reading.unit for raster in rasters)
        doubt_values(tally, is_own_unit, findings)
        doubt_class_order(tally, findings)
    return list(tallies.values())


def _doubt_names(rasters: list[Raster], layer: FloodLayer, findings: Findings) -> None:
    """One doubt for each kind of content, as there may be hundreds of tiles."""
    if file := next(filter(is_spurious_mask, (each.dataset.name for each in rasters)), None):
        raise InputError(
            f"{file} is a mask of spurious depths, not a flood. Name it in {findings.key} "
            "unknown_path, and the map of depths in path."
        )
    by_content: dict[Content | None, dict[str, str]] = {}
    for raster in rasters:
        content, name = named_content(raster)
        by_content.setdefault(content, {})[raster.dataset.name] = name
    for content, names in by_content.items():
        doubt_name(list(names), next(iter(names.values())), content, layer, findings)


def _doubt_overlaps(rasters: list[Raster], layer: FloodLayer, findings: Findings) -> None:
    files = list({raster.dataset: raster for raster in rasters}.values())
    is_listed = [r.dataset.file in layer.paths and not r.dataset.member for r in files]
    boxes = np.array([shapely.box(*raster.box) for raster in files], dtype=object)
    pairs = [(a, b) for a, b in overlapping(boxes) if not (is_listed[a] and is_listed[b])]
    if shared := {files[a].dataset.name for a, _ in pairs}:
        findings.doubt(
            "several-maps",
            f"{listed(sorted(shared), 5)} cover the same ground, so they are several maps, "
            "not the tiles of one. At each pixel the greatest value is used.",
            ("To use one of them, or one in each [[flood]] table", 'path = "?"'),
        )


def overlapping(boxes: Shapes) -> list[tuple[int, int]]:
    """The pairs that share more than a tile's margin, each both ways round."""
    pairs = shapely.STRtree(boxes).query(boxes, "intersects").T
    least = TILE_MARGIN * shapely.area(boxes)
    return [(a, b) for a, b in pairs if a != b and (boxes[a] & boxes[b]).area > least[[a, b]].min()]


def _reading(raster: Raster, layer: FloodLayer, findings: Findings) -> Reading:
    file, own_unit = raster.dataset.name, unit_named(raster.unit)
    if raster.unit and not (own_unit or layer.classes):
        cause = f"{file} gives its unit as {raster.unit}, which is not a depth."
        if not layer.unit:
            raise InputError(
                f"{cause} Name a map of depths in {findings.key} path. If this is one, set unit, "
                "and is_depth = true."
            )
        if not layer.is_depth:
            doubt_content(cause, findings)
    code = FATHOM_PERMANENT_WATER
    if raster.nodata == code and code not in (*layer.nodata, *layer.permanent_water):
        findings.decide(
            f"{file} declares {code} as nodata, and is read so. If it marks rivers, as in Fathom's "
            f"maps, list it in {findings.key} permanent_water."
        )
    unit = unit_of(file, own_unit, all_names(raster), raster.crs, layer, findings)
    return Reading(
        layer, file, findings.key, unit, raster.scale, raster.offset, has_palette=raster.has_palette
    )


def _read(reader: WindowReader, raster: Raster, reading: Reading, window: Window) -> Water:
    shape = (window.height, window.width)
    if (held := raster.clip(window)) is None:
        return Water(np.zeros(shape, dtype=np.float32), None)
    depth_m, permanent = reading.water(*reader.read(raster, held, reading.layer.nodata))
    if reading.layer.permanent_water_depth_m is None:
        permanent = None  # it is no flood, and is kept as polygons
    top, left = held.row_off - window.row_off, held.col_off - window.col_off
    margins = (top, shape[0] - held.height - top), (left, shape[1] - held.width - left)
    permanent = None if permanent is None else np.pad(permanent, margins)
    return Water(np.pad(depth_m, margins), permanent)


def _report(tallies: list[Tally], findings: Findings) -> None:
    for tally in tallies:
        file, layer = tally.reading.file, tally.reading.layer
        unit = tally.reading.unit or "m, as no unit is given"
        findings.note("values read as classes" if layer.classes else f"values read in {unit}")
        if tally.wet:
            findings.note(
                f"depths {tally.least_m:.2f} to {tally.most_m:.2f} m; "
                f"{tally.wet / tally.pixels:.1%} of the pixels around the region are flooded"
            )
        if tally.permanent:
            findings.note(f"{tally.permanent / tally.pixels:.1%} of the pixels are permanent water")
        if tally.is_thin_film:
            findings.doubt(
                "thin-film",
                f"{file}: {tally.thin / tally.pixels:.0%} of the pixels hold {THIN_FILM_M} m of "
                "water or less, and count as flooded.",
                ("If that is only rain on the ground", f"dry_below_m = {THIN_FILM_M}"),
            )
    if not any(tally.wet for tally in tallies):
        findings.warn(NO_FLOOD.format(tallies[0].reading.file))
