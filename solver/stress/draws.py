"""Seeded draws of what is not known, the region as each draw has it, and the best plan for each."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from highground.study.settings import StressSettings

from ..fan_out import Batch, FanOut, Job, results_of
from ..formulation.lives import exposure_of
from ..formulation.problem import Problem
from ..inputs.arrays import Flags
from ..inputs.region import RegionArrays, read_region
from ..models.lives import LivesModel
from ..search.assignment import assign
from ..search.stopping import StopRule
from ..types import Region, Request, Rules, Status, checked
from ..workspace import Workspace

_TRIES = 200
_MOST_IN_A_BATCH = 2  # so that no core waits long at the end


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

    shifts_m, curves = ranges.shifts_m, ranges.mortality
    columns = (
        [shifts_m[int(part * len(shifts_m))] for part in shift],
        np.interp(share, (0, 1), ranges.demand_share).tolist(),
        [curves[int(part * len(curves))] for part in curve],
        np.interp(cost, (0, 1), ranges.cost_factor).tolist(),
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


@dataclass(frozen=True)
class SolvedDraw:
    draw: Draw
    problem: Problem  # on which any other plan can be judged
    unit: float  # the deaths in one unit of its objective
    opened: Flags
    deaths_avoided: float
    status: Status
    gap: float | None


def as_tried(request: Request, ranges: StressSettings) -> Request:
    """The lives model judges every plan, by its mean over the floods."""
    return checked(replace(request, model="lives", floods="expected", gap=ranges.gap))


def solve_draws(
    evidence: Evidence, request: Request, ranges: StressSettings, fan_out: FanOut
) -> list[SolvedDraw]:
    """The request has a budget or a count.

    A draw's best plan is free of its rules, required sites and equity, so that regret shows what
    they cost.
    """
    alike, draws = replace(request.lives, equity=0.0), make_draws(ranges)
    request = replace(as_tried(request, ranges), require=(), rules=Rules(), lives=alike)

    numbered, starts = list(enumerate(draws)), range(0, len(draws), _MOST_IN_A_BATCH)
    batches = [dict(numbered[start : start + _MOST_IN_A_BATCH]) for start in starts]

    job = Job("stress", _solve_batch, (evidence, request), len(draws), lambda _: batches)
    return results_of(job, fan_out)


def _solve_batch(shared: tuple[Evidence, Request], batch: Batch) -> Batch:
    return {position: _solve(*shared, draw) for position, draw in batch.items()}


def _solve(evidence: Evidence, request: Request, draw: Draw) -> SolvedDraw:
    if request.budget is not None:  # the same as dearer shelters, and equal costs stay equal
        request = replace(request, budget=request.budget / draw.cost_factor)
    region = evidence.under(draw)
    chooser = LivesModel(Workspace(None, region), request, None)
    problem, unit = chooser.problem(chooser.limits), -chooser.objective.unit
    stop = StopRule.starting_now(request.time_limit_s, request.gap)
    solution, proof, _ = chooser.best_sites(problem, [], stop)
    if ((needed := chooser.needed(problem, solution.opened)) != solution.opened).any():
        solution = assign(problem, needed) or solution
    opened = solution.opened[: len(region.options.site)]
    deaths = max(0.0, -unit * solution.objective) if opened.any() else 0.0
    return SolvedDraw(draw, problem, unit, opened, deaths, proof.status, proof.gap)
