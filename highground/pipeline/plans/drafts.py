"""From a study's [plan], [fairness] and [lives] to a plan that is solved, and not yet stored."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, replace
from typing import Any, NamedTuple

import pandas as pd

from highground.errors import InputError
from highground.events import progress
from highground.pipeline.plans.risks import Risks
from highground.solver import Infeasible, Lives, Plan, Request, Rules
from highground.solver.build_order import orders_on
from highground.solver.plan import plan_on
from highground.solver.search.watch import Standing, watched
from highground.study.settings import LivesChoice, PlanSettings

_FIGURES = ("cost", "people_added", "deaths_avoided", "deaths_avoided_slow", "deaths_avoided_rapid")


def to_request(settings: Mapping[str, Any], risks: Risks) -> Request:
    """The request. A site that is named but was left out of the models is refused, with why."""
    plan = PlanSettings.model_validate(settings["plan"])
    if plan.chosen_by.counts_deaths or plan.phases:
        risks.require_exposure()
    _refuse_row_numbers((*(plan.sites or ()), *plan.require, *plan.exclude), risks)
    for site_id in (*(plan.sites or ()), *plan.require):
        if reason := risks.left_out.get(site_id):
            raise InputError(
                f"candidate {site_id} cannot be built: it was left out of the study ({reason}). "
                "Choose another, or fix its row or the setting that leaves it out."
            )
    exclude = tuple(site_id for site_id in plan.exclude if site_id not in risks.left_out)
    return Request(
        **{**dict(plan), "exclude": exclude},
        rules=Rules(**settings["fairness"]),
        lives=Lives(**{key: settings["lives"][key] for key in LivesChoice.model_fields}),
    )


def _refuse_row_numbers(ids: Iterable[str], risks: Risks) -> None:
    """Once a row is deleted, its number is another site's."""
    sites = risks.region.sites[risks.region.sites["kind"] == "candidate"]
    for number in sorted(filter(str.isdecimal, {*ids} - {*sites["site_id"], *risks.left_out})):
        for site in sites[sites["list_position"] == int(number)].itertuples():
            named = "" if site.name == site.site_id else f", {site.name},"
            raise InputError(
                f"no candidate has the id {number}, and a row's number is not an id: it changes "
                f"when the list does. Site {number} of the list{named} now has the id "
                f'"{site.site_id}". If that is the one you mean, write that id instead.'
            )


def with_plan(settings: Mapping[str, Any], **changes: Any) -> dict[str, Any]:
    """A study's settings with some keys of [plan] changed, as `PlanSettings.changed` does."""
    plan = PlanSettings.model_validate(settings["plan"]).changed(**changes)
    return {**settings, "plan": plan.model_dump(mode="json")}


def to_settings(request: Request, settings: Mapping[str, Any]) -> dict[str, Any]:
    """A study's settings, with the [plan], [fairness] and [lives] that ask for this."""
    plan = asdict(request)
    tables = {"fairness": plan.pop("rules"), "lives": settings["lives"] | plan.pop("lives")}
    return {**settings, **tables, "plan": plan}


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
