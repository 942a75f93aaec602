"""Wealth, as a column of the population or as a layer of its own."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely

from highground.arrays import Flags, Floats
from highground.errors import InputError
from highground.inputs.findings import Findings
from highground.inputs.formats.features import Features, read_features, single_parts
from highground.inputs.formats.numbers import INDEX
from highground.inputs.formats.rasters import Raster, open_rasters, windows_over
from highground.inputs.formats.rows import Rows
from highground.inputs.formats.words import plain
from highground.inputs.layers.people.pixels import PixelSource
from highground.inputs.loaded import Batches, in_batches
from highground.inputs.projection import project
from highground.inputs.region import Region
from highground.study.layers import WealthKind, WealthLayer
from highground.wording import counted

NEARBY_M = 10_000.0  # a cell may take its wealth from this far beyond the region
MOST_CENTRED = 10.0
_MEANINGS = {
    "positive": "a positive index: vulnerability is 1 / wealth",
    "centred": "an index centred on zero: vulnerability is exp(-wealth)",
    "vulnerability": "vulnerability itself",
}


def kind_of(stated: WealthKind | None, header: object) -> WealthKind:
    """The study's word for it. Unstated, only Meta's `rwi` is taken as centred on zero."""
    return stated or ("centred" if plain(header) == "rwi" else "positive")


def _out_of_range(values: Floats, kind: WealthKind, table: str, kind_key: str) -> tuple[Flags, str]:
    unknown = f"If it means unknown, list it in {table} nodata."
    if kind == "positive":
        fix = f'For an index centred on zero, set {table} {kind_key} = "centred". {unknown}'
        return (values <= 0) | (values > 1e30), f"but wealth must be positive. {fix}"
    if kind == "centred":
        limits = f"between -{MOST_CENTRED:g} and {MOST_CENTRED:g}"
        return np.abs(values) > MOST_CENTRED, f"but a centred index is {limits}. {unknown}"
    return (values < 0) | (values > 1e30), f"but vulnerability cannot be negative. {unknown}"


def wealth_values(
    rows: Rows, column: pd.Series, kind: WealthKind, kind_key: str
) -> "pd.Series[float]":
    values = rows.numbers(column, INDEX)
    bad, complaint = _out_of_range(np.asarray(values), kind, rows.key, kind_key)
    values = rows.valid(values, bad, complaint, column)
    if values.isna().all():
        raise InputError(f"{rows.file}: {column.name} is empty. Name another column in {rows.key}.")
    rows.findings.note(f"wealth {values.min():g} to {values.max():g}, read as {_MEANINGS[kind]}")
    return values


def read_wealth(
    layer: WealthLayer, findings: Findings, region: Region | None
) -> tuple[Batches, WealthKind] | None:
    """The values in and around the region. Without a region, the layer is only checked."""
    if rasters := open_rasters(layer, findings):
        return _from_pixels(rasters, layer, findings, region) if region else None
    features = read_features(layer, findings)
    column = features.require("value", layer.value)
    kind = kind_of(layer.kind, column.name)
    if region:
        region.refuse_swapped(features)
        features = features.using(_is_needed(features, region))
    values = wealth_values(features, column, kind, "kind")
    is_line = features.dimensions == 1
    fix = "Leave it out with [wealth] where."
    features.refuse(is_line, f"this is a line, and wealth needs a point or an area. {fix}")
    if region is None:
        return None
    near = features.leave_out(is_line, "a line, outside the region", harmless=True)
    near = near.leave_out(~region.is_near(near, NEARBY_M), "far away", harmless=True)
    near = near.leave_out(values[near.index].isna(), f"no valid {column.name}")
    if not len(near):
        raise region.missed_by(features)
    parts, row = single_parts(region.place(near).geometry)
    frame = pd.DataFrame({"wealth": values[near.index].to_numpy()[row], "geometry": parts})
    findings.note(f"{counted(len(near), 'value')} in or near the region")
    return in_batches(frame[shapely.get_dimensions(parts) != 1]), kind


def _is_needed(features: Features, region: Region) -> Flags:
    """The rows in the region. If it has none, its cells depend on those near it."""
    is_inside = region.is_near(features, 0)
    shapes = project(features.geometry[is_inside], features.crs, region.crs)
    is_inside[is_inside] = shapely.intersects(region.area, shapely.point_on_surface(shapes))
    return is_inside if is_inside.any() else region.is_near(features, NEARBY_M)


def _from_pixels(
    rasters: list[Raster], layer: WealthLayer, findings: Findings, region: Region
) -> tuple[Batches, WealthKind]:
    kind = layer.kind or "positive"
    bounds = region.around(NEARBY_M)
    source = PixelSource(windows_over(rasters, bounds, region.crs), region.crs, layer.nodata)
    count, ignored, least, most = 0, 0, np.inf, -np.inf
    for pixels in source.touching(shapely.box(*bounds)):
        bad, complaint = _out_of_range(pixels.values, kind, findings.key, "kind")
        if bad.any():
            wrong = pixels.only(bad)
            if (is_inside := wrong.centres_in(region.area, region.crs)).any():
                raise InputError(f"{wrong.naming(is_inside)}, {complaint}")
        values = pixels.values[~bad]
        count, ignored = count + len(values), ignored + int(bad.sum())
        least, most = values.min(initial=least), values.max(initial=most)
    if ignored:
        findings.decide(
            f"{rasters[0].dataset.name}: {counted(ignored, 'pixel')} outside the region left out, "
            f"as not valid for {_MEANINGS[kind]}. Check [wealth] kind and nodata."
        )
    if not count:
        raise region.apart_from(rasters[0].dataset.name, rasters[0].box, findings.key)
    findings.note(f"{counted(count, 'pixel')}, {least:g} to {most:g}, read as {_MEANINGS[kind]}")

    def batches() -> Iterator[pd.DataFrame]:
        for pixels in source.touching(shapely.box(*bounds)):
            good = pixels.only(~_out_of_range(pixels.values, kind, findings.key, "kind")[0])
            if len(good.values):
                yield pd.DataFrame({"wealth": good.values, "geometry": good.polygons(region.crs)})

    return batches, kind
