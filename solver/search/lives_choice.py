"""Chooses what to build under the lives model."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..formulation.limits import Limits
from ..formulation.lives import lives_problem
from ..formulation.problem import SHARES, Problem, Sending, Solution
from ..inputs.arrays import Flags, Floats, Ints
from ..inputs.rules import Rule, shares_of
from ..types import Infeasible, Request
from .assignment import assign
from .choice import Choice, Chooser
from .idle_shelters import without_idle_shelters
from .needed_shelters import needed_shelters
from .reductions import without_worse_than_sure
from .stopping import Proof, StopRule
from .today import Today
from .watch import pursuing

# With shares, today's gains stay in the problem, and SCIP needs them within this many units.
_GREATEST_GAIN = 1e6


class LivesChooser(Chooser):
    """The search counts in units of the most that one new place can add, which suits SCIP.

    The figures of a Choice are deaths, counted afresh from its sendings and never weighted.
    """

    def __init__(self, today: Today, request: Request, limits: Limits | None = None) -> None:
        super().__init__(today.region, request, limits)
        self.today = today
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
            for flood, sending in enumerate(self.sendings(choice.problem, choice.solution))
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

    def without_needless(self, best: Choice, rules: Sequence[Rule]) -> Choice:
        """The plan to build, out of the best one."""
        problem, phasing = best.problem, best.phasing
        # The best plan may have met the shares without being asked to. A smaller one must be.
        if any(rule.name in SHARES for rule in rules):
            problem = self._sending_everyone(self.limits, rules)
        kept = self.needed(problem, best.solution.opened, phasing.phase if phasing else None)
        if (kept == best.solution.opened).all():
            return best
        choice = self._in_deaths(problem, _assigned(problem, kept), best.proof)
        if phasing:
            phasing = replace(phasing, phase=phasing.phase * kept[: len(phasing.phase)])
        return replace(choice, phasing=phasing, with_shorter_walks=best)

    def plain_problem(self, limits: Limits, rules: Sequence[Rule] = ()) -> Problem:
        problem = lives_problem(self.region, self.request.lives, limits, rules)
        return self.today.beyond(problem, -self.objective.unit)

    def problem(self, limits: Limits, rules: Sequence[Rule] = ()) -> Problem:
        problem = lives_problem(self.region, self.request.lives, limits, rules)
        if problem.has_shares:
            return without_worse_than_sure(self.today.beyond(problem, -self.objective.unit))
        return self.today.at_the_margin(problem, -self.objective.unit, sends_everyone=False)

    def sendings(self, problem: Problem, solution: Solution) -> list[Sending]:
        """Where no new place is used and no share is asked, people go where they go today."""
        options = len(self.region.options.site)
        return [
            sending
            if flood.shares.are_asked or (sending.pairs.option < options).any()
            else self.today.sending(index)
            for index, (flood, sending) in enumerate(
                zip(problem.floods, solution.sendings, strict=True)
            )
        ]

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
        if problem.has_shares or problem.breaks_ties_by_walk:
            return self.today.beyond(problem, -self.objective.unit)
        return self.today.at_the_margin(problem, -self.objective.unit, sends_everyone=True)

    def _in_deaths(self, problem: Problem, solution: Solution, proof: Proof) -> Choice:
        sendings = enumerate(self.sendings(problem, solution))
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
        gains = np.array(
            [-flood.pairs.cost.min(initial=0) for flood in self.today.unlimited.floods]
        )
        unit = (weights * np.maximum(self.today.margins(usable), gains / _GREATEST_GAIN)).max()
        return float(unit) or 1.0


def _assigned(problem: Problem, opened: Flags) -> Solution:
    solution = assign(problem, opened)
    assert solution is not None, "the search found that these options meet the problem"
    return solution
