"""Step 4: chooses what to build, for the expected objective or for the worst regret."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..formulation.constraints import regret
from ..formulation.limits import Limits, read_limits
from ..formulation.objective import Objective
from ..formulation.phases import nested_problem
from ..formulation.problem import Problem, Solution
from ..inputs.arrays import Flags, Floats
from ..inputs.region import RegionArrays
from ..inputs.rules import Rule
from ..types import Infeasible, Request
from .conflicts import why_impossible
from .fixing import as_good_as
from .optimum import search
from .phases import Phasing, Years, search_phases
from .stopping import Proof, StopRule, worst_status
from .tie_breaks import without_waste
from .watch import pursuing

# Room for rounding, when a second search must keep the regret that the first one reached.
_REGRET_SLACK = 1e-7
_FINE_REGRET_SLACK = 1e-11


@dataclass(frozen=True)
class Choice:
    problem: Problem
    solution: Solution
    proof: Proof
    objective: float  # in the request's terms, as are the two below
    objective_by_flood: Floats
    regret_by_flood: Floats  # NaN unless the request asks for the worst regret
    phasing: Phasing | None = None
    with_shorter_walks: "Choice | None" = None  # the best plan, if this one is only a part of it

    def dropped(self, options: int) -> Flags:
        """Which of the region's options the best plan builds, only to shorten walks."""
        best = self.with_shorter_walks or self
        return (best.solution.opened & ~self.solution.opened)[:options]


