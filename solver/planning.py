"""The steps of the method that need a solver: 2 (`cover`), and 4 and 5 (`plan`)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from highground.solver import tables
from highground.solver.arrays import NOBODY, totals
from highground.solver.choosing import Choice, Chooser
from highground.solver.costs import Costs
from highground.solver.effort import Effort, Proof, worst_gap, worst_status
from highground.solver.existing import Memory, existing_problem, shelter
from highground.solver.fair_shares import Rule, read_rules
from highground.solver.network import Network, read_network
from highground.solver.notes import notes_on
from highground.solver.outcome import play_out
from highground.solver.reasons import why_unserved, why_unused
from highground.solver.request_checks import check_request
from highground.solver.terms import Cover, Plan, Region, Request, Weights
from highground.solver.verification import verify

# Of a time limit; step 5 has whatever step 4 leaves.
_SHARE_OF_STEP_4 = 0.75


def cover(
    region: Region, weights: Weights = (0.33, 0.33, 0.33), time_limit_s: float | None = None
) -> Cover:
    """Step 2: the share of each cell's demand that the existing shelters leave uncovered.

    Solves Model 3 flood by flood, on `gross_risk_norm`, or on `risk_norm` if there is none.
    Sites with no `kind` are taken to exist.
    """
    request = Request(weights=weights, time_limit_s=time_limit_s)
    check_request(request)
    effort = Effort.starting_now(time_limit_s)
    network = read_network(region, default_kind="existing")
    shares, proofs = [], []
    for flood, demand in enumerate(network.cells.demand):
        problem = existing_problem(network, Costs.of(request), flood)
        sheltering = shelter(problem, effort.part(1 / (len(network.floods) - flood)), {})
        covered = totals(sheltering.cell, sheltering.people, len(demand))
        left = np.where(demand - covered > NOBODY, demand - covered, 0.0)
        share = np.divide(left, demand, out=np.ones(len(demand)), where=covered > 0)
        shares.append({"cell_id": network.cells.id, "uncovered_share": share})
        proofs.append(sheltering.proof)
    status = worst_status(proof.status for proof in proofs)
    return Cover(tables.by_flood(network, shares), status, worst_gap(proofs))


def plan(region: Region, request: Request) -> Plan:
    """Steps 4 and 5: where to build, and who goes to which shelter.

    Raises InputError for a fault in the frames or the request, and its subclass Infeasible if no
    plan can meet the request.
    """
    return plan_on(read_network(region), request, {})


def plan_on(network: Network, request: Request, memory: Memory) -> Plan:
    check_request(request)
    effort = Effort.starting_now(request.time_limit_s, request.gap)
    chooser, rules = Chooser(network, request), read_rules(network, request.rules)
    choice = chooser.choose(rules, effort.part(_SHARE_OF_STEP_4))
    outcomes = []
    for flood in range(len(network.floods)):
        part = effort.part(1 / (len(network.floods) - flood))
        outcome = play_out(
            network, chooser.costs, choice, flood, fill=request.fill, effort=part, memory=memory
        )
        verify(network, request, rules, outcome)
        outcomes.append(outcome)

    proofs = [choice.proof, Proof.of_parts(outcome.proof for outcome in outcomes)]
    rule_costs, notes_on_rules = _price_rules(chooser, rules, choice)
    unserved = [tables.unserved_table(network, o, why_unserved(chooser, o)) for o in outcomes]
    unused = [tables.unused_table(network, o, why_unused(chooser, choice, o)) for o in outcomes]
    indicators = [tables.indicators_table(network, choice, o) for o in outcomes]
    return Plan(
        request=request,
        status=worst_status(proof.status for proof in proofs),
        gap=worst_gap(proofs),
        objective=choice.objective,
        sites=tables.by_flood(network, [tables.sites_table(network, o) for o in outcomes]),
        assignments=tables.by_flood(
            network, [tables.assignments_table(network, o) for o in outcomes]
        ),
        unserved=tables.by_flood(network, unserved),
        unused=tables.by_flood(network, unused),
        indicators=tables.by_flood(network, indicators),
        rule_costs=rule_costs,
        notes=(*notes_on(chooser, rules, choice, outcomes), *notes_on_rules),
    )


def _price_rules(
    chooser: Chooser, rules: Sequence[Rule], choice: Choice
) -> tuple[pd.DataFrame, list[str]]:
    """What each kind of rule costs alone, and all together, against the plan with none."""
    request = chooser.request

    def under(some: Sequence[Rule]) -> Choice:
        if len(some) == len(rules):
            return choice
        effort = Effort.starting_now(request.time_limit_s, request.gap)
        # The plan meets all the rules, so it is a start under any of them.
        return chooser.choose(some, effort.part(_SHARE_OF_STEP_4), choice.solution.opened)

    names = dict.fromkeys(rule.name for rule in rules)
    ruled: dict[str, Choice] = {name: under([r for r in rules if r.name == name]) for name in names}
    if len(ruled) > 1:
        ruled["all"] = choice
    free = under([])
    objective = np.array([each.objective for each in ruled.values()], dtype=np.float64)
    more_is_better = request.model == "coverage" and request.floods == "expected"
    loss = free.objective - objective if more_is_better else objective - free.objective
    frame = pd.DataFrame(
        {
            "rule": np.array(list(ruled), dtype=object),
            "objective": objective,
            "free_objective": free.objective,
            "cost": np.where(loss > 1e-9 * max(1, abs(free.objective)), loss, 0.0),
        }
    )
    if rules and any(each.proof.status != "optimal" for each in [free, *ruled.values()]):
        return frame, ["The costs of the rules are estimates, as a search stopped at its limit."]
    return frame, []
