"""The steps of the method that need a solver: 2 (`cover`), and 4 and 5 (`plan`, `judge`)."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from highground.atomic import replacing
from highground.errors import InputError
from highground.study.plan_keys import EQUAL_WEIGHTS, LIMITS

from .formulation.existing_shelters import existing_problem
from .formulation.limits import Limits, exactly
from .formulation.model import formulate
from .formulation.objective import Objective
from .inputs.arrays import NOBODY, totals
from .inputs.region import read_region
from .inputs.request import checked
from .inputs.rules import Rule, read_rules
from .results import frames
from .results.indicators import indicators_table
from .results.notes import further_notes, key_notes, why_nothing_is_built
from .results.outcome import Outcome, play_out, play_out_lives
from .results.rule_costs import price_rules
from .results.verification import verify, verify_phases
from .search.choice import Chooser
from .search.cover_choice import CoverChooser
from .search.existing import shelter
from .search.lives_choice import LivesChooser
from .search.scip import write_lp
from .search.stopping import SHARE_OF_STEP_4, Proof, StopRule, worst_gap, worst_status
from .types import Cover, Plan, Region, Request, Rules, Weights
from .workspace import Workspace


def cover(
    region: Region, weights: Weights = EQUAL_WEIGHTS, time_limit_s: float | None = None
) -> Cover:
    """Step 2: the share of each cell's demand that the existing shelters leave uncovered.

    Solves Model 3 flood by flood, on `gross_risk_norm`, or on `risk_norm` if there is none.
    Sites with no `kind` are taken to exist.
    """
    request = checked(Request(weights=weights, time_limit_s=time_limit_s))
    stop = StopRule.starting_now(request.time_limit_s)
    arrays = read_region(region, default_kind="existing")
    shares, proofs = [], []
    for flood, demand in enumerate(arrays.cells.demand):
        problem = existing_problem(arrays, Objective.of(request), flood)
        sheltering = shelter(problem, stop.part(1 / (len(arrays.floods) - flood)), {})
        covered = totals(sheltering.cell, sheltering.people, len(demand))
        left = np.where(demand - covered > NOBODY, demand - covered, 0.0)
        share = np.divide(left, demand, out=np.ones(len(demand)), where=covered > 0)
        shares.append({"cell_id": arrays.cells.id, "uncovered_share": share})
        proofs.append(sheltering.proof)
    status = worst_status(proof.status for proof in proofs)
    return Cover(frames.by_flood(arrays, shares), status, worst_gap(proofs))


def plan(region: Region, request: Request) -> Plan:
    """Steps 4 and 5: where to build, and who goes to which shelter.

    Raises InputError for a fault in the frames or the request, and its subclass Infeasible if no
    plan can meet the request.
    """
    return plan_on(Workspace.of(region, [request]), request)


def judge(region: Region, built: Sequence[pd.DataFrame], request: Request) -> list[Plan]:
    """What each of some plans achieves under the request's model, with its best assignment.

    A frame of kind, site_id and design says what a plan builds. The request's limit, required and
    excluded sites and rules are ignored, and several floods count by their weights.
    """
    workspace, free = Workspace.of(region, [request]), replace(request, rules=Rules())
    arrays, each = workspace.region_for(free), [built] if isinstance(built, pd.DataFrame) else built
    return [given_plan(workspace, free, exactly(arrays, frame)) for frame in each]


def given_plan(workspace: Workspace, request: Request, limits: Limits) -> Plan:
    """The plan that builds all that `limits` allow. Of the request's limits, only rules hold."""
    region = workspace.region_for(request)
    unlimited: dict[str, Any] = dict.fromkeys(LIMITS)
    at = region.options.site[limits.usable]
    unlimited["sites"] = tuple(region.sites.id[at[~region.sites.existing[at]]])
    given = replace(request, **unlimited, require=(), exclude=(), floods="expected")
    return plan_on(workspace, given, limits)