class Chooser(ABC):
    """Solves one request, under any of its rules. A model gives it the problem."""

    def __init__(
        self, region: RegionArrays, request: Request, limits: Limits | None = None
    ) -> None:
        self.region = region
        self.request = request
        self.objective = Objective.of(request)
        self.limits = limits or read_limits(region, request, must_fill=self.objective.must_fill)
        self._best_by_flood: list[tuple[Solution, Proof]] = []

    def choose(self, rules: Sequence[Rule], stop: StopRule, start: Flags | None = None) -> Choice:
        problem = self.problem(self.limits, rules)
        solution, proof, phasing = self.best_sites(problem, rules, stop, start)

        unit, plan_unit = self.objective.unit, self.objective.plan_unit
        regrets = np.full(len(problem.floods), np.nan)
        objective = plan_unit * solution.objective
        if self.objective.by_regret:
            regrets = plan_unit * (solution.by_flood - self._best).clip(min=0)
            objective = float(regrets.max())
        # Adding 0 turns -0.0 into 0.0.
        by_flood = unit * solution.by_flood + 0
        return Choice(problem, solution, proof, objective + 0, by_flood, regrets, phasing)

    def best_sites(
        self, problem: Problem, rules: Sequence[Rule], stop: StopRule, start: Flags | None = None
    ) -> tuple[Solution, Proof, Phasing | None]:
        """The best solution that wastes no money. With phases, the proof is about all the years."""
        if self.request.phases is None:
            if (best := self._best_from(problem, stop, start)) is None:
                raise self._impossible(rules, stop)
            return self._without_waste(problem, best[0]), best[1], None
        years = Years.of(self.request.phases)
        problems = [*(self.problem(*each) for each in self._earlier(years, rules)), problem]
        with pursuing("choosing sites for all the phases", self.objective.plan_unit):
            found = search_phases(problems, years, self.region.options, self._without_waste, stop)
        if found is None:
            raise self._impossible(rules, stop)
        return found

    def as_asked(self, rules: Sequence[Rule], stop: StopRule) -> Problem:
        """The problem in its plainest form, for a person to read."""

        def plain(limits: Limits, rules: Sequence[Rule]) -> Problem:
            rows = limits.as_asked or limits.rows
            return self.plain_problem(replace(limits, rows=rows, budget=None), rules)

        problem = plain(self.limits, rules)
        if self.request.phases is not None:
            years = Years.of(self.request.phases)
            problems = [*(plain(*each) for each in self._earlier(years, rules)), problem]
            return nested_problem(problems, years.weights, len(self.region.options.site))
        if not self.objective.by_regret:
            return problem
        if not self._solve_each_flood(stop):
            raise self._impossible(rules, stop)
        return replace(_under(problem, self._best), regret=True)

    @abstractmethod
    def plain_problem(self, limits: Limits, rules: Sequence[Rule] = ()) -> Problem:
        """The model as it is written."""

    def problem(self, limits: Limits, rules: Sequence[Rule] = ()) -> Problem:
        return self.plain_problem(limits, rules)

    def _without_waste(self, problem: Problem, solution: Solution) -> Solution:
        return without_waste(self.region.options, problem, solution)

    def _earlier(self, years: Years, rules: Sequence[Rule]) -> Iterator[tuple[Limits, list[Rule]]]:
        """The limits and rules of each phase but the last. Only the finished plan has minimums."""
        upper = [rule for rule in rules if rule.name in ("max_shelters", "min_distance_m")]
        for money in years.money[:-1].tolist():
            request = replace(self.request, phases=None, budget=money, require=())
            yield read_limits(self.region, request, must_fill=False), upper

    def _best_from(
        self, problem: Problem, stop: StopRule, start: Flags | None = None
    ) -> tuple[Solution, Proof] | None:
        hint = None if start is None else self._on_options(problem, start)
        if self.objective.by_regret:
            return self._least_regret(problem, stop, hint)
        with pursuing("choosing sites", self.objective.plan_unit):
            return search(problem, stop, hint)

    def _on_options(self, problem: Problem, opened: Flags) -> Flags:
        """A plan in another problem, which may have the existing shelters as options or not."""
        options = len(self.region.options.site)
        return np.concatenate([opened[:options], problem.required[options:]])

    def _impossible(self, rules: Sequence[Rule], stop: StopRule) -> Infeasible:
        problem_under = partial(self.problem, self.limits)
        return Infeasible(why_impossible(self.region, self.request, problem_under, rules, stop))

    @property
    def _best(self) -> Floats:
        return np.array([alone.objective for _, alone in self._best_by_flood])

    def _least_regret(
        self, problem: Problem, stop: StopRule, start: Flags | None
    ) -> tuple[Solution, Proof] | None:
        """Of the plans with the least worst regret, the one with the best expected objective."""
        if not self._best_by_flood and not self._solve_each_flood(stop.part(1 / 3)):
            return None
        best = self._best
        by_regret = replace(_under(problem, best), regret=True)
        with pursuing("finding the least regret", self.objective.plan_unit):
            found = search(by_regret, stop.part(2 / 3), start)
        if found is None:
            return None
        solution, proof = found
        slack = _FINE_REGRET_SLACK if problem.has_fine_costs else _REGRET_SLACK
        ceilings = best + solution.objective + slack * np.abs(best).clip(min=1)
        room = float((ceilings - best).max()) - solution.objective
        tie_proof = proof
        if solution.objective > room and len(best) > 1:  # else no flood could do any better
            with pursuing("choosing among plans of equal regret", self.objective.unit):
                near = as_good_as(by_regret, solution, room, stop)
                tied = replace(problem, required=near.required).among(near.usable)
                solution, tie_proof = search(_under(tied, ceilings), stop, solution.opened) or found

        # If a flood's own best is not proved, the true regret may be greater by as much.
        alone = [each for _, each in self._best_by_flood]
        gap = max(each.objective - each.bound for each in alone)
        status = worst_status(each.status for each in [proof, tie_proof, *alone])
        return solution, Proof.stopped(status, proof.objective, proof.bound - gap)

    def _solve_each_flood(self, stop: StopRule) -> bool:
        """Find the best for each flood alone. A given plan competes with plans of its size.

        Rules and required sites do not bind them, so that regret shows what those cost.
        """
        free, best = self.problem(self._rival_limits()), []
        for index, flood in enumerate(free.floods):
            part = replace(stop.part(1 / (len(free.floods) - index)), gap=0.0)
            with pursuing(f"planning for {flood.name} alone", self.objective.unit):
                found = search(free.alone(flood), part)
            if found is None:
                return False
            best.append(found)
        self._best_by_flood = best
        return True

    def _rival_limits(self) -> Limits:
        rivals = replace(self.request, require=())
        if rivals.sites is not None:
            rivals = replace(rivals, sites=None, shelters=len(set(rivals.sites)))
        return read_limits(self.region, rivals, must_fill=self.objective.must_fill)


def _under(problem: Problem, ceilings: Floats) -> Problem:
    floods = (replace(f, ceiling=z) for f, z in zip(problem.floods, ceilings.tolist(), strict=True))
    return replace(problem, floods=tuple(floods), constraints=(*problem.constraints, regret))
