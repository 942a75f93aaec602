"""Several floods of one place. A rarer flood has the water of a commoner one, and more."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from highground.inputs.findings import Findings, flood_key, quoted
from highground.inputs.layers.flood.resampling import flood_tile
from highground.inputs.loaded import FloodMap, FloodTile, MapKey
from highground.study import Study
from highground.study.layers import FloodLayer

Samples = dict[tuple[int, int], NDArray[np.float32]]  # some depths of each tile, by column and row

# Two runs of one model differ a little, here and there.
_SHALLOWER_M, _MOST_SHALLOWER = 0.1, 0.25


def by_return_period(study: Study) -> list[FloodLayer]:
    """The commonest first. Empty unless there are several, with return periods."""
    floods = [flood for flood in study.flood if flood.return_period and study.flood[1:]]
    return sorted(floods, key=lambda flood: flood.return_period or 0)


def with_included_floods(maps: Mapping[MapKey, FloodMap], study: Study) -> dict[MapKey, FloodMap]:
    """A map that shows only what it adds to another flood gets that flood's water too."""
    whole = dict(maps)
    for layer in by_return_period(study):
        if layer.includes:
            own, other = whole[layer.name, False], whole[layer.includes, False]
            whole[layer.name, False] = replace(
                own,
                tiles=partial(_deeper_of, own, other),
                deepest_m=max(own.deepest_m, other.deepest_m),
            )
    return whole


def doubt_order(samples: Mapping[str, Samples], study: Study, findings: Findings) -> None:
    """Doubt a flood that has less water than the next commoner one."""
    for common, rare in pairwise(by_return_period(study)):
        wet = shallower = 0
        for tile, depth_m in samples[common.name].items():
            wet += (depth_m > 0).sum()
            shallower += (depth_m - samples[rare.name].get(tile, 0) > _SHALLOWER_M).sum()
        if shallower > _MOST_SHALLOWER * wet:
            findings.about(flood_key(rare.name, len(study.flood))).doubt(
                "flood-order",
                f"The flood {quoted(rare.name)} is rarer than {quoted(common.name)}, but has less "
                f"water on {shallower / wet:.0%} of the ground that {quoted(common.name)} covers.",
                (
                    "If its map shows only what it adds to that flood",
                    f"includes = {quoted(common.name)}",
                ),
                (
                    "If the numbers are chances, give years in each flood (1% is 100)",
                    "return_period = ?",
                ),
            )


def _deeper_of(one: FloodMap, other: FloodMap) -> Iterator[FloodTile]:
    others = {(tile.column, tile.row): tile for tile in other.tiles()}
    for tile in one.tiles():
        both = [tile, others.pop((tile.column, tile.row), tile)]
        depth_m = np.maximum(*(each.depth_m for each in both))
        touched = (each.depth_m if each.deepest_m is None else each.deepest_m for each in both)
        marks = [each.permanent for each in both if each.permanent is not None]
        permanent = np.any(marks, axis=0) if marks else None
        yield flood_tile(tile.column, tile.row, depth_m, np.maximum(*touched), permanent)
    yield from others.values()
