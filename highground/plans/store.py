"""Write one plan into the published tables."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
from sqlalchemy import Connection

from highground import __version__
from highground.database.frames import copy_frame
from highground.database.queries import execute
from highground.errors import HighgroundError
from highground.notices import Notice, as_json
from highground.plans.figures import store_figures
from highground.plans.neighbours import close_shelters, closeness_note
from highground.plans.routes import PAIR
from highground.solver import Plan
from highground.study.fingerprints import plan_fingerprint, plan_settings
from highground.study.ranges import unusual_numbers

_INDICATORS = [
    *("flood", "objective", "regret", "pr", "sr", "er", "demand", "people_new"),
    *("people_existing", "people_filled", "covered_pct", "covered_early_pct"),
]


def store_run(
    connection: Connection,
    snapshot_id: int,
    plan: Plan,
    routes: pd.DataFrame,
    settings: dict[str, Any],
    made_by: str,
    seconds: Mapping[str, float],
    outdated: str | None = None,
    warnings: Sequence[str] = (),
    name: str | None = None,
    kept_from_run_id: int | None = None,
) -> int:
    """Insert the plan, within the caller's transaction. `routes` comes from `trace_routes`.

    `outdated` is the warning that the snapshot no longer matches its study. `warnings` are
    the others that belong to this run alone.
    """
    nothing_built_reason, cheapest_cost = plan.nothing_built or (None, None)
    run_id: int = execute(
        connection,
        "publish/run",
        snapshot_id=snapshot_id,
        made_by=made_by,
        version=__version__,
        fingerprint=plan_fingerprint(settings),
        settings=json.dumps(settings),
        status=plan.status,
        gap=plan.gap,
        objective=plan.objective,
        notes=list(plan.notes),
        key_notes=list(plan.key_notes),
        nothing_built_reason=nothing_built_reason,
        cheapest_cost=cheapest_cost,
        seconds=json.dumps(seconds),
        warnings=[outdated, *warnings] if outdated else list(warnings),
        name=name,
        kept_from_run_id=kept_from_run_id,
        notices=as_json(map(Notice.of_accepted, unusual_numbers(plan_settings(settings)))),
        is_outdated=outdated is not None,
    ).scalar_one()

    sent = _with_routes(plan.assignments, routes)
    by_flood = {
        "run_floods": _indicators(plan, sent),
        "run_sites": shelters_of(plan),
        "assignments": sent,
        "unserved": plan.unserved,
        "unused": plan.unused,
    }
    for table, frame in by_flood.items():
        copy_frame(connection, f"highground_store.{table}", frame.assign(run_id=run_id))
    if plan.request.model == "lives":
        store_figures(connection, run_id, plan)
    rule_costs = plan.rule_costs.rename(columns={"cost": "objective_lost"})
    copy_frame(connection, "highground.run_rule_costs", rule_costs.assign(run_id=run_id))
    if groups := close_shelters(connection, run_id, settings):
        execute(connection, "publish/add_note", run_id=run_id, note=closeness_note(groups))
    return run_id


def shelters_of(plan: Plan) -> pd.DataFrame:
    """The solver reports `fill` apart. Published, a shelter's people are all who are sent there."""
    return plan.sites.assign(people=plan.sites["people"] + plan.sites["people_filled"])


def _indicators(plan: Plan, sent: pd.DataFrame) -> pd.DataFrame:
    def people(rows: pd.DataFrame, column: str = "people") -> list[float]:
        return [rows[column][rows["flood"] == flood].sum() for flood in plan.indicators["flood"]]

    return plan.indicators[_INDICATORS].assign(
        people_unserved=people(plan.unserved),
        people_too_deep=people(sent[sent["too_deep"].astype(bool)]),
        people_leave_early=people(sent, "people_leave_early"),
    )


def _with_routes(assignments: pd.DataFrame, routes: pd.DataFrame) -> pd.DataFrame:
    columns = [
        "flood",
        "route_id",
        "step",
        "people",
        "leave_early",
        "too_deep",
        "people_leave_early",
    ]
    if assignments.empty:
        return pd.DataFrame(columns=columns)
    routed = assignments.merge(routes, on=PAIR, validate="many_to_one")
    if len(routed) < len(assignments):
        raise HighgroundError("an assignment has no route, so nothing was published.")
    # Those who leave early are gone before the water comes.
    return routed.assign(too_deep=routed["too_deep"] & ~routed["leave_early"])[columns]
