"""Seeded draws of what is not known, and the region as each draw has it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from highground.study.stress import StressSettings

from ..formulation.lives import exposure_of
from ..inputs.arrays import Floats
from ..inputs.region import RegionArrays, read_region
from ..types import Region

_TRIES = 200


class Draw(NamedTuple):
    depth_shift_m: float
    demand_share: float
    mortality: str  # "slow", "rapid", or "table" for the region's own
    cost_factor: float


def make_draws(ranges: StressSettings) -> list[Draw]:
    """A Latin hypercube: each range is cut into as many parts as there are draws, one in each.

    Of many such, the one whose assumptions are least correlated is taken. Otherwise one of them
    would get the credit for what another does.
    """
    random, count = np.random.default_rng(ranges.seed), ranges.draws
    in_order = np.broadcast_to(np.arange(count), (_TRIES, len(Draw._fields), count))
    tries = random.permuted(in_order, axis=2)
    centred = 2 * tries - (count - 1)
    together = np.triu(centred @ centred.transpose(0, 2, 1), k=1)
    parts = tries[np.abs(together).max(axis=(1, 2)).argmin()]
    shift, share, curve, cost = (parts + random.random(parts.shape)) / count

    def between(ends: tuple[float, ...], part: Floats) -> list[float]:
        values: list[float] = (ends[0] + part * (ends[1] - ends[0])).tolist()
        return values

    shifts_m, curves = ranges.shifts_m, ranges.mortality
    columns = (
        [shifts_m[int(part * len(shifts_m))] for part in shift],
        between(ranges.demand_share, share),
        [curves[int(part * len(curves))] for part in curve],
        between(ranges.cost_factor, cost),
    )
    return [Draw(*values) for values in zip(*columns, strict=True)]


@dataclass(frozen=True)
class Evidence:
    """A region as it is mapped, and with its water higher or lower. Walks stay as they are."""

    mapped: RegionArrays
    _shifted: Mapping[float, RegionArrays]  # without walks

    @classmethod
    def of(cls, region: Region, shifted: Mapping[float, Region]) -> Self:
        """The `need` of a shifted region is all of its displaced people."""
        no_walks = pd.DataFrame()
        arrays = {
            shift_m: read_region(replace(each, pairs=no_walks, district_needs=None), for_lives=True)
            for shift_m, each in shifted.items()
        }
        return cls(read_region(region, for_lives=True), arrays)

    def under(self, draw: Draw) -> RegionArrays:
        region = self._shifted[draw.depth_shift_m]
        exposure = exposure_of(region)
        need = draw.demand_share * exposure.need
        mortality = exposure.mortality_by_curve.get(draw.mortality, exposure.mortality)
        exposure = replace(exposure, need=need, mortality=mortality)
        cells = replace(region.cells, demand=need, exposure=exposure)
        return replace(region, cells=cells, walks=self.mapped.walks)
