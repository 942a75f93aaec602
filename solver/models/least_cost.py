"""The lives model for a cover_share: the least cost first, then the most deaths avoided."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from highground.wording import amount

from ..formulation.limits import Limits, read_limits, refuse_unpriced
from ..formulation.lives import head_count_problem
from ..formulation.problem import Problem
from ..inputs.arrays import Flags
from ..inputs.region import RegionArrays
from ..inputs.rules import Rule, read_rules
from ..search.choice import Choice
from ..search.conflicts import why_impossible, within
from ..search.least_cost import largest_share, least_cost
from ..search.stopping import StopRule
from ..types import Infeasible, Request
from ..workspace import Workspace
from .lives import LivesModel


class LeastCostModel(LivesModel):
    """The least cost under all the rules becomes the budget, and the share becomes a rule.

    Both stay when the other rules are priced, so that their costs compare plans for equal money.
    """

    def __init__(self, workspace: Workspace, request: Request, stop: StopRule) -> None:
        assert request.cover_share is not None
        region, self.share = workspace.region_for(request), Rule("cover_share", request.cover_share)
        rules = read_rules(region, request.rules)
        free = read_limits(region, request, must_fill=False)
        refuse_unpriced(region, free.usable, "cover_share")
        if (found := least_cost(region, free, [*rules, self.share], stop.part(1 / 2))) is None:
            raise Infeasible(_why_out_of_reach(region, request, free, rules, stop))
        self._cheapest, proof = found
        self.proofs = {"note.for_cost": proof}
        self._with_budget = replace(request, cover_share=None, budget=proof.objective)
        limits = read_limits(region, self._with_budget, must_fill=False)
        super().__init__(workspace, request, limits)

    def choose(self, rules: Sequence[Rule], stop: StopRule, start: Flags | None = None) -> Choice:
        start = self._cheapest if start is None else start
        return super().choose([*rules, self.share], stop, start)

    def as_asked(self, rules: Sequence[Rule], stop: StopRule) -> Problem:
        return super().as_asked([*rules, self.share], stop)

    def _rival_limits(self) -> Limits:
        return read_limits(self.region, replace(self._with_budget, require=()), must_fill=False)


def _why_out_of_reach(
    region: RegionArrays, request: Request, limits: Limits, rules: Sequence[Rule], stop: StopRule
) -> str:
    found = largest_share(region, limits, rules, stop) if region.cells.demand.any() else None
    if found is None:
        problem_under = partial(head_count_problem, region, limits)
        return why_impossible(region, request, problem_under, rules, stop)
    share = math.floor(1000 * found[0] * (1 + 1e-14)) / 1000  # down, so that it can be asked for
    when = " in every flood" if len(region.floods) > 1 else ""
    ruled = " under these rules" if rules else ""
    is_proven = found[1].status == "optimal"
    how = "can be reached" if is_proven else "was found before the search stopped"
    return (
        f"No plan shelters {amount(100 * (request.cover_share or 0))}% of the need{when}"
        f"{within(request)}{ruled}, at any cost. The largest share that {how} is "
        f"{amount(100 * share)}%. Ask for {share:g} or less, or add sites or routes."
    )
