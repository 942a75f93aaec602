"""Plans side by side, judged by both models: the paper's Tables 5 and 7, and lives."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from sqlalchemy import Connection

from highground.analyses.judging import judge_runs
from highground.analyses.shown_jobs import attempt_shown
from highground.database.connection import open_database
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


def compare(
    study: str | Path | None = None,
    *,
    given: Sequence[Sequence[str]] = (),
    runs: Sequence[int] = (),
    coverage: bool = False,
    **changes: Any,
) -> int:
    """Publish a comparison, and return its id.

    The study's risk plan is set beside each `given` list of candidates, a stored run, and the
    coverage plan, which is also the default. If the model is "lives", in the study or in `changes`,
    the lives plan comes first, and the default is the risk plan alone. Two or more `runs` alone are
    compared as they are.
    """
    stored = {f"run {run_id}": run_id for run_id in runs}
    engine = open_database(write=True)
    with engine.begin() as connection:
        studies = [find_run(connection, run_id).study for run_id in stored.values()]
        if len(stored) > 1 and not (given or coverage or changes):
            return _store(connection, studies[0], stored, None)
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
    with planner.publishing(list(plans.values()), "compare") as (connection, run_ids):
        members = dict(zip(plans, run_ids, strict=True)) | stored
        return _store(connection, published.name, members, planner)


def set_beside_lives_plan(run_id: int) -> None:
    """Compare a run of the paper's model with the lives plan for the same limit, just once."""
    with open_database().connect() as connection:
        run = find_run(connection, run_id)
        is_done = execute(connection, "results/is_beside_lives_plan", run_id=run_id).scalar_one()
    if is_done or run.model == "lives":
        return
    planner = Planner(replace(find_study(run.study, run_id), settings=run.settings))
    settings = _own_settings(planner.study.plan, (), {"model": "lives"})
    with shown_search():
        plans = plan_many(planner.risks.region, [planner.request(settings)])
    with planner.publishing(plans, "compare") as (connection, (lives_id,)):
        _store(connection, run.study, {run.model: run_id, "lives": lives_id}, planner)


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
    connection: Connection, study: str, runs: dict[str, int], planner: Planner | None
) -> int:
    judge_runs(connection, runs.values(), planner)
    members = {"labels": list(runs), "run_ids": list(runs.values())}
    return int(execute(connection, "publish/comparison", study=study, **members).scalar_one())
