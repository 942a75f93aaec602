"""One more plan from a study's published risks. Needs neither the files, dbt nor Prefect."""

import time
from pathlib import Path
from typing import Any

from sqlalchemy import text

from highground import solver
from highground.plans.published import find_study
from highground.plans.request import to_request
from highground.plans.risks import snapshot_risks
from highground.plans.routes import trace_routes
from highground.plans.store import store_run


def solve(study: str | Path, **changes: Any) -> int:
    """Publish a plan with some keys of [plan] changed, as the study's latest. Returns its id."""
    published = find_study(study)
    wanted = published.plan.changed("the request", **changes)

    started = time.perf_counter()
    with published.engine.connect() as connection:
        risks = snapshot_risks(connection, published.snapshot_id)
    plan = solver.plan(risks.region, to_request(wanted, published.fairness, risks))
    solved = time.perf_counter()
    routes = trace_routes(published.engine, risks, [plan])
    seconds = {"plan": round(solved - started, 2), "route": round(time.perf_counter() - solved, 2)}

    settings = {**published.settings, "plan": wanted.model_dump(mode="json")}
    with published.engine.begin() as connection:
        run_id = store_run(
            connection, published.snapshot_id, plan, routes, settings, "solve", seconds
        )
        # If a refresh has published newer risks meanwhile, its plan stays the latest.
        connection.execute(
            text(
                "update highground.studies set run_id = :run_id, updated_at = now() "
                "where snapshot_id = :snapshot_id"
            ),
            {"run_id": run_id, "snapshot_id": published.snapshot_id},
        )
    return run_id
