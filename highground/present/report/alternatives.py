"""The other plans of a run's snapshot: its sweeps, its comparison, and the sites asked about."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

from sqlalchemy import Row

from highground.present.report.queries import Queries
from highground.service.results import Rows
from highground.study.models import MODELS

_MOST_SINGLE_PLANS = 20


class Bet(NamedTuple):
    """Sites that are counted together, the most chosen first."""

    sites: Rows
    votes: int


class Votes(NamedTuple):
    varied: str  # "draws"; or of a sweep, "weights", "budget" or "shelters"
    source_id: int  # of the stress test or the sweep
    voters: int
    bets: list[Bet]

    @property
    def by_site(self) -> dict[int, int]:
        return {row.site: bet.votes for bet in self.bets for row in bet.sites}


class Step(NamedTuple):
    """What a plan of a curve adds to the one before it, or to building nothing."""

    plan: Row[Any]
    cost: float
    people: float
    deaths: list[float]  # by each mortality curve
    is_flat: bool


class Sweep(NamedTuple):
    """A sweep, whose plans are grouped into the lines or clouds of its charts."""

    sweep_id: int
    groups: list[Rows]  # the group most like the report's own plan first
    unbeaten: frozenset[int]
    impossible: list[str]
    steps: list[Step]  # empty unless it is a curve that the lives model has judged

    @property
    def plans(self) -> Rows:
        return [plan for group in self.groups for plan in group]


class Stress(NamedTuple):
    """Shelters are those of the design flood."""

    test: Row[Any]
    shelters: Rows
    sites: Rows
    assumptions: Rows  # the most important first


@dataclass(frozen=True)
class Alternatives:
    """Each part is empty if the snapshot has no such analysis."""

    budget_curve: Sweep | None  # the latest sweep of sizes, grouped by weights
    least_costs: Sweep | None  # the latest sweep of shares of the need
    trade_off: Sweep | None  # the latest sweep of weights, grouped by size
    stress: Stress | None
    votes: Votes | None
    compared: Rows
    compared_sites: Rows
    why_not: Rows
    plans: Rows  # of this snapshot, most wanted on the map first; the first is the report's own

    @cached_property
    def by_id(self) -> dict[int, Row[Any]]:
        return {plan.run_id: plan for plan in self.plans}


def read_alternatives(queries: Queries) -> Alternatives:
    sweeps = _grouped(queries.ask("sweeps").all(), "sweep_id")
    of_shares = next((sweep for sweep in sweeps if sweep[0].cover_share is not None), [])
    sweeps = [sweep for sweep in sweeps if sweep[0].cover_share is None]
    # The paper's weights and favourite sites say nothing of a lives plan, nor the reverse.
    family = queries.run.chosen_by.family
    alike = [sweep for sweep in sweeps if MODELS[sweep[0].model].family == family]
    of_own_sizes = _latest_that_varies(alike, "size")
    of_sizes = of_own_sizes or _latest_that_varies(sweeps, "size")
    of_weights = _latest_that_varies(alike, "weights")
    compared = [member.run_id for member in queries.ask("comparison")]
    why_not = queries.ask("why_not").all()
    stress = None
    if test := queries.ask("stress").one_or_none():
        parts = (queries.ask(f"stress_{p}", stress_id=test.stress_id) for p in Stress._fields[1:])
        stress = Stress(test, *(part.all() for part in parts))
    wanted = [
        queries.run.run_id,
        *([stress.test.offered_run_id] if stress else []),
        *compared,
        *queries.ask("single_plans").scalars().all()[:_MOST_SINGLE_PLANS],
        *(answer.forced_run_id for answer in why_not if answer.forced_run_id),
        *(member.run_id for member in (*of_sizes, *of_shares, *of_weights)),
    ]
    found = {plan.run_id: plan for plan in queries.ask("plans", run_ids=wanted)}
    plans = {run_id: found[run_id] for run_id in wanted}
    own = plans[queries.run.run_id]
    curve = _sweep(queries, of_sizes, plans, "weights", lambda plan: _weights_apart(plan, own))
    trade_off = _sweep(queries, of_weights, plans, "size", lambda plan: abs(_larger_by(plan, own)))
    votes = of_draws(stress.test, stress.sites) if stress else None
    if not stress and (voters := trade_off or (curve if of_own_sizes else None)):
        votes = of_sweep(queries, voters.sweep_id, voters.plans)
    return Alternatives(
        budget_curve=curve,
        least_costs=_sweep(queries, of_shares, plans, "weights", lambda _: 0),
        trade_off=trade_off,
        stress=stress,
        votes=votes,
        compared=[plans[run_id] for run_id in compared],
        compared_sites=queries.ask("compared_sites", run_ids=compared).all(),
        why_not=why_not,
        plans=[plan for plan in plans.values() if plan.snapshot_id == own.snapshot_id],
    )


def deaths_beyond(plan: Row[Any], other: Row[Any] | None) -> list[float]:
    """How many more deaths a plan avoids than another, or than none, by each mortality curve."""
    theirs = other.deaths_by_curve if other else [0.0] * len(plan.deaths_by_curve)
    return [own - less for own, less in zip(plan.deaths_by_curve, theirs, strict=True)]


def _latest_that_varies(sweeps: list[list[Row[Any]]], setting: str) -> Rows:
    """A sweep that varies this alone is taken before one that varies the other setting too."""

    def values(sweep: Rows, name: str) -> int:
        return len({getattr(member, name) for member in sweep})

    other = "size" if setting == "weights" else "weights"
    varied = [sweep for sweep in sweeps if values(sweep, setting) > 1]
    mainly = [sweep for sweep in varied if values(sweep, setting) >= values(sweep, other)]
    return next(iter(mainly or varied), [])


def _weights_apart(plan: Row[Any], own: Row[Any]) -> float:
    are_weighed = not any(MODELS[each.model].counts_deaths for each in (plan, own))
    return math.dist(plan.weights, own.weights) if are_weighed else 0.0


def _larger_by(plan: Row[Any], own: Row[Any]) -> float:
    """How much more the plan may build than the report's own does."""
    if plan.shelter_limit is not None:
        return float(plan.shelter_limit - own.shelters)
    return float((plan.budget or 0) - (own.budget or own.cost))


