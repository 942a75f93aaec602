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
_MOST_CLASSES = 5
_DRAWS_A_CLASS = 10  # with fewer, chance alone would explain much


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


def sensitivity(draws: pd.DataFrame) -> pd.DataFrame:
    """A row for each assumption that differs between the draws, the most important first.

    The draws are put in classes by its value. `share_of_spread` is the share of the variance of
    the plan's gain that lies between the classes (the correlation ratio), and the two `gain`
    columns are its mean in the first and the last class.
    """
    gain = draws["deaths_avoided"]
    classes = int(np.clip(len(draws) // _DRAWS_A_CLASS, 2, _MOST_CLASSES))
    varies = gain.max() - gain.min() > 1e-9 * gain.max()
    rows = []
    for assumption in Draw._fields:
        values = draws[assumption]
        if values.nunique() < 2:
            continue
        if assumption == "mortality":  # from the curve that gains least
            values = gain.groupby(values).transform("mean").rank(method="dense")
        elif values.nunique() > classes:
            values = ((values.rank() - 1) * classes // len(values)).rename("class")
        by_class = gain.groupby(values)
        share = by_class.transform("mean").var() / gain.var() if varies else 0.0
        rows.append((assumption, share, by_class.mean().iloc[0], by_class.mean().iloc[-1]))
    columns = ["assumption", "share_of_spread", "gain_when_low", "gain_when_high"]
    table = pd.DataFrame(rows, columns=columns)
    return table.sort_values("share_of_spread", ascending=False, kind="stable")


def votes(region: RegionArrays, chosen: Flags, also: Flags, near_m: float) -> pd.DataFrame:
    """`chosen` is by draw and option. There is a row for each site of any draw, or of `also`.

    The most chosen site leads group 1, which takes all within `near_m` of it, and so on for those
    that are left. `group_draws` is the draws that build anywhere in the group.
    """
    sites, site = region.sites, region.options.site
    at = np.unique(site[chosen.any(axis=0) | also])
    builds = np.zeros((len(chosen), len(at)), dtype=bool)
    draw, option = np.nonzero(chosen)
    builds[draw, np.searchsorted(at, site[option])] = True

    leader, x, y = np.full(len(at), -1), sites.x[at], sites.y[at]
    for first in np.argsort(-builds.sum(axis=0), kind="stable"):
        if leader[first] < 0:
            leader[(leader < 0) & (np.hypot(x - x[first], y - y[first]) <= near_m)] = first
            leader[first] = first  # even if it has no position
    table = pd.DataFrame({"kind": sites.kind[at], "site_id": sites.id[at], "leader": leader})
    table["draws"] = builds.sum(axis=0)
    table["group_draws"] = [builds[:, leader == first].any(axis=1).sum() for first in leader]
    order = ["group_draws", "leader", "draws"]
    table = table.sort_values(order, ascending=[False, True, False], kind="stable")
    return table.assign(site_group=table.pop("leader").factorize()[0] + 1)
