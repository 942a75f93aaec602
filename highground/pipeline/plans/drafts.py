"""Plans that are solved, and not yet stored."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from highground.events import progress
from highground.pipeline.plans.request import to_request
from highground.pipeline.plans.risks import Risks
from highground.solver import Infeasible, Plan
from highground.solver.build_order import orders_on
from highground.solver.plan import plan_on
from highground.solver.search.watch import Standing, watched

_FIGURES = ("cost", "people_added", "deaths_avoided", "deaths_avoided_slow", "deaths_avoided_rapid")


class Draft(NamedTuple):
    """A plan, the risks that it was solved on, and the settings that are stored with it."""

    plan: Plan
    risks: Risks
    settings: dict[str, Any]


def draft_plan(risks: Risks, settings: dict[str, Any]) -> Draft:
    """The best plan for a study's settings. It uses the solver alone."""
    with shown_search():
        return Draft(plan_on(risks.workspace, to_request(settings, risks)), risks, settings)


@contextmanager
def shown_search() -> Iterator[None]:
    def tell(standing: Standing) -> None:
        gap = "not yet known" if standing.gap is None else f"{standing.gap:.2%}"
        best = "" if standing.best is None else f": best {standing.best:,.6g}, gap {gap}"
        search.tell(standing.goal + best)

    with progress("Solver") as search, watched(tell):
        yield


def orders_of(risks: Risks, plans: Sequence[Plan]) -> list[pd.DataFrame]:
    """The order of building of each of some plans, which share their [lives] keys."""
    risks.require_exposure()
    lives = plans[0].request.lives
    if not any(plan.request.chosen_by.counts_deaths for plan in plans):
        lives = replace(lives, equity=0.0)  # it played no part in them
    return orders_on(risks.workspace, [built_by(plan) for plan in plans], lives)


def built_by(plan: Plan) -> pd.DataFrame:
    """kind, site_id and design, with the phase if the plan has any."""
    built = plan.sites.loc[plan.sites["built"], ["kind", "site_id", "design"]].drop_duplicates()
    return built if plan.phases is None else built.merge(plan.phases)


def cost_of(plan: Plan) -> float:
    return float(plan.sites[plan.sites["built"]].drop_duplicates(["kind", "site_id"])["cost"].sum())


def best_of_list(risks: Risks, plan: Plan) -> dict[str, float | None] | None:
    """The figures of the same request without found sites. None unless it had both kinds."""
    sites, request = risks.region.sites, plan.request
    candidates = sites[sites["kind"] == "candidate"]
    found = set(candidates.loc[candidates["is_found"], "site_id"])
    if not found or not risks.has_list or request.sites is not None:
        return None
    if not found.isdisjoint(plan.sites.loc[plan.sites["kind"] == "candidate", "site_id"]):
        require = tuple(site_id for site_id in request.require if site_id not in found)
        request = replace(request, require=require, exclude=(*request.exclude, *sorted(found)))
        try:
            plan = plan_on(risks.workspace, request)
        except Infeasible:
            return dict.fromkeys(_FIGURES)
    (order,) = orders_of(risks, [plan])
    return {name: float(order[name].sum()) for name in _FIGURES}
