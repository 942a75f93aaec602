"""The paper's Models 1 and 2. New shelters are chosen first, and Model 3 then fills the old."""

from collections.abc import Sequence

from highground.messages import Message

from ..formulation.limits import Limits
from ..formulation.new_shelters import new_shelter_problem
from ..formulation.problem import Problem
from ..inputs.rules import Rule, read_rules
from ..results.outcome import Outcome, play_out
from ..results.reasons import unserved_by_risk, unused_by_risk
from ..search.choice import Choice
from ..search.stopping import SHARE_OF_STEP_4, StopRule
from ..types import NothingBuilt, Request
from ..workspace import Workspace
from .base import Model, Why


class CoverageModel(Model):
    """Model 2. Its Objective counts people."""

    why_unserved, why_unused = unserved_by_risk, unused_by_risk

    def __init__(self, workspace: Workspace, request: Request, limits: Limits | None) -> None:
        super().__init__(workspace.region_for(request), request, limits)
        self.rules, self._memory = read_rules(self.region, request.rules), workspace.memory

    def plain_problem(self, limits: Limits, rules: Sequence[Rule] = ()) -> Problem:
        return new_shelter_problem(self.region, self.objective, limits, rules)

    def best_and_built(self, stop: StopRule) -> tuple[Choice, Choice]:
        best = self.choose(self.rules, stop.part(SHARE_OF_STEP_4))
        return best, best

    def play_out(self, choice: Choice, flood: int, stop: StopRule) -> Outcome:
        return play_out(self, choice, flood, stop, self._memory)


class RiskModel(CoverageModel):
    """Model 1. Its Objective weighs the three risks."""

    def why_none_gains(self) -> Why | None:
        if self.region.cells.risk.any():
            return None
        reason = "covered" if self.region.cells.gross_risk.any() else "dry"
        return NothingBuilt(reason), Message(f"why.{reason}")
