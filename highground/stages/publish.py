"""Stage 8: the snapshot and the plan appear together, or not at all."""

import json

from sqlalchemy import text

from highground import __version__
from highground.analysts.own_models import publish_own_models
from highground.database.meanings import MARTS
from highground.database.queries import execute
from highground.stages.build import Build
from highground.stages.guards import check_drift, refuse_another_region

# In which rows are given their fid.
_ORDER = {
    "snapshot_cells": "order by flood, cell_id",
    "snapshot_sites": "order by flood, kind, site_id",
}


def publish(build: Build) -> None:
    """Store what is new, and make it the study's latest."""
    if build.snapshot_id is not None and build.run_id is not None:
        with build.connection.begin():
            refuse_another_region(build, build.snapshot_id)
            build.warn_of_plan(check_drift(build))
            if "verify" in build.seconds:
                tested = {"run_id": build.run_id, "warnings": build.own_warnings}
                execute(build.connection, "publish/tested", **tested)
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
        refuse_another_region(build, snapshot_id)  # the load stage saw only the box of a raster
        run_id = store_run(
            *(build.connection, snapshot_id, build.plan, routes, build.run_settings, "run"),
            seconds=build.seconds,
            warnings=[*build.run_warnings, *build.own_warnings],
            kept_from_run_id=build.adopted_run_id,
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
    execute(
        build.connection,
        "publish/study",
        study=build.study.name,
        snapshot_id=snapshot_id,
        run_id=run_id,
        study_file=str(build.study_file),
        settings=json.dumps(build.settings),
        adopted_run_id=build.adopted_run_id,
    )
    # A run that is used again has its models in place, if the study still has any.
    if "verify" in build.seconds or not build.own_folder:
        models = (build.study.name, run_id, build.dbt_outcomes)
        for warning in publish_own_models(build.connection, *models):
            build.warn(warning)
    build.history.end_well(snapshot_id, run_id)
