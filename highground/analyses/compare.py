"""Plans side by side, judged by both models: the paper's Tables 5 and 7, and lives."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Row

from highground.analyses.judging import judge_runs, on_basis, shares_basis
from highground.analyses.shown_jobs import attempt_shown
from highground.database.connection import open_database
from highground.database.locks import kept_from_pruning
from highground.database.queries import execute
from highground.errors import InputError
from highground.plans.planner import Planner
from highground.plans.published import find_study
from highground.plans.summary import find_run
from highground.plans.watching import shown_search
from highground.solver import Infeasible, Plan, Request, Rules, plan_many
from highground.study.plan_keys import LIMITS
from highground.study.settings import PlanSettings
from highground.terminal import say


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
    engine = open_database(write=True)
    with engine.connect() as connection:
        stored_runs = [find_run(connection, run_id) for run_id in stored.values()]
    if len(stored) > 1 and not (given or coverage or changes):
        return _compare_stored(stored_runs)
    if study is None:
        raise InputError("name a STUDY, or two or more --runs.")

    published = find_study(study, to_plan=True)
    planner = Planner(published)
    base = _own_settings(published.plan, given, changes)
    requests: dict[str, Request] = {base.model: planner.request(base)}
    for number, sites in enumerate(given, 1):
        label = "given" if len(given) == 1 else f"given {number}"
        requests[label] = _as_given(planner, base, sites)
    rivals = ["risk"] if base.model == "lives" else []
    if coverage or not (given or stored or rivals):
        rivals.append("coverage")

    with shown_search():
        own, *others = plan_many(planner.risks.region, requests.values())
    plans = {base.model: own} | _rival_plans(planner, base, own, rivals)
    plans |= zip(list(requests)[1:], others, strict=True)
    return _publish(planner, plans, stored_runs)


def set_beside_other_model(run_id: int) -> int:
    """Compare a lives plan with the paper's for the same limit, or the reverse, just once."""
    with open_database().connect() as connection:
        run = find_run(connection, run_id)
        other = "risk" if run.model == "lives" else "lives"
        done: int | None = execute(
            connection, "results/beside", run_id=run_id, label=other
        ).scalar()
    if done:
        return done
    planner = Planner(replace(find_study(run.study, run_id), settings=run.settings))
    limit = {} if run.cover_share is None else {"budget": run.cost}
    settings = _own_settings(planner.study.plan, (), {"model": other, **limit})
    with shown_search():
        plans = plan_many(planner.risks.region, [planner.request(settings)])
    with planner.publishing(plans, "compare") as (connection, (other_id,)):
        members = {run.model: run_id, other: other_id}
        return _store(connection, planner, members, list(members.values()))


def _compare_stored(runs: Sequence[Row[Any]]) -> int:
    newest = max(runs, key=lambda run: run.snapshot_id)
    study = replace(find_study(newest.study, newest.run_id), settings=newest.settings)
    return _publish(Planner(study), {}, runs)


def _publish(planner: Planner, plans: dict[str, Plan], stored: Sequence[Row[Any]]) -> int:
    """A stored run from other floods or assumptions is judged again, on the planner's."""
    apart = [run for run in stored if not shares_basis(run, planner)]
    moved = {run.run_id: plan for run in apart if (plan := on_basis(run, planner))}
    with planner.publishing([*plans.values(), *moved.values()], "compare") as (connection, ids):
        members = dict(zip(plans, ids, strict=False))
        members |= {f"run {run.run_id}": run.run_id for run in stored}
        judged: dict[int, int | None] = {run.run_id: None for run in apart}
        judged |= zip(moved, ids[len(plans) :], strict=True)
        return _store(connection, planner, members, [judged.get(r, r) for r in members.values()])


def _own_settings(
    settings: PlanSettings, given: Sequence[Sequence[str]], changes: dict[str, Any]
) -> PlanSettings:
    """Like is set beside like: unless told otherwise, the study's plan is as large as the list."""
    listed = given[0] if given else settings.sites
    if listed is not None and not any(limit in changes for limit in LIMITS):
        changes = {**changes, "shelters": len(set(listed))}
    changed = settings.changed(**changes)
    return changed.changed(model="risk") if changed.model == "coverage" else changed


def _rival_plans(
    planner: Planner, base: PlanSettings, own: Plan, models: Sequence[str]
) -> dict[str, Plan]:
    """The plans of other models for the same limit. They have no share of the need to meet."""
    design_flood = own.sites["flood"] == own.indicators["flood"].iloc[0]
    cost = float(own.sites.loc[design_flood, "cost"].sum())
    limit = {} if base.cover_share is None else {"budget": cost}
    requests = [planner.request(base.changed(model=model, **limit)) for model in models]
    plans = {}
    for model, result in zip(models, attempt_shown(planner.risks.region, requests), strict=True):
        if isinstance(result, Infeasible):  # the paper's demand is larger than the need
            say(f"warning: there is no {model} plan to compare with: {result}")
        else:
            plans[model] = result
    return plans


def _as_given(planner: Planner, base: PlanSettings, sites: Sequence[str]) -> Request:
    """Someone else's list is judged as it is, free of the study's required sites and rules."""
    settings = base.changed(sites=tuple(sites), require=(), exclude=())
    return replace(planner.request(settings), rules=Rules())


def _store(
    connection: Connection, planner: Planner, runs: dict[str, int], judged: Sequence[int | None]
) -> int:
    judge_runs(connection, [*runs.values(), *filter(None, judged)], planner)
    members = {"labels": list(runs), "run_ids": list(runs.values()), "judged_ids": list(judged)}
    stored = execute(connection, "publish/comparison", study=planner.study.name, **members)
    return int(stored.scalar_one())
