"""One pass over the tiles of each flood, for what cannot be seen in a map's values alone."""

from collections.abc import Mapping

import numpy as np
from shapely.geometry.base import BaseGeometry

from highground.arrays import Shapes
from highground.inputs.findings import Findings
from highground.inputs.layers.flood.channels import LEAST_DEPTH_M, ChannelFinder
from highground.inputs.layers.flood.several import Samples, by_return_period, doubt_order
from highground.inputs.loaded import Bounds, FloodMap, MapKey
from highground.inputs.patches import Patches
from highground.study import Study


def survey_floods(
    maps: Mapping[MapKey, FloodMap], study: Study, bounds: Bounds, findings: Findings
) -> Shapes:
    """Check that rarer floods have more water. Returns the channels that any of the maps shows."""
    samples: dict[str, Samples] = {layer.name: {} for layer in by_return_period(study)}
    channels: list[BaseGeometry] = []
    step = max(1, study.grid.pixels_per_cell // 10)
    for layer in study.flood:
        flood, finder = maps[layer.name, False], ChannelFinder(bounds, study.grid)
        may_have_channels = layer.channels and flood.deepest_m > LEAST_DEPTH_M
        for tile in flood.tiles() if samples or may_have_channels else ():
            if samples:
                samples[layer.name][tile.column, tile.row] = tile.depth_m[::step, ::step].copy()
            if may_have_channels:
                finder.add(tile)
        channels += finder.channels()
    doubt_order(samples, study, findings)
    outlines = np.array(channels, dtype=np.object_)
    # Those of one map do not overlap.
    return outlines if len(study.flood) == 1 else Patches.covering(outlines, bounds).polygons
