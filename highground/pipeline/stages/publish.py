"""Stage 8: the snapshot and the plan appear together, or not at all."""

import json

from sqlalchemy import text

from highground.database.meanings import MARTS
from highground.pipeline.dbt.own_models import publish_own_models
from highground.pipeline.guards import check_drift, refuse_another_region
from highground.pipeline.refresh import NOTHING_CHANGED, Refresh

# In which rows are given their fid.
_ORDER = {
    "snapshot_cells": "order by flood, cell_id",
    "snapshot_sites": "order by flood, kind, site_id",
}


def publish(refresh: Refresh) -> None:
    """Store what is new, and make it the study's latest."""
    if refresh.snapshot_id is not None and refresh.run_id is not None:
        with refresh.connection.begin():
            refuse_another_region(refresh, refresh.snapshot_id)
            refresh.warn_of_plan(check_drift(refresh))
            if "verify" in refresh.seconds:
                tested = {"run_id": refresh.run_id, "warnings": refresh.own_warnings}
                refresh.execute("pipeline/publish/tested", **tested)
            _make_latest(refresh, refresh.snapshot_id, refresh.run_id)
        return

    # Imported late: an unchanged refresh does without pandas.
    from highground.pipeline.plans.store import Origin, Publication

    publication = Publication(refresh.connection.engine, [refresh.draft], beside_list=True)
    warnings = [*refresh.run_warnings, *refresh.own_warnings]
    origin = Origin("run", refresh.seconds, warnings, kept_from_run_id=refresh.adopted_run_id)
    with refresh.connection.begin():
        snapshot_id = refresh.snapshot_id or _store_snapshot(refresh)
        refuse_another_region(refresh, snapshot_id)  # the load stage saw only the box of a raster
        (run_id,) = publication.store(refresh.connection, snapshot_id, origin)
        _make_latest(refresh, snapshot_id, run_id)
        refresh.execute("pipeline/publish/discard_unused")
    refresh.snapshot_id, refresh.run_id = snapshot_id, run_id
    with refresh.connection.begin():
        refresh.execute("pipeline/publish/analyze")


def _store_snapshot(refresh: Refresh) -> int:
    snapshot_id: int = refresh.execute(
        "pipeline/publish/snapshot",
        is_generated=refresh.study.generated,
        design_flood=refresh.study.design_flood,
        settings=json.dumps(refresh.settings),
        input_hashes=json.dumps(refresh.input_hashes),
    ).scalar_one()
    for table, mart in MARTS.items():
        columns = ", ".join(refresh.connection.execute(text(f"table {mart} limit 0")).keys())
        copy = f"select :id, {columns} from {mart} {_ORDER.get(table, '')}"
        insert = f"insert into highground.{table} (snapshot_id, {columns}) {copy}"
        refresh.connection.execute(text(insert), {"id": snapshot_id})
    refresh.execute("pipeline/publish/snapshot_rows", snapshot_id=snapshot_id)
    return snapshot_id


def _make_latest(refresh: Refresh, snapshot_id: int, run_id: int) -> None:
    ids = {"snapshot_id": snapshot_id, "run_id": run_id, "adopted_run_id": refresh.adopted_run_id}
    refresh.execute("pipeline/publish/study", settings=json.dumps(refresh.settings), **ids)
    # A run that is used again has its models in place, if the study still has any.
    if "verify" in refresh.seconds or not refresh.own_folder:
        models = (refresh.study.name, run_id, refresh.dbt_outcomes)
        for warning in publish_own_models(refresh.connection, *models):
            refresh.warn(warning)
    outcome = "unchanged" if refresh.cause == NOTHING_CHANGED else "published"
    ids["refresh_id"] = refresh.refresh_id
    refresh.execute("pipeline/refreshes/end", outcome=outcome, cause=refresh.cause, **ids)