def write_model(region: Region, request: Request, path: str | Path) -> None:
    """Write the model of step 4 as an LP file, whose optimum is the plan's objective."""
    workspace, request = Workspace.of(region, [request]), checked(request)
    file = Path(path).expanduser()
    if file.suffix.lower() != ".lp":
        raise InputError(f"the model is written in LP format, so {path} must end in .lp.")
    stop = StopRule.starting_now(request.time_limit_s)
    chooser, rules = _chooser(workspace, request, None, stop)
    model = formulate(chooser.as_asked(rules, stop))
    with replacing(file) as draft:
        write_lp(model.program, model.variable_names(), chooser.objective.plan_unit, draft)


def _chooser(
    workspace: Workspace, request: Request, limits: Limits | None, stop: StopRule
) -> tuple[Chooser, list[Rule]]:
    region = workspace.region_for(request)
    if request.model != "lives":
        return Chooser(region, request, limits), read_rules(region, request.rules)
    rules = read_rules(region, request.rules)
    if request.cover_share is not None:
        return CoverChooser(workspace.today(request.lives), request, rules, stop), rules
    return LivesChooser(workspace.today(request.lives), request, limits), rules


def plan_on(workspace: Workspace, given: Request, limits: Limits | None = None) -> Plan:
    """`limits`, if given, stand in for the request's."""
    request, region = checked(given), workspace.region_for(given)
    stop = StopRule.starting_now(request.time_limit_s, request.gap)
    chooser, rules = _chooser(workspace, request, limits, stop)
    is_lives = isinstance(chooser, LivesChooser)
    choice = best = chooser.choose(rules, stop if is_lives else stop.part(SHARE_OF_STEP_4))
    if isinstance(chooser, LivesChooser):
        choice = chooser.without_needless(best, rules)
    outcomes, memory = [], workspace.memory
    for flood in range(len(region.floods)):
        if isinstance(chooser, LivesChooser):
            outcome = play_out_lives(chooser, choice, flood)
        else:
            part, fill = stop.part(1 / (len(region.floods) - flood)), request.fill
            outcome = play_out(
                region, chooser.objective, choice, flood, fill=fill, stop=part, memory=memory
            )
        verify(region, request, rules, outcome)
        outcomes.append(outcome)
    if choice.phasing:
        verify_phases(region, request, choice.phasing.phase, outcomes[0])

    proofs = [choice.proof, Proof.of_parts(outcome.proof for outcome in outcomes)]
    if isinstance(chooser, CoverChooser):
        proofs.append(chooser.proof_of_cost)
    rule_costs, notes_on_rules = price_rules(chooser, rules, best)

    def frame(table: Callable[[Outcome], frames.Table]) -> pd.DataFrame:
        return frames.by_flood(region, [table(outcome) for outcome in outcomes])

    indicators, today = frame(lambda each: indicators_table(chooser, choice, each)), None
    if is_lives:
        today = float(region.flood_weights @ indicators["deaths_avoided_today"])
    builds, key = len(outcomes[0].built) > 0, tuple(key_notes(chooser, rules, choice, outcomes))
    return Plan(
        request=given,
        status=worst_status(proof.status for proof in proofs),
        gap=worst_gap(proofs),
        objective=choice.objective,
        sites=frame(lambda each: frames.sites_table(region, each)),
        assignments=frame(lambda each: frames.assignments_table(region, each)),
        unserved=frame(lambda each: frames.unserved_table(chooser, each)),
        unused=frame(lambda each: frames.unused_table(chooser, choice, each)),
        indicators=indicators,
        rule_costs=rule_costs,
        notes=(*key, *further_notes(chooser, choice, outcomes), *notes_on_rules),
        key_notes=key,
        nothing_built=None if builds else why_nothing_is_built(chooser, rules, choice, outcomes)[0],
        deaths_avoided_today=today,
        phases=frames.phases_frame(region, choice.phasing.phase) if choice.phasing else None,
    )
