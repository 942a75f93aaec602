"""From the study's [plan], [fairness] and [lives] to the solver's request."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from highground.errors import InputError
from highground.plans.risks import Risks
from highground.solver import Lives, Request, Rules
from highground.study.settings import Fairness, LivesChoice, LivesSettings, PlanSettings


def to_request(
    plan: PlanSettings, fairness: Fairness, lives: LivesSettings, risks: Risks
) -> Request:
    """The request. A site that is named but was left out of the models is refused, with why."""
    if (plan.model == "lives" or plan.phases) and not risks.has_exposure:
        what = "the lives model" if plan.model == "lives" else "an order of building"
        raise InputError(
            f"{what} needs the people at each depth, and this study's snapshot is from a "
            "release that did not measure them. The study must be run again: use `highground run`."
        )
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
        rules=Rules(**dict(fairness)),
        lives=Lives(**lives.model_dump(include=set(LivesChoice.model_fields))),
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


def to_settings(request: Request, lives: LivesSettings) -> dict[str, Any]:
    """The tables [plan], [fairness] and [lives] that ask for this, as stored with a run."""
    plan = asdict(request)
    return {
        "fairness": plan.pop("rules"),
        "lives": lives.model_dump(mode="json") | plan.pop("lives"),
        "plan": plan,
    }