def _sweep(
    queries: Queries,
    members: Rows,
    plans: dict[int, Row[Any]],
    alike: str,
    distance: Callable[[Row[Any]], float],
) -> Sweep | None:
    if not members:
        return None
    grouped = _grouped(members, alike)
    groups: list[Rows] = [[plans[member.run_id] for member in group] for group in grouped]
    first, steps, before = members[0], [], None
    for point in queries.ask("curve", sweep_id=first.sweep_id).all():
        deaths, before = deaths_beyond(plans[point.run_id], before), plans[point.run_id]
        steps.append(Step(before, point.extra_cost, point.extra_people, deaths, point.is_flat))
    groups.sort(key=lambda group: distance(group[0]))
    unbeaten = frozenset(member.run_id for member in members if member.is_unbeaten)
    return Sweep(first.sweep_id, groups, unbeaten, first.impossible, steps)


def _grouped(rows: Rows, column: str) -> list[list[Row[Any]]]:
    groups = defaultdict(list)
    for row in rows:
        groups[getattr(row, column)].append(row)
    return list(groups.values())


def of_draws(test: Row[Any], sites: Rows) -> Votes:
    """`sites` are in order of their group."""
    groups = [list(group) for _, group in groupby(sites, lambda row: row.site_group)]
    bets = [Bet(group, group[0].group_draws) for group in groups if group[0].group_draws]
    return Votes("draws", test.stress_id, test.draws, bets)


def of_sweep(queries: Queries, sweep_id: int, plans: Rows) -> Votes:
    """If it varies both the weights and the size, the weights are named."""
    varied = "budget" if plans[0].shelter_limit is None else "shelters"
    if len({tuple(plan.weights) for plan in plans}) > 1:
        varied = "weights"
    sites = queries.ask("safe_bets", run_ids=[plan.run_id for plan in plans])
    return Votes(varied, sweep_id, len(plans), [Bet([row], row.plans) for row in sites])
