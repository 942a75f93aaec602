"""[population]: people as points, polygons, building footprints or pixels."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd
import shapely

from highground.errors import InputError
from highground.inputs.findings import Findings
from highground.inputs.formats.rasters import Raster, open_rasters
from highground.inputs.layers.people.census import Census, read_census
from highground.inputs.layers.people.from_pixels import people_of_pixels
from highground.inputs.layers.people.from_rows import people_of_rows
from highground.inputs.layers.people.spread import spread_points
from highground.inputs.loaded import Batches, Bounds
from highground.inputs.projection import box_round
from highground.inputs.region import Region, box_of
from highground.study import Study
from highground.study.layers import PopulationLayer


class Population(NamedTuple):
    people: float
    batches: Batches
    spread_m: float  # the greatest


def read_population(
    layer: PopulationLayer, findings: Findings, box: Bounds | None
) -> Census | list[Raster] | None:
    """The layer's rows or rasters, or None if a problem was recorded."""
    return open_rasters(layer, findings) or read_census(layer, findings, box)


def place_population(
    source: Census | list[Raster], study: Study, region: Region, findings: Findings
) -> Population | None:
    """The people who touch the region, multiplied by `scale` or brought to `total`.

    None if a problem was recorded.
    """
    layer = study.population
    if isinstance(source, Census):
        file, found = source.features.file, people_of_rows(source, layer, region)
    else:
        windows = region.windows(source, region.around(0), findings.key)
        file, found = source[0].dataset.name, people_of_pixels(windows, layer, region, findings)
    if found is None:
        return None
    batches, unscaled = found
    if not unscaled > 0:
        raise InputError(f"{file} has nobody in the region. Check [population] path and people.")
    factor = layer.total / unscaled if layer.total else layer.scale
    people = unscaled * factor
    if layer.total:
        findings.note(f"{people:,.0f} people in the region, as total says")
    else:
        scaled = f", after scaling by {factor:g}" if factor != 1 else ""
        findings.note(f"{people:,.0f} people in the region{scaled}")

    is_home = isinstance(source, Census) and not source.has_counts  # the rows are buildings

    def scaled_batches() -> Iterator[pd.DataFrame]:
        for batch in batches():
            yield batch.assign(people=batch["people"] * factor, spread_m=0.0, is_home=is_home)

    if isinstance(source, Census) and (is_home or not shapely.area(source.features.geometry).all()):
        spread_m = (layer.spread_m or 0.0) if is_home else layer.spread_m
        spread = spread_points(scaled_batches, spread_m, study.grid.pixel_m, file, findings)
        return Population(people, *spread)
    if layer.spread_m:
        findings.warn(f"{file} has no points, so [population] spread_m changes nothing. Remove it.")
    return Population(people, scaled_batches, 0.0)


def population_box(source: Census | list[Raster]) -> Bounds:
    if isinstance(source, Census):
        return box_of(source.features)
    return box_round([raster.box for raster in source])
