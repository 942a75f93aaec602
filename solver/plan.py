"""The steps of the method that need a solver: 2 (`cover`), and 4 and 5 (`plan`)."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from highground.atomic import replacing
from highground.errors import InputError
from highground.study.plan_keys import EQUAL_WEIGHTS

from .formulation.existing_shelters import existing_problem
from .formulation.model import formulate
from .formulation.objective import Objective
from .inputs.arrays import NOBODY, totals
from .inputs.region import RegionArrays, read_region
from .inputs.request import checked
from .inputs.rules import read_rules
from .results import frames
from .results.indicators import indicators_table
from .results.notes import notes_on, why_nothing_is_built
from .results.outcome import Outcome, play_out
from .results.rule_costs import price_rules
from .results.verification import verify
from .search.choice import Chooser
from .search.existing import Memory, shelter
from .search.scip import write_lp
from .search.stopping import SHARE_OF_STEP_4, Proof, StopRule, worst_gap, worst_status
from .types import Cover, Plan, Region, Request, Weights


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
    return plan_on(read_region(region), request, {})


def write_model(region: Region, request: Request, path: str | Path) -> None:
    """Write the model of step 4 as an LP file, whose optimum is the plan's objective."""
    file, arrays, request = Path(path).expanduser(), read_region(region), checked(request)
    if file.suffix.lower() != ".lp":
        raise InputError(f"the model is written in LP format, so {path} must end in .lp.")
    chooser, stop = Chooser(arrays, request), StopRule.starting_now(request.time_limit_s)
    model = formulate(chooser.as_asked(read_rules(arrays, request.rules), stop))
    with replacing(file) as draft:
        write_lp(model.program, model.variable_names(), chooser.objective.plan_unit, draft)


def plan_on(region: RegionArrays, given: Request, memory: Memory) -> Plan:
    request = checked(given)
    stop = StopRule.starting_now(request.time_limit_s, request.gap)
    chooser, rules = Chooser(region, request), read_rules(region, request.rules)
    choice = chooser.choose(rules, stop.part(SHARE_OF_STEP_4))
    outcomes = []
    for flood in range(len(region.floods)):
        part = stop.part(1 / (len(region.floods) - flood))
        outcome = play_out(
            region, chooser.objective, choice, flood, fill=request.fill, stop=part, memory=memory
        )
        verify(region, request, rules, outcome)
        outcomes.append(outcome)

    proofs = [choice.proof, Proof.of_parts(outcome.proof for outcome in outcomes)]
    rule_costs, notes_on_rules = price_rules(chooser, rules, choice)

    def frame(table: Callable[[Outcome], frames.Table]) -> pd.DataFrame:
        return frames.by_flood(region, [table(outcome) for outcome in outcomes])

    builds = len(outcomes[0].built) > 0
    return Plan(
        request=given,
        status=worst_status(proof.status for proof in proofs),
        gap=worst_gap(proofs),
        objective=choice.objective,
        sites=frame(lambda each: frames.sites_table(region, each)),
        assignments=frame(lambda each: frames.assignments_table(region, each)),
        unserved=frame(lambda each: frames.unserved_table(chooser, each)),
        unused=frame(lambda each: frames.unused_table(chooser, choice, each)),
        indicators=frame(lambda each: indicators_table(region, choice, each)),
        rule_costs=rule_costs,
        notes=(*notes_on(chooser, rules, choice, outcomes), *notes_on_rules),
        nothing_built=None if builds else why_nothing_is_built(chooser, rules, choice)[0],
    )
