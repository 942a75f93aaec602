"""Judge the shelters of stored runs by another model, or on other floods, than chose them."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from sqlalchemy import Connection

from highground.database.frames import read_frame
from highground.database.queries import execute
from highground.errors import InputError
from highground.messages import Message
from highground.pipeline.plans.drafts import to_request
from highground.pipeline.plans.risks import NoExposureError, snapshot_risks
from highground.pipeline.plans.runs import Run, find_run
from highground.pipeline.plans.store import store_figures
from highground.service.session import Session
from highground.solver import Plan
from highground.solver.plan import judged_on
from highground.study.models import LIVES, MODELS

_ASSUMPTIONS = ("walk_loss_per_hour", "early_loss", "equity")  # the mortality is the snapshot's


def judge_runs(connection: Connection, run_ids: Iterable[int], session: Session) -> None:
    """Store the figures that each lacks, on its own snapshot and with its own settings."""
    risks_of = {session.study.snapshot_id: session.risks}
    for run in (find_run(connection, run_id) for run_id in dict.fromkeys(run_ids)):
        key = {"run_id": run.run_id, "family": MODELS[run.chosen_by.rival].family}
        if execute(connection, "results/is_judged", **key).scalar():
            continue
        if run.snapshot_id not in risks_of:
            risks_of[run.snapshot_id] = snapshot_risks(connection, run.snapshot_id)
        risks = risks_of[run.snapshot_id]
        plan = {key: run.settings["plan"][key] for key in ("weights", "time_limit_s", "gap")}
        tables = {"plan": plan | {"model": run.chosen_by.rival}, "fairness": {}}
        built = read_frame(connection, "results/stress/built", run_id=run.run_id)
        with suppress(NoExposureError):
            request = to_request(run.settings | tables, risks)
            store_figures(connection, run.run_id, judged_on(risks.workspace, built, request))


def shares_basis(run: Run, session: Session) -> bool:
    """Whether a run's figures come from the session's own snapshot and assumptions."""
    own, other = run.settings["lives"], session.study.settings["lives"]
    is_alike = all(own[key] == other[key] for key in _ASSUMPTIONS)
    return is_alike and run.snapshot_id == session.study.snapshot_id


def on_basis(run: Run, session: Session) -> Plan | None:
    """The run's shelters, on the session's. None if that snapshot cannot have them all."""
    study, key = session.study, {"run_id": run.run_id, "snapshot_id": session.study.snapshot_id}
    with study.engine.connect() as connection:
        built = read_frame(connection, "results/built_elsewhere", **key)
    if built["site_id"].isna().any():
        return None
    usable = built[built["left_out_reason"].isna()]  # one that is left out holds nobody
    asked = {"model": LIVES.name, "weights": study.settings["plan"]["weights"]}
    try:
        request = to_request(study.settings | {"plan": asked}, session.risks)
        plan = judged_on(session.risks.workspace, usable, request)
    except InputError:  # the snapshot lacks one of its designs, or exposure
        return None
    return replace(plan, notes=(Message("note.same_shelters", run=run.run_id), *plan.notes))
