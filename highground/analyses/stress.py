"""Will the plan hold? Replays, failures and draws of the evidence, judged by the lives model."""

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
from sqlalchemy import Connection, Row

from highground import solver
from highground.analyses.shifted import shifted_regions
from highground.analyses.shown_jobs import shown
from highground.database.frames import copy_frame, read_frame
from highground.database.locks import kept_from_pruning
from highground.database.queries import execute, script_of
from highground.errors import InputError
from highground.plans.figures import store_figures
from highground.plans.planner import Planner
from highground.plans.published import find_study
from highground.plans.summary import find_run
from highground.solver import Request
from highground.solver.fan_out import FanOut, on_cores
from highground.solver.stress.draws import Evidence
from highground.solver.stress.replays import Replays, replay
from highground.solver.stress.solved_draws import solve_draws
from highground.solver.stress.trial import Trial, try_plan
from highground.study.ranges import refuse_out_of_range
from highground.study.stress import Doubts
from highground.study.validation import validate
from highground.terminal import say
from highground.wording import amount, counted, listed


@kept_from_pruning()
def stress(
    study: str | Path,
    *,
    run_id: int | None = None,
    draws: int | None = None,
    seed: int | None = None,
    fan_out: FanOut = on_cores,
) -> int:
    """Test the study's latest plan, or run `run_id`. Publishes the test, and returns its id.

    `draws` and `seed` replace those keys of [stress].
    """
    published = find_study(study, run_id, to_plan=True)
    with published.engine.connect() as connection:
        run = find_run(connection, published.run_id)
        built = read_frame(connection, script_of("stress/built"), run_id=run.run_id)
        sent = read_frame(connection, script_of("stress/sent"), run_id=run.run_id)
    planner = Planner(replace(published, settings=run.settings))
    region, request = planner.risks.region, _rivals_request(planner, run)
    given = {key: value for key, value in (("draws", draws), ("seed", seed)) if value is not None}
    doubts = _doubts(published.settings.get("stress", {}) | given, planner, request)

    judged = None
    if run.model != "lives":  # its own assignments count people who are not in need
        (judged,) = solver.judge(region, [built], request)
        sent = judged.assignments
    replays = replay(region, built, sent, request.lives)
    with published.engine.connect() as connection:
        shifted = shifted_regions(
            connection, run.snapshot_id, run.settings, region, doubts.shifts_m
        )
    evidence = Evidence.of(region, shifted)
    say(f"Solving {counted(doubts.draws, 'draw')}.")
    solved = solve_draws(evidence, request, doubts, shown("Draws", fan_out))
    say("Looking for the plan that does best over all the draws.")
    trial = try_plan(evidence, built, request, doubts, solved)

    note = f"A stress test of run {run.run_id} offers this plan, as the best over all its draws."
    offered = [replace(trial.offered, notes=(note, *trial.offered.notes))] if trial.offered else []
    with planner.publishing(offered, "stress") as (connection, offered_ids):
        if judged:
            store_figures(connection, run.run_id, judged)
        stress_id: int = execute(
            connection,
            "publish/stress",
            run_id=run.run_id,
            offered_run_id=next(iter(offered_ids), run.run_id),
            settings=json.dumps(doubts.model_dump()),
            assumptions=list(_assumptions(doubts, request)),
        ).scalar_one()
        _store(connection, stress_id, replays, trial)
    with published.engine.begin() as connection:
        execute(connection, "stress/analyze")
    return stress_id


def _rivals_request(planner: Planner, run: Row[Any]) -> Request:
    """The plan's own request, with the budget or the count that a rival plan may use."""
    settings, limit = planner.study.plan, dict[str, Any]()
    if settings.sites is not None:
        limit = {"shelters": run.shelters + run.upgrades}
    elif settings.shelters is None:
        limit = {"budget": run.cost if settings.money is None else settings.money}
    return planner.request(settings.changed(model="lives", **limit))


def _doubts(keys: dict[str, Any], planner: Planner, request: Request) -> Doubts:
    """[stress], less what this plan cannot vary."""
    doubts = validate(Doubts, keys, "[stress]", lenient=True)
    refuse_out_of_range({"stress": doubts.model_dump()}, "the request")
    has_table = not isinstance(planner.study.lives.mortality, str)
    curves = tuple(dict.fromkeys(c for c in doubts.mortality if has_table or c != "table"))
    if not curves:
        raise InputError(
            '[stress] mortality is "table", but this plan\'s study has no table of its own. Give '
            'one in [lives] mortality and run the study, or choose "slow" or "rapid".'
        )
    costs = (1.0, 1.0) if request.budget is None else doubts.cost_factor
    return doubts.model_copy(update={"mortality": curves, "cost_factor": costs})


def _assumptions(doubts: Doubts, request: Request) -> Iterator[str]:
    def span(low: str, high: str) -> str:
        return low if low == high else f"{low} to {high}"

    shift = span(*(f"{end:+g} m" for end in doubts.depth_shift_m))
    share = span(*(f"{amount(100 * end)}%" for end in doubts.demand_share))
    yield (
        f"There are {counted(doubts.draws, 'draw')}, from seed {doubts.seed}. Within each range, "
        "all values are equally likely. The ranges are assumptions, set in [stress]."
    )
    yield (
        f"The depth of the whole map shifts by {shift}, at homes and at sites. A shift cannot wet "
        "dry land, so a dry site near the water looks safer than it is. The walks are held as they "
        "are."
    )
    yield f"The share of the displaced who come to a shelter is {share}."
    curves = (f'"{curve}"' for curve in doubts.mortality)
    yield f"The mortality curve is {'one of ' if doubts.mortality[1:] else ''}{listed(curves)}."
    if request.budget is None:
        yield "Costs are not varied, since no budget limits this plan."
    else:
        yield (
            f"Every cost is {span(*map(amount, doubts.cost_factor))} times what the study says. A "
            "plan is built in its order, until the money runs out."
        )
    yield (
        "A draw's best plan has the same limit, but no required sites, fair-share rules or equity. "
        f"Sites within {amount(doubts.neighbours_within_m)} m are counted together."
    )


def _store(connection: Connection, stress_id: int, replays: Replays, trial: Trial) -> None:
    tables: dict[str, pd.DataFrame] = {
        "highground_store.stress_floods": replays.floods,
        "highground_store.stress_shelters": replays.shelters,
        "highground.stress_failures": replays.failures,
        "highground.stress_draws": trial.draws,
        "highground_store.stress_votes": trial.sites,
        "highground.stress_assumptions": trial.assumptions,
    }
    for table, frame in tables.items():
        copy_frame(connection, table, frame.assign(stress_id=stress_id))
