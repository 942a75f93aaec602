"""More plans from a study's published risks. Needs neither dbt nor Prefect."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import Connection

from highground import solver
from highground.database.locks import kept_from_pruning
from highground.database.rights import check_may_write
from highground.errors import InputError
from highground.plans.listed_plan import listed_plan, store_listed_plan
from highground.plans.order import orders_of, store_order
from highground.plans.published import PublishedStudy, find_study
from highground.plans.request import to_request, to_settings
from highground.plans.risks import snapshot_risks
from highground.plans.routes import trace_routes
from highground.plans.store import store_run
from highground.plans.watching import shown_search
from highground.solver import Plan, Request
from highground.study.settings import PlanSettings

_UNTESTED = "The tests in [dbt] path have not been run on this plan. `highground adopt` runs them."


class Planner:
    """A snapshot's risks, read once, and the way to publish plans that are solved on them."""

    def __init__(self, study: PublishedStudy) -> None:
        self.study = study
        self._started = time.perf_counter()
        with study.engine.connect() as connection:
            check_may_write(connection)
            self.risks = snapshot_risks(connection, study.snapshot_id)

    def request(self, settings: PlanSettings) -> Request:
        """The solver's request for these settings, under the study's [fairness] and [lives]."""
        return to_request(settings, self.study.fairness, self.study.lives, self.risks)

    @contextmanager
    def publishing(
        self, plans: Sequence[Plan], made_by: str, name: str | None = None
    ) -> Iterator[tuple[Connection, list[int]]]:
        """Store the plans, and yield their run ids. They appear with what the caller adds."""
        orders = orders_of(self.risks, plans)
        solved = time.perf_counter()
        routes = trace_routes(self.study.engine, self.risks, plans)
        spent = {"plan": solved - self._started, "route": time.perf_counter() - solved}
        seconds = {stage: round(total / max(1, len(plans)), 2) for stage, total in spent.items()}
        untested = [_UNTESTED] if self.study.settings.get("dbt", {}).get("path") else []
        with self.study.engine.begin() as connection:
            snapshot_id, run_ids = self.study.snapshot_id, []
            for each, order in zip(plans, orders, strict=True):
                settings = self.study.settings | to_settings(each.request, self.study.lives)
                stored = (each, routes, settings, made_by, seconds, self.study.outdated, untested)
                run_ids.append(store_run(connection, snapshot_id, *stored, name))
                store_order(connection, run_ids[-1], order)
            yield connection, run_ids


@kept_from_pruning()
def solve(
    study: str | Path,
    *,
    name: str | None = None,
    write_model: str | Path | None = None,
    **changes: Any,
) -> int:
    """Store a plan with some keys of [plan] changed, and return its id. The latest plan stays."""
    if name is not None and not (name.strip() and name.isprintable() and not name.isdecimal()):
        raise InputError(
            "a plan's name must be one line of text, and not only digits, as an id is."
        )
    published = find_study(study, to_plan=True)
    settings = published.plan.changed(**changes)
    planner = Planner(published)
    request = planner.request(settings)
    if write_model is not None:  # first, so that an impossible request can be read too
        solver.write_model(planner.risks.region, request, write_model)
    with shown_search():
        solved = solver.plan(planner.risks.region, request)
        listed = listed_plan(planner.risks, solved)
    with planner.publishing([solved], "solve", name) as (connection, (run_id,)):
        store_listed_plan(connection, run_id, listed)
    return run_id
