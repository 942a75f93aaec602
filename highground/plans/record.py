"""A published plan, as JSON for programs."""

from typing import Any

from sqlalchemy import Connection, Row

from highground.database.queries import execute
from highground.plans.dangers import dangers_of, notices_of
from highground.plans.deaths import lives_of
from highground.plans.exposure import exposure_record
from highground.plans.found_sites import found_gains
from highground.plans.summary import find_run

_FIELDS = (
    *("run_id", "study", "snapshot_id", "status", "gap", "objective", "model", "shelters"),
    *("upgrades", "cost", "spare_places", "pr", "sr", "er", "demand", "people_new"),
    *("people_existing", "people_filled", "people_unserved", "covered_pct", "people_too_deep"),
    *("people_leave_early", "notes", "warnings", "seconds", "currency", "cover_share"),
    *("deaths_avoided", "deaths_avoided_today", "method", "covered_early_pct"),
    *("name", "kept_from_run_id"),
)


def plan_record(connection: Connection, run_id: int) -> dict[str, Any]:
    """What `--json` prints for one plan."""
    run, notices = find_run(connection, run_id), notices_of(connection, run_id)
    built = execute(connection, "results/built_sites", run_id=run_id).all()
    order = execute(connection, "results/build_order", run_id=run_id)
    return {
        **{field: getattr(run, field) for field in _FIELDS},
        **exposure_record(connection, run),
        "lives": _without_id(lives_of(connection, run_id)),
        "weights": run.settings["plan"]["weights"],
        "sites": sorted(site.site_id for site in built if site.kind == "candidate"),
        "upgraded": sorted(site.site_id for site in built if site.kind == "existing"),
        "dangers": [danger.message for danger in dangers_of(connection, run_id).values()],
        "accepted_doubts": [{"code": n.code, "message": n.message} for n in notices if n.code],
        "decisions": [notice.message for notice in notices if notice.kind == "decision"],
        "phases": run.settings["plan"].get("phases"),
        "build_order": [step._asdict() for step in order],
        "found_sites": sorted(site.site_id for site in built if site.is_found),
        "found_site_gains": _without_id(found_gains(connection, run_id)),
    }


def _without_id(row: Row[Any] | None) -> dict[str, Any] | None:
    return None if row is None else {k: got for k, got in row._asdict().items() if k != "run_id"}
