"""An adopted plan's shelters on new data: who now goes where, and what a fresh plan would gain."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sqlalchemy import Connection, Row

from highground import solver
from highground.database.frames import read_frame
from highground.database.queries import script_of
from highground.errors import InputError
from highground.plans.order import built_by, orders_of
from highground.plans.request import to_request
from highground.plans.risks import Risks
from highground.plans.summary import money
from highground.solver import Plan
from highground.study import Study
from highground.study.settings import Fairness, PlanSettings
from highground.wording import counted, listed

SAME_PLACE_M = 25.0
_SITE = ["kind", "site_id"]


class Kept(NamedTuple):
    """`warnings` name the shelters that could not be kept."""

    plan: Plan
    warnings: list[str]


def adopted_sites(connection: Connection, adopted: Row[Any], risks: Risks) -> pd.DataFrame:
    """What the run builds, placed in the CRS of the risks."""
    query = script_of("results/adopted_sites")
    return read_frame(connection, query, run_id=adopted.run_id, srid=risks.srid)


def keep(adopted: Row[Any], sites: pd.DataFrame, risks: Risks, study: Study) -> Kept:
    """The best assignment to the adopted `sites`, by the model that chose them."""
    ids = pd.Series([_id_today(site, risks) for site in sites.itertuples()], sites.index, object)
    built = sites.assign(site_id=ids).dropna(subset="site_id").drop_duplicates(_SITE)
    lost = sites.drop(built.index)
    warnings = [
        f"{name} is in the adopted run {adopted.run_id}, but this plan is without it: "
        f"{risks.left_out.get(site_id, 'it is no longer among the usable sites')}."
        for name, site_id in zip(lost["name"], lost["site_id"], strict=True)
    ]
    asked = adopted.settings["plan"] | {"sites": None, "require": (), "exclude": ()}
    request = to_request(PlanSettings.model_validate(asked), Fairness(), study.lives, risks)
    try:
        (plan,) = solver.judge(risks.region, [built[[*_SITE, "design"]]], request)
    except InputError as error:
        raise InputError(
            f"the shelters of the adopted run {adopted.run_id} cannot be kept: {error} Adopt "
            "another run, or change [plan] to get a fresh plan."
        ) from None
    if request.phases:
        plan = replace(plan, phases=built[[*_SITE, "phase"]])
    notes = (_since(adopted, plan, study), _against_a_fresh_plan(plan, risks, study))
    plan = replace(plan, notes=(*notes, *plan.notes), key_notes=(*notes, *plan.key_notes))
    return Kept(plan, warnings)


def _id_today(site: Any, risks: Risks) -> str | None:
    """Its own id if that is still listed, or else that of a site in the same place."""
    usable = risks.region.sites[risks.region.sites["kind"] == site.kind]
    if site.site_id in set(usable["site_id"]):
        return str(site.site_id)
    apart_m = np.hypot(usable["x"] - site.x, usable["y"] - site.y)
    is_near = len(usable) and apart_m.min() <= SAME_PLACE_M
    return str(usable["site_id"].iloc[apart_m.argmin()]) if is_near else None


def _since(adopted: Row[Any], plan: Plan, study: Study) -> str:
    now = plan.indicators.iloc[0]
    figures = {
        "the people who need a shelter": (f"{adopted.demand:,.0f}", f"{now.demand:,.0f}"),
        "those in its shelters": (f"{adopted.people_new:,.0f}", f"{now.people_new:,.0f}"),
        "its cost": (money(adopted.cost, study.currency), money(_cost(plan), study.currency)),
    }
    moves = [f"{name} from {was} to {got}" for name, (was, got) in figures.items() if was != got]
    changed = f"These have changed: {listed(moves)}." if moves else "Its totals have not changed."
    return f"This keeps the shelters of the adopted run {adopted.run_id}. {changed}"


def _against_a_fresh_plan(plan: Plan, risks: Risks, study: Study) -> str:
    opening = "A fresh plan for the study's [plan]"
    try:
        fresh = solver.plan(
            risks.region, to_request(study.plan, study.fairness, study.lives, risks)
        )
    except InputError as error:
        return f"{opening} cannot be made: {error}"
    own, other = ({*built_by(each).itertuples(index=False, name=None)} for each in (plan, fresh))
    if {site[:3] for site in own} == {site[:3] for site in other}:
        return f"{opening} would build the same, and gain nothing."
    return (
        f"{opening} would build at {counted(len(other), 'site')}, for "
        f"{money(_cost(fresh), study.currency)}. It would {listed(_gains(plan, fresh, risks))}. "
        "`highground solve` makes that plan."
    )


def _gains(plan: Plan, fresh: Plan, risks: Risks) -> Iterator[str]:
    """By the order of building, which judges the plans of every model alike."""
    kept, new = (
        order[["people_added", "deaths_avoided"]].sum()
        for order in orders_of(risks, [plan, fresh])
        if order is not None
    )
    people = round(new["people_added"] - kept["people_added"])
    yield f"shelter {abs(people):,} {'fewer' if people < 0 else 'more'} people whose homes flood"
    if kept["deaths_avoided"] > 0:
        gain = new["deaths_avoided"] / kept["deaths_avoided"] - 1
        yield f"avoid {abs(gain):.0%} {'fewer' if gain < 0 else 'more'} deaths"


def _cost(plan: Plan) -> float:
    return float(plan.sites[plan.sites["built"]].drop_duplicates(_SITE)["cost"].sum())
