"""The lives model: new and existing shelters together, for the most deaths avoided."""

from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import cached_property

import numpy as np

from highground.messages import Message

from ..formulation.guard import SHARES
from ..formulation.limits import Limits
from ..formulation.lives import lives_problem
from ..formulation.problem import Problem, Solution
from ..inputs.arrays import Flags, Floats, Ints
from ..inputs.rules import Rule, read_rules, shares_of
from ..presolve.reductions import without_worse_than_sure
from ..results import lives_notes
from ..results.frames import lives_indicators
from ..results.outcome import Outcome, play_out_lives
from ..results.reasons import unserved_by_lives, unused_by_lives
from ..search.additions import needed_shelters
from ..search.assignment import assign
from ..search.choice import Choice
from ..search.stopping import Proof, StopRule
from ..search.tie_breaks import without_idle_shelters
from ..search.watch import pursuing
from ..types import Infeasible, NothingBuilt, Request
from ..workspace import Workspace
from .base import Model, Why

# With shares, today's gains stay in the problem, and SCIP needs them within this many units.
_GREATEST_GAIN = 1e6


class LivesModel(Model):
    """The search counts in units of the most that one new place can add, which suits SCIP.

    The figures of a Choice are deaths, counted afresh from its sendings and never weighted.
    """

    why_unserved, why_unused = unserved_by_lives, unused_by_lives

    def __init__(self, workspace: Workspace, request: Request, limits: Limits | None) -> None:
        self.today = workspace.today(request.lives)
        super().__init__(self.today.region, request, limits)
        self.rules = read_rules(self.region, request.rules)
        self.objective = replace(self.objective, unit=-self._unit())
        self._without_shares: dict[tuple[Rule, ...], Choice] = {}

    def choose(self, rules: Sequence[Rule], stop: StopRule, start: Flags | None = None) -> Choice:
        """The search is far quicker without shares, and its plan often meets them all the same."""
        others = tuple(rule for rule in rules if rule.name not in SHARES)
        if others not in self._without_shares:
            has_shares = len(others) < len(rules)
            part = stop.part(1 / 3) if has_shares else stop
            try:
                with pursuing("trying without the shares") if has_shares else nullcontext():
                    self._without_shares[others] = self._choose(others, part, start)
            except Infeasible:
                raise self._impossible(rules, stop) from None
        choice, cells = self._without_shares[others], len(self.region.cells.id)
        if all(
            shares_of(self.region, rules, flood).are_met(sending.by_cell(cells))
            for flood, sending in enumerate(self.today.sendings(choice.problem, choice.solution))
        ):
            return choice
        return self._choose(rules, stop, choice.solution.opened if start is None else start)

    def needed(self, problem: Problem, opened: Flags, phase: Ints | None = None) -> Flags:
        """A plan of the problem, less what only shortens walks, if money is its limit."""
        if self.request.money is None or self.request.lives.shorten_walks:
            return opened
        built, old = np.split(opened, [len(self.region.options.site)])

        def is_allowed(fewer: Flags) -> bool:
            plan = np.concatenate([fewer, old])
            if (opened & ~plan & problem.required).any() or not problem.limits.hold(plan):
                return False
            return not problem.has_shares or assign(problem, plan) is not None

        phase = built.astype(np.intp) if phase is None else phase
        return np.concatenate([needed_shelters(self.today, phase, is_allowed), old])

    def best_and_built(self, stop: StopRule) -> tuple[Choice, Choice]:
        best = self.choose(rules := self.rules, stop)
        problem, phasing = best.problem, best.phasing
        # The best plan may have met the shares without being asked to. A smaller one must be.
        if any(rule.name in SHARES for rule in rules):
            problem = self._sending_everyone(self.limits, rules)
        kept = self.needed(problem, best.solution.opened, phasing.phase if phasing else None)
        if (kept == best.solution.opened).all():
            return best, best
        choice = self._in_deaths(problem, _assigned(problem, kept), best.proof)
        if phasing:
            phasing = replace(phasing, phase=phasing.phase * kept[: len(phasing.phase)])
        return best, replace(choice, phasing=phasing, with_shorter_walks=best)

    def plain_problem(self, limits: Limits, rules: Sequence[Rule] = ()) -> Problem:
        problem = lives_problem(self.region, self.request.lives, limits, rules)
        return self.today.beyond(problem, -self.objective.unit)

    def problem(self, limits: Limits, rules: Sequence[Rule] = ()) -> Problem:
        problem = lives_problem(self.region, self.request.lives, limits, rules)
        problem = self.today.beyond(problem, -self.objective.unit, sends_everyone=False)
        return without_worse_than_sure(problem) if problem.has_shares else problem

    def play_out(self, choice: Choice, flood: int, stop: StopRule) -> Outcome:
        return play_out_lives(self.today, choice, flood, self.request.fill)

    def indicators(self, choice: Choice, flood: int) -> dict[str, float]:
        return lives_indicators(self.today, choice, flood)

    def why_none_is_needed(self, choice: Choice) -> Why | None:
        if not self.region.cells.demand.any():
            return NothingBuilt("no_need"), Message("why.no_need")
        if (share := self.request.cover_share) is not None:
            return NothingBuilt("enough"), Message("why.enough_for_share", percent=100 * share)
        if lives_notes.are_enough(self.today, choice, self.objective.unit):
            return NothingBuilt("enough"), Message("why.enough")
        return None

    def key_notes(self, choice: Choice) -> Iterable[Message]:
        return lives_notes.on_money_left(self.today, choice, self.request.money)

    def further_notes(self, choice: Choice) -> Iterable[Message]:
        return lives_notes.on_what_is_left(self.today, choice, self.objective.unit)

    def _choose(self, rules: Sequence[Rule], stop: StopRule, start: Flags | None) -> Choice:
        problem = self.problem(self.limits, rules)
        solution, proof, phasing = self.best_sites(problem, rules, stop, start)
        problem = self._sending_everyone(self.limits, rules)
        choice = self._in_deaths(problem, _assigned(problem, solution.opened), proof)
        return replace(choice, phasing=phasing)

    def _without_waste(self, problem: Problem, solution: Solution) -> Solution:
        counts = (self.region.flood_weights > 0) | self.objective.by_regret
        return without_idle_shelters(self.region.options, problem, solution, counts)

    def _sending_everyone(self, limits: Limits, rules: Sequence[Rule] = ()) -> Problem:
        """The problem that says who goes where. A tie-break also needs pairs that add nothing."""
        problem = lives_problem(self.region, self.request.lives, limits, rules)
        everyone = None if problem.breaks_ties_by_walk else True
        return self.today.beyond(problem, -self.objective.unit, sends_everyone=everyone)

    def _in_deaths(self, problem: Problem, solution: Solution, proof: Proof) -> Choice:
        sendings = enumerate(self.today.sendings(problem, solution))
        added = np.array([self.today.deaths_added(flood, sending) for flood, sending in sendings])
        if not self.objective.by_regret:
            objective = float(self.region.flood_weights @ added)
            return Choice(problem, solution, proof, objective, added, np.full(len(added), np.nan))
        regrets = (self._best_deaths - added).clip(min=0)
        return Choice(problem, solution, proof, float(regrets.max()), added, regrets)

    @cached_property
    def _best_deaths(self) -> Floats:
        problem, deaths = self._sending_everyone(self._rival_limits()), []
        for index, (best, _) in enumerate(self._best_by_flood):
            (sending,) = _assigned(problem.alone(problem.floods[index]), best.opened).sendings
            deaths.append(self.today.deaths_added(index, sending))
        return np.array(deaths)

    def _unit(self) -> float:
        by_regret, budget = self.objective.by_regret, self.request.money
        usable = (self._rival_limits() if by_regret else self.limits).usable
        if budget is not None:
            usable = usable & (self.region.options.cost <= budget)
        weights = 1.0 if by_regret else self.region.flood_weights
        gains = np.array([-each.pairs.cost.min(initial=0) for each in self.today.unlimited.floods])
        unit = (weights * np.maximum(self.today.margins(usable), gains / _GREATEST_GAIN)).max()
        return float(unit) or 1.0


def _assigned(problem: Problem, opened: Flags) -> Solution:
    solution = assign(problem, opened)
    assert solution is not None, "the search found that these options meet the problem"
    return solution
