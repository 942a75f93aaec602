"""Judge the shelters of stored runs by another model, or on other floods, than chose them."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby
from typing import Any

import pandas as pd
from sqlalchemy import Connection, Row

from highground import solver
from highground.database.frames import read_frame
from highground.database.queries import execute, script_of
from highground.errors import InputError
from highground.plans.figures import store_figures
from highground.plans.planner import Planner
from highground.plans.request import to_request
from highground.plans.risks import Risks, snapshot_risks
from highground.plans.summary import find_run
from highground.solver import Plan, Request
from highground.study.settings import Fairness, LivesSettings, PlanSettings

_ASSUMPTIONS = ("walk_loss_per_hour", "early_loss", "equity")  # the mortality is the snapshot's


def judge_runs(connection: Connection, run_ids: Iterable[int], planner: Planner) -> None:
    """Store the figures that each lacks, on its own snapshot and with its own settings.

    A snapshot without exposure cannot be judged. The `planner` saves reading its snapshot again.
    """
    runs = [find_run(connection, run_id) for run_id in dict.fromkeys(run_ids)]
    due = [run for run in runs if not _is_judged(connection, run)]
    for snapshot_id, on_snapshot in groupby(due, key=lambda run: run.snapshot_id):
        if planner.study.snapshot_id == snapshot_id:
            risks = planner.risks
        else:
            risks = snapshot_risks(connection, snapshot_id)
        if not risks.has_exposure:
            continue
        for request, alike in groupby(on_snapshot, key=lambda run: _other_model(run, risks)):
            some = list(alike)
            plans = solver.judge(risks.region, [_built(connection, run) for run in some], request)
            for run, plan in zip(some, plans, strict=True):
                store_figures(connection, run.run_id, plan)


def shares_basis(run: Row[Any], planner: Planner) -> bool:
    """Whether a run's figures come from the planner's own snapshot and assumptions."""
    own, other = LivesSettings.model_validate(run.settings["lives"]), planner.study.lives
    is_alike = all(getattr(own, key) == getattr(other, key) for key in _ASSUMPTIONS)
    return is_alike and run.snapshot_id == planner.study.snapshot_id


def on_basis(run: Row[Any], planner: Planner) -> Plan | None:
    """The run's shelters, on the planner's. None if that snapshot cannot have them all."""
    key = {"run_id": run.run_id, "snapshot_id": planner.study.snapshot_id}
    with planner.study.engine.connect() as connection:
        built = read_frame(connection, script_of("results/built_elsewhere"), **key)
    if built["site_id"].isna().any() or not planner.risks.has_exposure:
        return None
    usable = built[built["left_out_reason"].isna()]  # one that is left out holds nobody
    request = planner.request(PlanSettings(model="lives", weights=planner.study.plan.weights))
    try:
        (plan,) = solver.judge(planner.risks.region, [usable], request)
    except InputError:  # it has a design that the snapshot lacks
        return None
    return replace(plan, notes=(f"These are the shelters of run {run.run_id}.", *plan.notes))


def _is_judged(connection: Connection, run: Row[Any]) -> bool:
    found = execute(connection, "results/is_judged", run_id=run.run_id, model=run.model)
    return bool(found.scalar_one())


def _other_model(run: Row[Any], risks: Risks) -> Request:
    """Without the run's limit, so that the plans of a sweep share one request."""
    own = run.settings["plan"]
    plan = PlanSettings(weights=own["weights"], time_limit_s=own["time_limit_s"], gap=own["gap"])
    lives = LivesSettings.model_validate(run.settings["lives"])
    request = to_request(plan, Fairness(), lives, risks)
    return replace(request, model="risk" if run.model == "lives" else "lives")


def _built(connection: Connection, run: Row[Any]) -> pd.DataFrame:
    sites = execute(connection, "results/built_sites", run_id=run.run_id)
    return pd.DataFrame(sites.all(), columns=list(sites.keys()))[["kind", "site_id", "design"]]
