"""Will the plan hold? Replays, failures and draws of the evidence, judged by the lives model."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from sqlalchemy import Connection

from highground.database.frames import copy_frame, read_frame
from highground.database.queries import execute
from highground.database.working_schemas import kept_from_pruning
from highground.errors import InputError
from highground.events import say
from highground.messages import Message
from highground.pipeline.plans.runs import Run, find_run
from highground.pipeline.plans.store import store_figures
from highground.service.session import Session, shown
from highground.service.studies import find_study
from highground.solver import Region, Request
from highground.solver.fan_out import FanOut, on_cores
from highground.solver.plan import judged_on
from highground.solver.stress.draws import Evidence, solve_draws
from highground.solver.stress.replays import replay
from highground.solver.stress.trial import try_plan
from highground.study.models import LIVES
from highground.study.ranges import refuse_out_of_range
from highground.study.settings import StressSettings
from highground.study.table import validate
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
        built = read_frame(connection, "results/stress/built", run_id=run.run_id)
        sent = read_frame(connection, "results/stress/sent", run_id=run.run_id)
    session = Session.of_run(published, run)
    region, request = session.risks.region, _rivals_request(session, run)
    given = {key: value for key, value in (("draws", draws), ("seed", seed)) if value is not None}
    ranges = _ranges(published.settings["stress"] | given, session, request)

    judged = None
    if not run.chosen_by.counts_deaths:  # its own assignments count people who are not in need
        judged = judged_on(session.risks.workspace, built, request)
        sent = judged.assignments
    replays = replay(region, built, sent, request.lives)
    with published.engine.connect() as connection:
        evidence = Evidence.of(region, shifted_regions(connection, run, region, ranges.shifts_m))
    say(f"Solving {counted(ranges.draws, 'draw')}.")
    solved = solve_draws(evidence, request, ranges, shown("Draws", fan_out))
    say("Looking for the plan that does best over all the draws.")
    trial = try_plan(evidence, built, request, ranges, solved)

    note = Message("note.offered", run=run.run_id)
    offered = [replace(trial.offered, notes=(note, *trial.offered.notes))] if trial.offered else []
    with session.storing(offered, "stress") as (connection, offered_ids):
        if judged:
            store_figures(connection, run.run_id, judged)
        stress_id: int = execute(
            connection,
            "pipeline/publish/stress",
            run_id=run.run_id,
            offered_run_id=next(iter(offered_ids), run.run_id),
            settings=json.dumps(ranges.model_dump()),
            assumptions=list(_assumptions(ranges, request)),
        ).scalar_one()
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
    with published.engine.begin() as connection:
        execute(connection, "results/stress/analyze")
    return stress_id


def _rivals_request(session: Session, run: Run) -> Request:
    """The plan's own request, with the budget or the count that a rival plan may use."""
    limit: dict[str, Any] = {}
    if run.settings["plan"]["sites"] is not None:
        limit = {"shelters": run.shelters + run.upgrades}
    elif run.shelter_limit is None:
        limit = {"budget": run.cost if run.budget is None else run.budget}
    return session.request(model=LIVES.name, **limit)


def _ranges(keys: dict[str, Any], session: Session, request: Request) -> StressSettings:
    """[stress], less what this plan cannot vary."""
    ranges = validate(StressSettings, keys, "[stress]", lenient=True)
    refuse_out_of_range({"stress": ranges.model_dump()}, "the request")
    has_table = not isinstance(session.study.settings["lives"]["mortality"], str)
    curves = tuple(dict.fromkeys(c for c in ranges.mortality if has_table or c != "table"))
    if not curves:
        raise InputError(
            '[stress] mortality is "table", but this plan\'s study has no table of its own. Give '
            'one in [lives] mortality and run the study, or choose "slow" or "rapid".'
        )
    costs = (1.0, 1.0) if request.budget is None else ranges.cost_factor
    return ranges.model_copy(update={"mortality": curves, "cost_factor": costs})


def _assumptions(ranges: StressSettings, request: Request) -> Iterator[str]:
    def span(low: str, high: str) -> str:
        return low if low == high else f"{low} to {high}"

    shift = span(*(f"{end:+g} m" for end in ranges.depth_shift_m))
    share = span(*(f"{amount(100 * end)}%" for end in ranges.demand_share))
    yield (
        f"There are {counted(ranges.draws, 'draw')}, from seed {ranges.seed}. Within each range, "
        "all values are equally likely. The ranges are assumptions, set in [stress]."
    )
    yield (
        f"The depth of the whole map shifts by {shift}, at homes and at sites. A shift cannot wet "
        "dry land, so a dry site near the water looks safer than it is. The walks are held as they "
        "are."
    )
    yield f"The share of the displaced who come to a shelter is {share}."
    curves = (f'"{curve}"' for curve in ranges.mortality)
    yield f"The mortality curve is {'one of ' if ranges.mortality[1:] else ''}{listed(curves)}."
    if request.budget is None:
        yield "Costs are not varied, since no budget limits this plan."
    else:
        yield (
            f"Every cost is {span(*map(amount, ranges.cost_factor))} times what the study says. A "
            "plan is built in its order, until the money runs out."
        )
    yield (
        "A draw's best plan has the same limit, but no required sites, fair-share rules or equity. "
        f"Sites within {amount(ranges.neighbours_within_m)} m are counted together."
    )


def shifted_regions(
    connection: Connection, run: Run, region: Region, shifts_m: Sequence[float]
) -> dict[float, Region]:
    """The region with its water higher or lower. A cell's `need` is all of its displaced."""
    mortality = run.settings["lives"]["mortality"]
    table = [] if isinstance(mortality, str) else mortality
    values = {
        "snapshot_id": run.snapshot_id,
        "shifts_m": list(map(float, shifts_m)),
        "displaced_above_m": run.settings["risk"]["displaced_above_m"],
        "depths_m": [depth_m for depth_m, _ in table],
        "shares": [share for _, share in table],
    }
    read = partial(read_frame, connection, **values)
    cells, sites, designs = (
        read(f"results/stress/{name}") for name in ("cells", "sites", "designs")
    )
    cells["need"] = cells["people_displaced"]

    def at(shift_m: float, rows: pd.DataFrame, changed: pd.DataFrame, *keys: str) -> pd.DataFrame:
        changed = changed[changed["shift_m"] == shift_m].drop(columns="shift_m")
        columns = changed.columns.difference(["flood", *keys])
        merged = rows.drop(columns=columns).merge(changed, "left", ["flood", *keys])
        return merged.fillna(dict.fromkeys(columns, 0))

    return {
        shift_m: replace(
            region,
            cells=at(shift_m, region.cells, cells, "cell_id"),
            sites=at(shift_m, region.sites, sites, "kind", "site_id"),
            designs=None
            if region.designs is None
            else at(shift_m, region.designs, designs, "kind", "site_id", "design"),
        )
        for shift_m in shifts_m
    }
