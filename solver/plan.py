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

from .formulation.formulate import formulate
from .formulation.limits import Limits, exactly
from .formulation.new_shelters import existing_problem
from .formulation.objective import Objective
from .inputs.arrays import NOBODY
from .inputs.region import read_region
from .models.base import Model
from .models.least_cost import LeastCostModel
from .models.lives import LivesModel
from .models.paper import CoverageModel, RiskModel
from .notes import Notes, on_stopping
from .results import frames
from .results.frames import indicators_table
from .results.outcome import Outcome
from .results.rule_costs import price_rules
from .results.verification import verify, verify_phases
from .search.existing import shelter
from .search.scip import write_lp
from .search.stopping import Proof, StopRule, worst_gap, worst_status
from .types import Cover, Plan, Region, Request, Rules, Weights, checked
from .workspace import Workspace

_MODELS: dict[str, Callable[[Workspace, Request, Limits | None], Model]] = {
    "risk": RiskModel,
    "coverage": CoverageModel,
    "lives": LivesModel,
}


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
        sent, proof = shelter(problem, stop.part(1 / (len(arrays.floods) - flood)), {})
        covered = sent.by_cell(arrays)
        left = np.where(demand - covered > NOBODY, demand - covered, 0.0)
        share = np.divide(left, demand, out=np.ones(len(demand)), where=covered > 0)
        shares.append({"cell_id": arrays.cells.id, "uncovered_share": share})
        proofs.append(proof)
    status = worst_status(proof.status for proof in proofs)
    return Cover(frames.by_flood(arrays, shares), status, worst_gap(proofs))


def plan(region: Region, request: Request) -> Plan:
    """Steps 4 and 5: where to build, and who goes to which shelter.

    Raises InputError for a fault in the frames or the request, and its subclass Infeasible if no
    plan can meet the request.
    """
    return plan_on(Workspace(region), request)


def judge(region: Region, built: Sequence[pd.DataFrame], request: Request) -> list[Plan]:
    """What each of some plans achieves under the request's model, with its best assignment.

    A frame of kind, site_id and design says what a plan builds. The request's limit, required and
    excluded sites and rules are ignored, and several floods count by their weights.
    """
    workspace, each = Workspace(region), [built] if isinstance(built, pd.DataFrame) else built
    return [judged_on(workspace, frame, request) for frame in each]


def judged_on(workspace: Workspace, built: pd.DataFrame, request: Request) -> Plan:
    limits = exactly(workspace.region_for(request), built)
    return given_plan(workspace, replace(request, rules=Rules()), limits)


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
    workspace, request = Workspace(region), checked(request)
    file = Path(path).expanduser()
    if file.suffix.lower() != ".lp":
        raise InputError(f"the model is written in LP format, so {path} must end in .lp.")
    stop = StopRule.starting_now(request.time_limit_s)
    model = _model(workspace, request, None, stop)
    written = formulate(model.as_asked(model.rules, stop))
    with replacing(file) as draft:
        write_lp(written.program, written.variable_names(), model.objective.plan_unit, draft)


def _model(workspace: Workspace, request: Request, limits: Limits | None, stop: StopRule) -> Model:
    if request.cover_share is not None:
        return LeastCostModel(workspace, request, stop)
    return _MODELS[request.model](workspace, request, limits)


def plan_on(workspace: Workspace, given: Request, limits: Limits | None = None) -> Plan:
    """`limits`, if given, stand in for the request's."""
    request = checked(given)
    region = workspace.region_for(request)
    stop = StopRule.starting_now(request.time_limit_s, request.gap)
    model = _model(workspace, request, limits, stop)
    best, choice = model.best_and_built(stop)
    floods = len(region.floods)
    outcomes = [model.play_out(choice, f, stop.part(1 / (floods - f))) for f in range(floods)]
    for outcome in outcomes:
        verify(region, request, model.rules, outcome)
    if choice.phasing:
        verify_phases(region, request, choice.phasing.phase, outcomes[0])
    of_step_5 = Proof.of_parts(outcome.proof for outcome in outcomes)
    proofs = {**model.proofs, "note.among_new": choice.proof, "note.among_existing": of_step_5}
    rule_costs, on_rules = price_rules(model, model.rules, best)
    notes = Notes(model, choice, outcomes)
    key_notes = (*on_stopping(proofs), *notes.key())

    def frame(table: Callable[[Outcome], frames.Table]) -> pd.DataFrame:
        return frames.by_flood(region, [table(outcome) for outcome in outcomes])

    indicators = frame(
        lambda o: indicators_table(region, choice, o, model.indicators(choice, o.flood))
    )
    today = indicators.get("deaths_avoided_today")
    return Plan(
        request=given,
        status=worst_status(proof.status for proof in proofs.values()),
        gap=worst_gap(proofs.values()),
        objective=choice.objective,
        sites=frame(lambda o: frames.sites_table(region, o)),
        assignments=frame(lambda o: frames.assignments_table(region, o)),
        unserved=frame(lambda o: frames.unserved_table(region, o, model.why_unserved(o))),
        unused=frame(lambda o: frames.unused_table(region, o, model.why_unused(choice, o))),
        indicators=indicators,
        rule_costs=rule_costs,
        notes=(*key_notes, *notes.further(), *on_rules),
        key_notes=key_notes,
        nothing_built=None if len(outcomes[0].built) else notes.why_nothing_is_built()[0],
        deaths_avoided_today=None if today is None else float(region.flood_weights @ today),
        phases=frames.phases_frame(region, choice.phasing.phase) if choice.phasing else None,
    )
