"""Try a plan in every draw, beside that draw's best plan and the plan that does best in all.

One rival grows by whatever adds most over the draws. Another is the optimum of the draws together.
Each takes as many draws as it can in a few seconds, which in a small region is all of them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from highground.study.settings import StressSettings

from ..build_order import Orderer, phase_by_option
from ..formulation.guard import SHARES
from ..formulation.limits import only, read_limits
from ..formulation.lives import lives_problem
from ..formulation.problem import Problem
from ..inputs.arrays import Flags, Ints
from ..inputs.region import RegionArrays
from ..inputs.rules import read_rules
from ..plan import given_plan
from ..presolve.budget_bound import values_alone
from ..search.assignment import assign
from ..search.gains import ExactValues, Gains
from ..search.greedy_start import greedy_order
from ..search.optimum import search
from ..search.stopping import StopRule
from ..search.today import Today
from ..types import Plan, Request
from ..workspace import Workspace
from .draws import Evidence, SolvedDraw, as_tried, sensitivity, votes

_TIE = 1e-9
_WORTH_A_CHANGE = 1e-6  # another plan is offered only if it gains this share more
_PAIRS_TO_GROW_ON = 100_000
_PAIRS_TO_SOLVE = 15_000


@dataclass(frozen=True)
class Trial:
    """Deaths are those avoided beyond today's, as a mean over the floods.

    draws:       draw, the fields of a Draw, need, shelters_built, shelters_drowned,
                 deaths_avoided, best_deaths_avoided, regret, offered_deaths_avoided, status, gap
    sites:       see `votes`
    assumptions: see `sensitivity`
    offered:     None if no plan was found that does better.
    """

    draws: pd.DataFrame
    sites: pd.DataFrame
    assumptions: pd.DataFrame
    offered: Plan | None


def try_plan(
    evidence: Evidence,
    built: pd.DataFrame,
    request: Request,
    ranges: StressSettings,
    solved: list[SolvedDraw],
) -> Trial:
    """`built` is as for `build_order`. The plan that is offered keeps the request's rules."""
    region, phase = evidence.mapped, phase_by_option(evidence.mapped, built)
    request = _with_rules_it_meets(region, as_tried(request, ranges), phase > 0)
    workspace, rivals = Workspace(None, region), _rivals(region, request, solved, phase > 0)
    plans = [phase, *(rival.astype(np.intp) for rival in rivals)]
    cost_factors = [each.draw.cost_factor for each in solved]
    standing = _standing(workspace.today(request.lives), request.budget, plans, cost_factors)
    deaths = np.array([_judged(*each) for each in zip(solved, standing, strict=True)]).T
    own, totals = deaths[0], deaths.sum(axis=1)
    offered = int(totals.argmax()) if totals.max() > totals[0] * (1 + _WORTH_A_CHANGE) else 0

    best = np.max([*deaths, [each.deaths_avoided for each in solved]], axis=0)
    regions = [evidence.under(each.draw) for each in solved]
    draws = pd.DataFrame([each.draw for each in solved]).assign(
        draw=np.arange(1, len(solved) + 1),
        need=[each.cells.demand[0].sum() for each in regions],
        shelters_built=standing[:, 0].sum(axis=1),
        shelters_drowned=[_drowned(*each) for each in zip(regions, standing[:, 0], strict=True)],
        deaths_avoided=own,
        best_deaths_avoided=np.where(best > own * (1 + _TIE), best, own),
        regret=lambda rows: rows["best_deaths_avoided"] - own,
        offered_deaths_avoided=deaths[offered],
        status=[each.status for each in solved],
        gap=np.array([each.gap for each in solved], dtype=np.float64),
    )
    chosen = np.array([each.opened for each in solved])
    return Trial(
        draws=draws,
        sites=votes(region, chosen, phase + plans[offered] > 0, ranges.neighbours_within_m),
        assumptions=sensitivity(draws),
        offered=given_plan(workspace, request, only(plans[offered] > 0)) if offered else None,
    )


def _with_rules_it_meets(region: RegionArrays, request: Request, own: Flags) -> Request:
    """A share that the paper's model met may be out of reach for the people in need."""
    if request.rules.min_share is None or _meets(region, request, own):
        return request
    return replace(request, rules=replace(request.rules, min_share=None))


def _meets(region: RegionArrays, request: Request, opened: Flags) -> bool:
    """Whether a plan keeps the rules, as the region is mapped."""
    problem = lives_problem(region, request.lives, only(opened), read_rules(region, request.rules))
    if problem.has_shares:
        return assign(problem, problem.usable) is not None
    return problem.limits.hold(problem.usable)


