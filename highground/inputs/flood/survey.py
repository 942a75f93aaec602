"""One pass over the tiles of each flood, for what cannot be seen in a map's values alone."""

from collections.abc import Mapping

import numpy as np

from highground.inputs.findings import Findings
from highground.inputs.flood.channels import LEAST_DEPTH_M, ChannelFinder
from highground.inputs.flood.several import Samples, by_return_period, doubt_order
from highground.inputs.loaded import Bounds, FloodMap, MapKey, Shapes
from highground.inputs.patches import Patches
from highground.study import Study


def survey_floods(
    maps: Mapping[MapKey, FloodMap], study: Study, bounds: Bounds, findings: Findings
) -> Shapes:
    """Check that rarer floods have more water. Returns the channels that any of the maps shows."""
    samples: dict[str, Samples] = {layer.name: {} for layer in by_return_period(study)}
    step, channels = max(1, study.grid.pixels_per_cell // 10), []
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
    if len(study.flood) == 1:  # then no two of them overlap
        return np.array(channels, dtype=object)
    return Patches.covering(np.array(channels, dtype=object), bounds).polygons
