"""The best plan for each draw."""

from dataclasses import dataclass, replace

from highground.study.stress import StressSettings

from ..fan_out import Batch, FanOut, Job, results_of
from ..formulation.problem import Problem
from ..inputs.arrays import Flags
from ..inputs.request import checked
from ..models.lives import LivesModel
from ..search.assignment import assign
from ..search.stopping import StopRule
from ..types import Request, Rules, Status
from ..workspace import Workspace
from .draws import Draw, Evidence, make_draws

_MOST_IN_A_BATCH = 2  # so that no core waits long at the end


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
    evidence: Evidence,
    request: Request,
    ranges: StressSettings,
    fan_out: FanOut,
) -> list[SolvedDraw]:
    """The request has a budget or a count.

    A draw's best plan is free of its rules, required sites and equity, so that regret shows what
    they cost.
    """
    alike, draws = replace(request.lives, equity=0.0), make_draws(ranges)
    request = replace(as_tried(request, ranges), require=(), rules=Rules(), lives=alike)

    def batches(_: int) -> list[Batch]:
        numbered = list(enumerate(draws))
        starts = range(0, len(draws), _MOST_IN_A_BATCH)
        return [dict(numbered[start : start + _MOST_IN_A_BATCH]) for start in starts]

    job = Job("stress", _solve_batch, (evidence, request), len(draws), batches)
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