def _rivals(
    region: RegionArrays, request: Request, solved: list[SolvedDraw], own: Flags
) -> list[Flags]:
    on_sites = [rule for rule in read_rules(region, request.rules) if rule.name not in SHARES]
    limits = read_limits(region, request, must_fill=False)
    asked = lives_problem(region, request.lives, limits, on_sites)
    if request.budget is not None and not request.lives.shorten_walks:
        needed = np.any([own, limits.required, *(each.opened for each in solved)], axis=0)
        asked = asked.among(np.concatenate([needed, asked.required[len(own) :]]))
    stop = StopRule.starting_now(request.time_limit_s, request.gap)
    return [plan for plan in rival_plans(asked, solved, own, stop) if _meets(region, request, plan)]


def _standing(
    today: Today, budget: float | None, plans: list[Ints], cost_factors: list[float]
) -> Flags:
    """By draw, plan and option. A plan is built in its order, until the money runs out."""
    spent = np.where(plans, 0.0, np.inf)
    if budget is None:
        return np.broadcast_to(spent == 0, (len(cost_factors), *spent.shape))
    orderer = Orderer(today, np.any(plans, axis=0))
    for so_far, plan in zip(spent, plans, strict=True):
        order = orderer.order(plan)
        so_far[order] = today.region.options.cost[order].cumsum()
    return np.asarray(np.multiply.outer(cost_factors, spent) <= budget * (1 + 1e-12))


def _judged(solved: SolvedDraw, plans: Flags) -> list[float]:
    problem = solved.problem
    kept = np.concatenate([plans.any(axis=0), problem.required[plans.shape[1] :]])
    gains = Gains(problem.among(kept), solved.unit)
    return [gain if (gain := gains.of(plan)) > _TIE * solved.unit else 0.0 for plan in plans]


def _drowned(region: RegionArrays, opened: Flags) -> int:
    """The shelters that are built, and that have no usable place in the design flood."""
    at = region.options.site[opened]
    return int((region.places_with(opened, 0)[at] == 0).sum())


def rival_plans(
    asked: Problem, solved: Sequence[SolvedDraw], own: Flags, stop: StopRule
) -> Iterator[Flags]:
    """`asked` gives the limits, the required sites and the rules on sites."""
    if not (gaining := [each for each in solved if each.deaths_avoided > 0]):
        return
    if sum(each.problem.pair_count for each in gaining) > _PAIRS_TO_SOLVE:
        asked = asked.among(np.concatenate([_promising(gaining, own), asked.required[len(own) :]]))

    gains = [Gains(*each) for each in _sample(gaining, asked.usable, _PAIRS_TO_GROW_ON)]
    order = greedy_order(asked, values=ExactValues(gains, len(own)))
    grown = None if order is None else np.isin(np.arange(len(asked.site)), order)
    if grown is not None:
        yield grown[: len(own)]

    sample = _sample(gaining, asked.usable, _PAIRS_TO_SOLVE)
    whole = sum(weight for _, weight in sample)
    floods = tuple(
        replace(flood, weight=flood.weight * weight / whole)
        for problem, weight in sample
        for flood in problem.floods
    )
    if found := search(replace(asked, floods=floods, breaks_ties_by_walk=False), stop, grown):
        yield found[0].opened[: len(own)]


def _promising(solved: Sequence[SolvedDraw], own: Flags) -> Flags:
    """The plan's options, those of any draw's best plan, and those that could add most alone."""
    most = np.sum([-each.unit * values_alone(each.problem) for each in solved], axis=0)[: len(own)]
    among: Flags = np.any([own, *(each.opened for each in solved)], axis=0)
    among[np.argsort(-most, kind="stable")[: 2 * own.sum() + 10]] = True
    return among


def _sample(solved: Sequence[SolvedDraw], among: Flags, pairs: int) -> list[tuple[Problem, float]]:
    """The problems of some draws, each with the deaths that a unit of its objective stands for.

    If they do not all fit, each that is kept stands for an equal part of what all of them gain.
    """
    solved = sorted(solved, key=lambda each: each.draw)
    problems = [each.problem.among(among) for each in solved]
    weights = np.array([each.unit for each in solved])
    if (in_all := sum(problem.pair_count for problem in problems)) > pairs:
        deaths = np.array([each.deaths_avoided for each in solved])
        count = max(1, len(solved) * pairs // in_all)
        kept = np.searchsorted(deaths.cumsum(), deaths.sum() * (np.arange(count) + 0.5) / count)
        weights *= np.bincount(kept, minlength=len(solved)) / deaths
    return [each for each in zip(problems, weights.tolist(), strict=True) if each[1]]
