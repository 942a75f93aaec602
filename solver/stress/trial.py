"""Try a plan in every draw, beside that draw's best plan and the plan that does best in all."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from highground.solver.build_order import Orderer, phase_by_option
from highground.solver.formulation.guard import SHARES
from highground.solver.formulation.limits import only, read_limits
from highground.solver.formulation.lives import lives_problem
from highground.solver.inputs.arrays import Flags, Ints
from highground.solver.inputs.region import RegionArrays
from highground.solver.inputs.rules import read_rules
from highground.solver.plan import given_plan
from highground.solver.search.assignment import assign
from highground.solver.search.gains import Gains
from highground.solver.search.stopping import StopRule
from highground.solver.search.today import Today
from highground.solver.stress.draws import Evidence, SolvedDraw, as_tried
from highground.solver.stress.offer import rival_plans
from highground.solver.stress.summaries import sensitivity, votes
from highground.solver.types import Plan, Request
from highground.solver.workspace import Workspace
from highground.study.stress import StressSettings

_TIE = 1e-9
_WORTH_A_CHANGE = 1e-6  # another plan is offered only if it gains this share more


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
    standing: Flags = np.multiply.outer(cost_factors, spent) <= budget * (1 + 1e-12)
    return standing


def _judged(solved: SolvedDraw, plans: Flags) -> list[float]:
    problem = solved.problem
    kept = np.concatenate([plans.any(axis=0), problem.required[plans.shape[1] :]])
    gains = Gains(problem.among(kept), solved.unit)
    return [gain if (gain := gains.of(plan)) > _TIE * solved.unit else 0.0 for plan in plans]


def _drowned(region: RegionArrays, opened: Flags) -> int:
    """The shelters that are built, and that have no usable place in the design flood."""
    at = region.options.site[opened]
    return int((region.places_with(opened, 0)[at] == 0).sum())
