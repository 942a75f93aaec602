"""A family of plans over weights, and over limits: the paper's Tables 4 and 6, and more."""

import math
from collections.abc import Sequence
from itertools import product
from operator import attrgetter
from pathlib import Path
from typing import Any

from highground.database.queries import execute
from highground.database.working_schemas import kept_from_pruning
from highground.errors import InputError
from highground.service.analyses.compare import judge_runs
from highground.service.session import Session
from highground.service.studies import find_study
from highground.solver import Infeasible, Plan
from highground.solver.fan_out import FanOut, on_cores
from highground.study.models import LIVES
from highground.study.settings import PlanSettings
from highground.wording import amount

MOST_PLANS = 1000
_SAME = 1e-9  # indicators closer than this are equal


@kept_from_pruning()
def sweep(
    study: str | Path,
    *,
    weights: Sequence[Sequence[float]] = (),
    shelters: Sequence[int] = (),
    budgets: Sequence[float] = (),
    cover_shares: Sequence[float] = (),
    fan_out: FanOut = on_cores,
    **changes: Any,
) -> int:
    """Publish a plan for each weight vector at each limit. Returns the sweep's id.

    What is not varied comes from the study's [plan], with `changes`. A request that no plan can
    meet is recorded with the sweep, and does not stop it. With one weight vector at most, the
    plans form a budget curve, and the lives model judges each.
    """
    published = find_study(study, to_plan=True)
    limits = {"shelters": shelters, "budget": budgets, "cover_share": cover_shares}
    own = PlanSettings.model_validate(published.settings["plan"])
    family = _family(own, changes, weights, limits)
    session = Session(published)
    results = session.attempt([session.request(**dict(settings)) for settings in family], fan_out)
    plans = [result for result in results if isinstance(result, Plan)]
    impossible = [
        f"{_name(settings)}: {result}"
        for settings, result in zip(family, results, strict=True)
        if isinstance(result, Infeasible)
    ]
    if not plans:
        raise Infeasible(f"no plan of the sweep is possible. With {impossible[0]}")

    with session.storing(plans, "sweep") as (connection, run_ids):
        is_curve = len({settings.weights for settings in family}) == 1 and len(family) > 1
        if is_curve:
            judge_runs(connection, run_ids, session)
        sweep_id: int = execute(
            connection,
            "pipeline/publish/sweep",
            study=published.name,
            snapshot_id=published.snapshot_id,
            impossible=impossible,
            is_curve=is_curve,
            run_ids=run_ids,
            unbeaten=_unbeaten(plans),
        ).scalar_one()
    with published.engine.begin() as connection:
        execute(connection, "pipeline/publish/analyze")
    return sweep_id


def _family(
    settings: PlanSettings,
    changes: dict[str, Any],
    weights: Sequence[Sequence[float]],
    values_by_limit: dict[str, Sequence[float]],
) -> list[PlanSettings]:
    varied = [f"--{key.replace('_', '-')}" for key, values in values_by_limit.items() if values]
    if not (weights or varied):
        raise InputError(
            "a sweep needs something to vary: --weights, --shelters, --budget or --cover-share."
        )
    if len(varied) > 1:
        raise InputError(f"a sweep varies {varied[0]} or {varied[1]}, not both.")
    base = settings.changed(**changes)
    model = LIVES if "--cover-share" in varied else base.chosen_by
    is_fixed = "model" in changes or "--cover-share" in varied or not model.counts_deaths
    if is_fixed and not model.has_weights and weights[0 if model.counts_deaths else 1 :]:
        raise InputError(f"the {model.name} model has no weights to vary. Use --model risk.")
    named = {"model": changes["model"]} if "model" in changes else {}
    limits = [{key: value, **named} for key, values in values_by_limit.items() for value in values]
    vectors = [{"weights": tuple(vector)} for vector in weights]
    if (count := max(1, len(limits)) * max(1, len(vectors))) > MOST_PLANS:
        raise InputError(
            f"that is {count:,} plans, and a sweep may have {MOST_PLANS:,}. Ask for fewer."
        )
    # A plan asked for twice would count twice in the means and shares.
    pairs = product(limits or [{}], vectors or [{}])
    return list(dict.fromkeys(base.changed(**limit, **vector) for limit, vector in pairs))


def _name(settings: PlanSettings) -> str:
    parts = []
    if settings.chosen_by.has_weights:
        parts.append("weights " + ",".join(f"{weight:g}" for weight in settings.weights))
    if settings.shelters is not None:
        parts.append(f"{settings.shelters} shelters")
    if settings.budget is not None:
        parts.append(f"a budget of {settings.budget:,.0f}")
    if settings.cover_share is not None:
        parts.append(f"{amount(100 * settings.cover_share)}% of the need")
    return " and ".join(parts)


def _unbeaten(plans: list[Plan]) -> list[bool]:
    """For each plan, whether none with its limit is as good on all four, and better on one."""
    limit_of = attrgetter("budget", "shelters", "cover_share")
    scored = [(limit_of(plan.request), _merits(plan)) for plan in plans]

    def beats(rival: list[float], own: list[float]) -> bool:
        pairs = list(zip(rival, own, strict=True))
        return all(a >= b - _SAME for a, b in pairs) and any(a > b + _SAME for a, b in pairs)

    return [
        not any(size == own_size and beats(merits, own) for size, merits in scored)
        for own_size, own in scored
    ]


def _merits(plan: Plan) -> list[float]:
    """More is better in each. A plan that sends nobody has no PR, SR or ER, and ranks last."""
    design_flood = plan.indicators.iloc[0]
    merits = (design_flood.pr, -design_flood.sr, -design_flood.er, design_flood.covered_pct)
    return [-math.inf if math.isnan(merit) else merit for merit in merits]
