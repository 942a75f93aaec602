"""What `--json` prints. docs/commands.md lists the fields."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row

from highground.messages import Language
from highground.service.results import PlanResult, read_result, read_stress, rows_of

_OF_RUN = (
    *("run_id", "study", "snapshot_id", "status", "gap", "objective", "model", "shelters"),
    *("upgrades", "cost", "spare_places", "pr", "sr", "er", "demand", "people_new"),
    *("people_existing", "people_filled", "people_unserved", "covered_pct", "people_too_deep"),
    *("people_leave_early", "notes", "warnings", "seconds", "currency", "cover_share"),
    *("deaths_avoided", "deaths_avoided_today", "method", "covered_early_pct"),
    *("name", "kept_from_run_id"),
)
_OF_FLOOD = ("people_in_water", "people_displaced", "people_in_deep_water")
_OF_SWEEP = ("sweep_id", "budget", "shelter_limit", "is_extreme", "is_unbeaten")
_OF_COMPARISON = (
    *("comparison_id", "label", "judged_run_id", "gain_pct"),
    *("paper_pr", "paper_sr", "paper_er", "paper_covered_pct"),
)

Record = dict[str, Any]


def plan_record(plan: PlanResult, t: Language) -> Record:
    run, built, flood = plan.run, plan.built, next(iter(plan.exposure), None)
    return {
        **{name: getattr(run, name) for name in _OF_RUN},
        **{name: getattr(flood, name, None) for name in _OF_FLOOD},
        "people_unserved_in_deep_water": flood and plan.left_in_deep_water,
        "notes": [t.written(note) for note in run.coded(run.notes)],
        "lives": plan.lives and _without(plan.lives, "run_id"),
        "weights": run.settings["plan"]["weights"],
        "sites": sorted(site.site_id for site in built if site.kind == "candidate"),
        "upgraded": sorted(site.site_id for site in built if site.kind == "existing"),
        "dangers": [danger.worded(t) for danger in plan.dangers],
        "accepted_doubts": [{"code": n.code, "message": n.message} for n in plan.accepted_doubts],
        "decisions": [notice.message for notice in plan.notices if notice.kind == "decision"],
        "phases": run.settings["plan"]["phases"],
        "build_order": [step._asdict() for step in plan.order],
        "found_sites": sorted(site.site_id for site in built if site.is_found),
        "found_site_gains": plan.found_gains and _without(plan.found_gains, "run_id"),
    }


def sweep_records(connection: Connection, sweep_id: int, t: Language) -> list[Record]:
    rows = rows_of(connection, "sweep_plans", "sweep_id", sweep_id, "run_id")
    return [_plan_with(connection, row, _OF_SWEEP, t) for row in rows]


def comparison_records(connection: Connection, comparison_id: int, t: Language) -> list[Record]:
    rows = rows_of(connection, "comparison_plans", "comparison_id", comparison_id, "position")
    return [_plan_with(connection, row, _OF_COMPARISON, t) for row in rows]


def why_not_records(connection: Connection, ids: list[int], t: Language) -> list[Record]:
    """Each published row, with the plan that builds at its site."""
    return [
        _without(row, "created_at")
        | {"plan": row.forced_run_id and plan_record(read_result(connection, row.forced_run_id), t)}
        for why_not_id in ids
        for row in rows_of(connection, "why_not", "why_not_id", why_not_id)
    ]


def stress_record(connection: Connection, stress_id: int, t: Language) -> Record:
    """The row of highground.stresses, with the rows of each stress_ table under that name."""
    test, parts = read_stress(connection, stress_id)
    record = _without(test, "created_at")
    for name, rows in parts.items():
        record[f"stress_{name}"] = [_without(row, "stress_id", "fid", "geom") for row in rows]
    return record | {"offered": plan_record(read_result(connection, test.offered_run_id), t)}


def _plan_with(connection: Connection, row: Row[Any], own: Sequence[str], t: Language) -> Record:
    plan = plan_record(read_result(connection, row.run_id), t)
    return plan | {name: getattr(row, name) for name in own}


def _without(row: Row[Any], *names: str) -> Record:
    return {name: value for name, value in row._asdict().items() if name not in names}
