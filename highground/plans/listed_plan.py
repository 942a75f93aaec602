"""The best plan of a study's own list of sites, to set beside one that may use found sites."""

from dataclasses import replace

from sqlalchemy import Connection

from highground import solver
from highground.database.queries import execute
from highground.plans.order import orders_of
from highground.plans.risks import Risks
from highground.solver import Infeasible, Plan

_FIGURES = ("cost", "people_added", "deaths_avoided", "deaths_avoided_slow", "deaths_avoided_rapid")

ListedPlan = dict[str, float | None]


def listed_plan(risks: Risks, plan: Plan) -> ListedPlan | None:
    """Its figures. None unless the plan could choose from both listed and found sites."""
    sites, request = risks.region.sites, plan.request
    candidates = sites[sites["kind"] == "candidate"]
    found = set(candidates.loc[candidates["is_found"], "site_id"])
    if not found or not risks.has_list or request.sites is not None:
        return None
    if not found.isdisjoint(plan.sites.loc[plan.sites["kind"] == "candidate", "site_id"]):
        require = tuple(site_id for site_id in request.require if site_id not in found)
        request = replace(request, require=require, exclude=(*request.exclude, *sorted(found)))
        try:
            plan = solver.plan(risks.region, request)
        except Infeasible:
            return dict.fromkeys(_FIGURES)
    (order,) = orders_of(risks, [plan])
    assert order is not None, "every snapshot with found sites has exposure"
    return {name: float(order[name].sum()) for name in _FIGURES}


def store_listed_plan(connection: Connection, run_id: int, listed: ListedPlan | None) -> None:
    if listed is not None:
        execute(connection, "publish/listed_plan", run_id=run_id, **listed)
