"""Stage 8: the snapshot and the plan appear together, or not at all."""

import json
from typing import Any

from sqlalchemy import Row, text

from highground import __version__
from highground.analysts.own_models import publish_own_models
from highground.database.meanings import MARTS
from highground.database.queries import execute
from highground.stages.build import Build

# In which rows are given their fid.
_ORDER = {
    "snapshot_cells": "order by flood, cell_id",
    "snapshot_sites": "order by flood, kind, site_id",
}


def publish(build: Build) -> None:
    """Store what is new, and make it the study's latest."""
    if build.snapshot_id is not None and build.run_id is not None:
        with build.connection.begin():
            _make_latest(build, build.snapshot_id, build.run_id)
        return

    # Imported late: an unchanged refresh does without pandas.
    from highground.plans.listed_plan import store_listed_plan
    from highground.plans.order import store_order
    from highground.plans.routes import trace_routes
    from highground.plans.store import store_run

    routes = trace_routes(build.connection.engine, build.risks, [build.plan])
    with build.connection.begin():
        snapshot_id = build.snapshot_id or _store_snapshot(build)
        run_id = store_run(
            *(build.connection, snapshot_id, build.plan, routes, build.settings, "run"),
            seconds=build.seconds,
            own_warnings=build.own_warnings,
        )
        store_order(build.connection, run_id, build.order.result())
        store_listed_plan(build.connection, run_id, build.listed_plan)
        _make_latest(build, snapshot_id, run_id)
        execute(build.connection, "publish/discard_unused", study=build.study.name)
    build.snapshot_id, build.run_id = snapshot_id, run_id
    with build.connection.begin():
        execute(build.connection, "publish/analyze")


def _store_snapshot(build: Build) -> int:
    snapshot_id: int = execute(
        build.connection,
        "publish/snapshot",
        study=build.study.name,
        version=__version__,
        is_generated=build.study.generated,
        design_flood=build.study.design_flood,
        settings=json.dumps(build.settings),
        input_hashes=json.dumps(build.input_hashes),
    ).scalar_one()
    for table, mart in MARTS.items():
        columns = ", ".join(build.connection.execute(text(f"table {mart} limit 0")).keys())
        copy = f"select :id, {columns} from {mart} {_ORDER.get(table, '')}"
        insert = f"insert into highground.{table} (snapshot_id, {columns}) {copy}"
        build.connection.execute(text(insert), {"id": snapshot_id})
    execute(build.connection, "publish/snapshot_rows", snapshot_id=snapshot_id)
    return snapshot_id


def _make_latest(build: Build, snapshot_id: int, run_id: int) -> None:
    for before in execute(build.connection, "results/studies").all():
        if before.study == build.study.name and before.snapshot_id != snapshot_id:
            _warn_if_moved(build, before, snapshot_id)
    execute(
        build.connection,
        "publish/study",
        study=build.study.name,
        snapshot_id=snapshot_id,
        run_id=run_id,
        study_file=str(build.study_file),
        settings=json.dumps(build.settings),
    )
    # A run that is used again has its models in place, if the study still has any.
    if build.run_id is None or not build.own_folder:
        models = (build.study.name, run_id, build.dbt_outcomes)
        for warning in publish_own_models(build.connection, *models):
            build.warn(warning)
    build.history.end_well(snapshot_id, run_id)


def _warn_if_moved(build: Build, before: Row[Any], snapshot_id: int) -> None:
    from highground.plans.regions import snapshots_overlap

    if not snapshots_overlap(build.connection, before.snapshot_id, snapshot_id):
        build.warn(
            f"The name {before.study} was last used by {before.study_file}, for a region that does "
            f"not overlap this one. It now means this region. The other's plan is still stored, as "
            f"run {before.run_id}. To keep both, give each study a name of its own."
        )
