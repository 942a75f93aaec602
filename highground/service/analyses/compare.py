"""Plans side by side, judged by both models: the paper's Tables 5 and 7, and lives."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from sqlalchemy import Connection

from highground.database.connection import open_database
from highground.database.frames import read_frame
from highground.database.queries import execute
from highground.database.working_schemas import kept_from_pruning
from highground.errors import InputError
from highground.events import warn
from highground.messages import Message
from highground.pipeline.plans.drafts import cost_of, to_request, with_plan
from highground.pipeline.plans.risks import NoExposureError, snapshot_risks
from highground.pipeline.plans.runs import Run, find_run
from highground.pipeline.plans.store import store_figures
from highground.service.session import Session
from highground.service.studies import find_study
from highground.solver import Infeasible, Plan, Rules
from highground.solver.plan import judged_on, plan_on
from highground.study.models import COVERAGE, LIVES, MODELS, RISK
from highground.study.plan_keys import LIMITS

_ASSUMPTIONS = ("walk_loss_per_hour", "early_loss", "equity")  # the mortality is the snapshot's


@kept_from_pruning()
def compare(
    study: str | Path | None = None,
    *,
    given: Sequence[Sequence[str]] = (),
    runs: Sequence[int] = (),
    coverage: bool = False,
    **changes: Any,
) -> int:
    """Publish a comparison, and return its id.

    The study's plan is set beside each `given` list of candidates, stored run, and with `coverage`
    the coverage plan. A lives plan always has the risk plan beside it, and a risk plan has the
    coverage plan by default. Two or more `runs` alone are judged on the newest of their snapshots.
    """
    stored = {f"run {run_id}": run_id for run_id in runs}
    with open_database().connect() as connection:
        stored_runs = [find_run(connection, run_id) for run_id in stored.values()]
    if len(stored) > 1 and not (given or coverage or changes):
        newest = max(stored_runs, key=lambda run: run.snapshot_id)
        return _publish(Session.of_run(find_study(newest.study), newest), {}, stored_runs)
    if study is None:
        raise InputError("name a STUDY, or two or more --runs.")

    session = Session.open(study)
    base = _own_changes(session, given, changes)
    own = session.preview(base).plan
    rivals = [own.request.chosen_by.rival] if own.request.chosen_by.counts_deaths else []
    if coverage or not (given or stored or rivals):
        rivals.append(COVERAGE.name)
    plans: dict[str, Plan] = {own.request.model: own}
    limit = {} if own.request.cover_share is None else {"budget": cost_of(own)}
    requests = [session.request(**_changed(base, model=model, **limit)) for model in rivals]
    for model, result in zip(rivals, session.attempt(requests), strict=True):
        if isinstance(result, Infeasible):  # the paper's demand is larger than the need
            warn(f"there is no {model} plan to compare with: {result}")
        else:
            plans[model] = result
    for number, sites in enumerate(given, 1):
        # Someone else's list is judged as it is, free of the study's required sites and rules.
        request = session.request(**_changed(base, sites=tuple(sites), require=(), exclude=()))
        label = "given" if len(given) == 1 else f"given {number}"
        plans[label] = plan_on(session.risks.workspace, replace(request, rules=Rules()))
    return _publish(session, plans, stored_runs)


def set_beside_other_model(run_id: int) -> int:
    """Compare a lives plan with the paper's for the same limit, or the reverse, just once."""
    with open_database().connect() as connection:
        run = find_run(connection, run_id)
        other = run.chosen_by.rival
        if done := execute(connection, "results/beside", run_id=run_id, label=other).scalar():
            return int(done)
    session = Session.of_run(find_study(run.study), run)
    limit = {} if run.cover_share is None else {"budget": run.cost}
    draft = session.preview(_own_changes(session, (), {"model": other, **limit}))
    with session.storing([draft.plan], "compare") as (connection, (other_id,)):
        members = {run.model: run_id, other: other_id}
        return _store(connection, session, members, list(members.values()))


def _publish(session: Session, plans: dict[str, Plan], stored: Sequence[Run]) -> int:
    """A stored run from other floods or assumptions is judged again, on the session's."""
    apart = [run for run in stored if not shares_basis(run, session)]
    moved = {run.run_id: plan for run in apart if (plan := on_basis(run, session))}
    with session.storing([*plans.values(), *moved.values()], "compare") as (connection, ids):
        members = dict(zip(plans, ids, strict=False))
        members |= {f"run {run.run_id}": run.run_id for run in stored}
        judged: dict[int, int | None] = {run.run_id: None for run in apart}
        judged |= zip(moved, ids[len(plans) :], strict=True)
        return _store(connection, session, members, [judged.get(r, r) for r in members.values()])


def _own_changes(
    session: Session, given: Sequence[Sequence[str]], changes: dict[str, Any]
) -> dict[str, Any]:
    """Like is set beside like: unless told otherwise, the study's plan is as large as the list."""
    sites = given[0] if given else session.study.settings["plan"]["sites"]
    if sites is not None and not any(limit in changes for limit in LIMITS):
        changes = {**changes, "shelters": len(set(sites))}
    model = with_plan(session.study.settings, **changes)["plan"]["model"]
    return changes | {"model": RISK.name if model == COVERAGE.name else model}


def _changed(changes: dict[str, Any], **more: Any) -> dict[str, Any]:
    """A new limit replaces the old."""
    replaced = LIMITS if any(limit in more for limit in LIMITS) else ()
    return {key: value for key, value in changes.items() if key not in replaced} | more


def _store(
    connection: Connection, session: Session, runs: dict[str, int], judged: Sequence[int | None]
) -> int:
    judge_runs(connection, [*runs.values(), *filter(None, judged)], session)
    members = {"labels": list(runs), "run_ids": list(runs.values()), "judged_ids": list(judged)}
    stored = execute(connection, "pipeline/publish/comparison", study=session.study.name, **members)
    return int(stored.scalar_one())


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
