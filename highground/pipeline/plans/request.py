"""From the study's [plan], [fairness] and [lives] to the solver's request."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

from highground.errors import InputError
from highground.pipeline.plans.risks import Risks
from highground.solver import Lives, Request, Rules
from highground.study.settings import LivesChoice, PlanSettings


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
