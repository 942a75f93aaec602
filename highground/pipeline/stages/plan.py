"""Stage 6: pull the coefficient tables into the solver."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from highground.database.frames import read_frame
from highground.errors import InputError
from highground.messages import Message
from highground.pipeline.guards import check_drift
from highground.pipeline.plans.drafts import (
    Draft,
    built_by,
    cost_of,
    draft_plan,
    orders_of,
    shown_search,
    to_request,
)
from highground.pipeline.plans.risks import Risks, mart_risks, snapshot_risks
from highground.pipeline.plans.runs import Run
from highground.pipeline.refresh import Refresh
from highground.solver import Plan
from highground.solver.plan import judged_on, plan_on

SAME_PLACE_M = 25.0
_SITE = ["kind", "site_id"]


def plan(refresh: Refresh) -> None:
    """Steps 4 and 5 of the method. An adopted plan's shelters are kept, and only step 5 is done."""
    if refresh.run_id is not None:  # an adopted run, whose marts had to be built again
        return
    with refresh.connection.begin():
        refresh.warn_of_plan(check_drift(refresh))
        if refresh.snapshot_id is None:
            risks = mart_risks(refresh.connection, refresh.study)
        else:
            risks = snapshot_risks(refresh.connection, refresh.snapshot_id)
    if refresh.adopted is None:
        refresh.draft = draft_plan(risks, refresh.settings)
        return
    with shown_search():
        refresh.draft, warnings = keep(refresh.connection, refresh.adopted, risks, refresh.settings)
    refresh.warn_of_plan(warnings)


def keep(
    connection: Connection, adopted: Run, risks: Risks, settings: dict[str, Any]
) -> tuple[Draft, list[str]]:
    """The best assignment to the adopted shelters, by the model that chose them.

    The warnings name the shelters that could not be kept.
    """
    with connection.begin():
        sites = read_frame(
            connection, "results/adopted_sites", run_id=adopted.run_id, srid=risks.srid
        )
    ids = pd.Series([_id_today(site, risks) for site in sites.itertuples()], sites.index, object)
    built = sites.assign(site_id=ids).dropna(subset="site_id").drop_duplicates(_SITE)
    lost = sites.drop(built.index)
    warnings = [
        f"{name} is in the adopted run {adopted.run_id}, but this plan is without it: "
        f"{risks.left_out.get(site_id, 'it is no longer among the usable sites')}."
        for name, site_id in zip(lost["name"], lost["site_id"], strict=True)
    ]
    asked = adopted.settings["plan"] | {"sites": None, "require": (), "exclude": ()}
    request = to_request(settings | {"plan": asked, "fairness": {}}, risks)
    try:
        plan = judged_on(risks.workspace, built, request)
    except InputError as error:
        raise InputError(
            f"the shelters of the adopted run {adopted.run_id} cannot be kept: {error} Adopt "
            "another run, or change [plan] to get a fresh plan."
        ) from None
    if request.phases:
        plan = replace(plan, phases=built[[*_SITE, "phase"]])
    notes = (
        _since(adopted, plan, settings["currency"]),
        _against_a_fresh_plan(plan, risks, settings),
    )
    plan = replace(plan, notes=(*notes, *plan.notes), key_notes=(*notes, *plan.key_notes))
    return Draft(plan, risks, settings | {"plan": adopted.settings["plan"]}), warnings


def _id_today(site: Any, risks: Risks) -> str | None:
    """Its own id if that is still listed, or else that of a site in the same place."""
    usable = risks.region.sites[risks.region.sites["kind"] == site.kind]
    if site.site_id in set(usable["site_id"]):
        return str(site.site_id)
    apart_m = np.hypot(usable["x"] - site.x, usable["y"] - site.y)
    is_near = len(usable) and apart_m.min() <= SAME_PLACE_M
    return str(usable["site_id"].iloc[apart_m.argmin()]) if is_near else None


def _since(adopted: Run, plan: Plan, currency: str | None) -> Message:
    now = plan.indicators.iloc[0]
    figures = {
        "kept.demand": (round(adopted.demand), round(now.demand)),
        "kept.people": (round(adopted.people_new), round(now.people_new)),
        "kept.cost": [Message.of_money(cost, currency) for cost in (adopted.cost, cost_of(plan))],
    }
    moves = [Message(code, was=was, now=got) for code, (was, got) in figures.items() if was != got]
    return Message("kept.changed" if moves else "kept.unchanged", run=adopted.run_id, moves=moves)


def _against_a_fresh_plan(plan: Plan, risks: Risks, settings: dict[str, Any]) -> Message:
    try:
        fresh = plan_on(risks.workspace, to_request(settings, risks))
    except InputError as error:
        return Message("kept.impossible", error=str(error))
    own, other = ({*built_by(each).itertuples(index=False, name=None)} for each in (plan, fresh))
    if {site[:3] for site in own} == {site[:3] for site in other}:
        return Message("kept.same")
    cost = Message.of_money(cost_of(fresh), settings["currency"])
    return Message("kept.other", n=len(other), cost=cost, gains=list(_gains(plan, fresh, risks)))


def _gains(plan: Plan, fresh: Plan, risks: Risks) -> Iterator[Message]:
    """By the order of building, which judges the plans of every model alike."""
    orders = orders_of(risks, [plan, fresh])
    kept, new = (order[["people_added", "deaths_avoided"]].sum() for order in orders)
    people = round(new["people_added"] - kept["people_added"])
    yield Message("kept.fewer_people" if people < 0 else "kept.more_people", n=abs(people))
    if kept["deaths_avoided"] > 0:
        gain = new["deaths_avoided"] / kept["deaths_avoided"] - 1
        yield Message("kept.fewer_lives" if gain < 0 else "kept.more_lives", share=abs(gain))
