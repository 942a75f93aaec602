"""Write plans into the published tables, with the route of each assignment."""

import json
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import pandas as pd
from sqlalchemy import Connection, Engine

from highground import __version__
from highground.background import in_background
from highground.database.frames import copy_frame
from highground.database.parallel import execute_each
from highground.database.queries import execute
from highground.doubts import Notice, as_json
from highground.errors import HighgroundError
from highground.messages.message import to_json
from highground.pipeline.plans.drafts import Draft, best_of_list, orders_of
from highground.pipeline.plans.neighbours import close_shelters, closeness_note
from highground.pipeline.plans.risks import NoExposureError, Risks
from highground.solver import Plan
from highground.study.fingerprints import plan_fingerprint, plan_settings
from highground.study.ranges import unusual_numbers

_INDICATORS = [
    *("flood", "objective", "regret", "pr", "sr", "er", "demand", "people_new"),
    *("people_existing", "people_filled", "covered_pct", "covered_early_pct"),
]
PAIR = ["flood", "cell_id", "kind", "site_id"]


class Origin(NamedTuple):
    """How some plans came about. `warnings` belong to them alone, and not to their snapshot."""

    made_by: str
    seconds: Mapping[str, float]
    warnings: Sequence[str] = ()
    is_outdated: bool = False
    name: str | None = None
    kept_from_run_id: int | None = None


class Publication:
    """Drafts with their routes and orders of building, found before any transaction begins."""

    def __init__(self, engine: Engine, drafts: Sequence[Draft], *, beside_list: bool) -> None:
        """`beside_list` also finds what found sites add to each."""
        self._drafts, plans = drafts, [draft.plan for draft in drafts]
        self._orders: list[pd.DataFrame] = []
        self._lists = [best_of_list(d.risks, d.plan) if beside_list else None for d in drafts]
        if drafts:
            orders = in_background(lambda: orders_of(drafts[0].risks, plans))
            self._routes = trace_routes(engine, drafts[0].risks, plans)
            with suppress(NoExposureError):
                self._orders = orders.result()

    def store(self, connection: Connection, snapshot_id: int, origin: Origin) -> list[int]:
        """Insert them, within the caller's transaction. Returns their run ids."""
        run_ids = [_insert_run(connection, snapshot_id, draft, origin) for draft in self._drafts]
        for run_id, draft, figures in zip(run_ids, self._drafts, self._lists, strict=True):
            _insert_rows(connection, run_id, draft, self._routes)
            if figures:
                execute(connection, "pipeline/publish/listed_plan", run_id=run_id, **figures)
        for run_id, order in zip(run_ids, self._orders, strict=False):
            # With nobody in need, the curves are never read.
            steps = order.drop(columns=["design", "cost"]).fillna(0).assign(run_id=run_id)
            copy_frame(connection, "highground_store.build_steps", steps)
        return run_ids


def store_figures(connection: Connection, run_id: int, judged: Plan) -> None:
    """What a run's shelters achieve under the model of `judged`. Earlier figures are kept."""
    figures = judged.indicators.assign(run_id=run_id, need=judged.indicators["demand"])
    figures["people_sheltered"] = figures["people_new"] + figures["people_existing"]
    rows = figures.astype(object).where(figures.notna(), None).to_dict("records")
    query = f"pipeline/publish/{judged.request.chosen_by.family}_figures"
    execute(connection, query, rows=json.dumps(rows))


def _insert_run(connection: Connection, snapshot_id: int, draft: Draft, origin: Origin) -> int:
    plan, _, settings = draft
    nothing_built_reason, cheapest_cost = plan.nothing_built or (None, None)
    run_id: int = execute(
        connection,
        "pipeline/publish/run",
        snapshot_id=snapshot_id,
        version=__version__,
        fingerprint=plan_fingerprint(settings),
        settings=json.dumps(settings),
        status=plan.status,
        gap=plan.gap,
        objective=plan.objective,
        notes=list(map(str, plan.notes)),
        key_notes=list(map(str, plan.key_notes)),
        messages=_coded(plan.notes),
        nothing_built_reason=nothing_built_reason,
        cheapest_cost=cheapest_cost,
        notices=as_json(map(Notice.of_accepted, unusual_numbers(plan_settings(settings)))),
        **origin._asdict()
        | {"seconds": json.dumps(origin.seconds), "warnings": [*origin.warnings]},
    ).scalar_one()
    return run_id


def _coded(notes: Iterable[str]) -> str:
    return json.dumps({note: to_json(note) for note in notes})


def _insert_rows(connection: Connection, run_id: int, draft: Draft, routes: pd.DataFrame) -> None:
    plan, _, settings = draft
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
    if plan.request.chosen_by.counts_deaths:
        store_figures(connection, run_id, plan)
    rule_costs = plan.rule_costs.rename(columns={"cost": "objective_lost"})
    copy_frame(connection, "highground.run_rule_costs", rule_costs.assign(run_id=run_id))
    if groups := close_shelters(connection, run_id, settings):
        note = closeness_note(groups)
        coded = {"note": str(note), "messages": _coded([note])}
        execute(connection, "pipeline/publish/add_note", run_id=run_id, **coded)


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
    flags = ["leave_early", "too_deep"]
    columns = ["flood", "route_id", "step", "people", "people_leave_early", *flags]
    if assignments.empty:
        return pd.DataFrame(columns=columns)
    routed = assignments.merge(routes, on=PAIR, validate="many_to_one")
    if len(routed) < len(assignments):
        raise HighgroundError("an assignment has no route, so nothing was published.")
    # Those who leave early are gone before the water comes.
    return routed.assign(too_deep=routed["too_deep"] & ~routed["leave_early"])[columns]


def trace_routes(engine: Engine, risks: Risks, plans: Sequence[Plan]) -> pd.DataFrame:
    """Trace the pairs that the plans use, as far as no earlier plan has.

    Returns one row for each pair, with its route_id, leave_early and too_deep.
    """
    rows = []
    if sent := [plan.assignments[PAIR] for plan in plans if len(plan.assignments)]:
        used, paths = pd.concat(sent).drop_duplicates(), risks.region.pairs
        paths = used.merge(paths[paths["cell_id"].isin(used["cell_id"])], on=PAIR)
        for (flood, leave_early), network_id in risks.networks.items():
            pairs = paths[(paths["flood"] == flood) & (paths["leave_early"] == leave_early)]
            if len(pairs):
                traced = _trace(engine, network_id, pairs, risks.max_depth_m)
                rows += [(flood, *route, leave_early) for route in traced]
    return pd.DataFrame(rows, columns=[*PAIR, "route_id", "too_deep", "leave_early"])


def _trace(
    engine: Engine, network_id: int, pairs: pd.DataFrame, max_depth_m: float
) -> list[tuple[object, ...]]:
    given = {"network_id": network_id, "cell_ids": pairs["cell_id"].tolist()}
    with engine.connect() as connection:
        with connection.begin():
            kinds, site_ids, hours = (pairs[c].tolist() for c in ("kind", "site_id", "walk_hours"))
            wanted = {**given, "kinds": kinds, "site_ids": site_ids, "hours": hours}
            areas = execute(connection, "pipeline/route/untraced_areas", **wanted).mappings()
            batches = [{"network_id": network_id, **area} for area in areas]
        execute_each(engine, "pipeline/route/trace_area", batches, "Routes, by area")
        traced = execute(connection, "pipeline/route/traced", **given, max_depth_m=max_depth_m)
        return [tuple(route) for route in traced]
