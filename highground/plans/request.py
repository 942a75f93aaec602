"""From the study's [plan] and [fairness] to the solver's request."""

from dataclasses import asdict
from typing import Any

from highground.errors import InputError
from highground.plans.risks import Risks
from highground.solver import Request, Rules
from highground.study.settings import Fairness, PlanSettings


def to_request(plan: PlanSettings, fairness: Fairness, risks: Risks) -> Request:
    """The request. A site that is named but was left out of the models is refused, with why."""
    for site_id in (*(plan.sites or ()), *plan.require):
        if reason := risks.left_out.get(site_id):
            raise InputError(
                f"candidate {site_id} cannot be built: it was left out of the study ({reason}). "
                "Choose another, or fix its row or the setting that leaves it out."
            )
    exclude = tuple(site_id for site_id in plan.exclude if site_id not in risks.left_out)
    return Request(**{**dict(plan), "exclude": exclude}, rules=Rules(**dict(fairness)))


def to_settings(request: Request) -> dict[str, Any]:
    """The tables [plan] and [fairness] that ask for this, as they are stored with a run."""
    plan = asdict(request)
    return {"fairness": plan.pop("rules"), "plan": plan}
