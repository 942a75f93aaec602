"""Step 4: chooses what to build, for the expected objective or for the worst regret."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from highground.solver.arrays import Flags, Floats
from highground.solver.building import building_problem
from highground.solver.costs import Costs
from highground.solver.effort import Effort, Proof, worst_status
from highground.solver.fair_shares import Rule, smallest_conflict
from highground.solver.limits import MUST_FILL, read_limits
from highground.solver.network import Network
from highground.solver.problem import Problem, Solution
from highground.solver.search import is_feasible, search
from highground.solver.terms import Infeasible, Request
from highground.solver.thrift import without_waste
from highground.wording import amount, counted, listed

# Room for rounding, when a second search must keep the regret that the first one reached.
_REGRET_SLACK = 1e-7


@dataclass(frozen=True)
class Choice:
    problem: Problem
    solution: Solution
    proof: Proof
    objective: float  # in the request's terms, as are the two below
    objective_by_flood: Floats
    regret_by_flood: Floats  # NaN unless the request asks for the worst regret


class Chooser:
    """Solves one request, under any of its rules."""

    def __init__(self, network: Network, request: Request) -> None:
        self.network = network
        self.request = request
        self.costs = Costs.of(request)
        self.limits = read_limits(network, request, must_fill=self.costs.must_fill)
        self._best_by_flood: list[Proof] = []

    def choose(self, rules: Sequence[Rule], effort: Effort, start: Flags | None = None) -> Choice:
        problem = building_problem(self.network, self.costs, self.limits, rules)
        if start is not None:
            options = len(self.network.options.site)
            start = np.concatenate([start[:options], problem.required[options:]])
        by_regret = self.request.floods == "regret"
        found = (self._least_regret if by_regret else search)(problem, effort, start)
        if found is None:
            raise Infeasible(self._why_impossible(list(rules), effort))
        solution, proof = found
        solution = without_waste(self.network.options, problem, solution)

        unit = self.costs.unit
        regret = np.full(len(problem.floods), np.nan)
        objective = unit * solution.objective
        if by_regret:
            best = [alone.objective for alone in self._best_by_flood]
            regret = abs(unit) * (solution.by_flood - best).clip(min=0)
            objective = float(regret.max())
        # Adding 0 turns -0.0 into 0.0.
        return Choice(problem, solution, proof, objective + 0, unit * solution.by_flood + 0, regret)

    def _least_regret(
        self, problem: Problem, effort: Effort, start: Flags | None
    ) -> tuple[Solution, Proof] | None:
        """Of the plans with the least worst regret, the one with the best expected objective."""
        if not self._best_by_flood and not self._solve_each_flood(effort.part(1 / 3)):
            return None
        best = np.array([alone.objective for alone in self._best_by_flood])
        found = search(replace(_under(problem, best), regret=True), effort.part(2 / 3), start)
        if found is None:
            return None
        solution, proof = found
        ceilings = best + solution.objective + _REGRET_SLACK * np.abs(best).clip(min=1)
        solution, tie_proof = search(_under(problem, ceilings), effort, solution.opened) or found

        # If a flood's own best is not proved, the true regret may be greater by as much.
        doubt = max(alone.objective - alone.bound for alone in self._best_by_flood)
        status = worst_status(each.status for each in [proof, tie_proof, *self._best_by_flood])
        return solution, Proof.stopped(status, proof.objective, proof.bound - doubt)

    def _solve_each_flood(self, effort: Effort) -> bool:
        """Find the best for each flood alone. A given plan's rivals are its size.

        Rules and required sites do not bind them, so that regret shows what those cost.
        """
        rivals = replace(self.request, require=())
        if rivals.sites is not None:
            rivals = replace(rivals, sites=None, shelters=len(set(rivals.sites)))
        limits = read_limits(self.network, rivals, must_fill=self.costs.must_fill)
        free = building_problem(self.network, self.costs, limits)
        proofs = []
        for index, flood in enumerate(free.floods):
            part = replace(effort.part(1 / (len(free.floods) - index)), gap=0.0)
            found = search(free.alone(flood), part)
            if found is None:
                return False
            proofs.append(found[1])
        self._best_by_flood = proofs
        return True

    def _why_impossible(self, rules: list[Rule], effort: Effort) -> str:
        def can_hold(some: list[Rule]) -> bool:
            if some and not effort.seconds_left:
                return True  # the rules named still conflict, but may be more than need be
            return is_feasible(building_problem(self.network, self.costs, self.limits, some))

        conflict = smallest_conflict(rules, can_hold)
        if not conflict:
            return self._why_not_full()
        together = "This rule cannot hold" if len(conflict) == 1 else "These rules cannot all hold"
        return (
            f"{together}{self._within()}: {'; '.join(map(str, conflict))}. "
            f"Ease {'it' if len(conflict) == 1 else 'one of them'}."
        )

    def _within(self) -> str:
        request, limits = self.request, []
        if request.budget is not None:
            limits.append(f"a budget of {amount(request.budget)}")
        if request.shelters is not None:
            limits.append(f"a limit of {counted(request.shelters, 'shelter')}")
        if request.sites is not None:
            limits.append("the given plan")
        limits += [f"{listed(map(str, request.require))} required"] * bool(request.require)
        limits += [f"{listed(map(str, request.exclude))} excluded"] * bool(request.exclude)
        limits += ["every new shelter full"] * self.costs.must_fill
        return f" with {listed(limits)}" if limits else ""

    def _why_not_full(self) -> str:
        """The limits alone are checked as they are read, so only the θ1 = 0 rule is left."""
        problem = building_problem(self.network, self.costs, self.limits)
        values = np.array([problem.standalone_values(flood) for flood in problem.floods])
        fillable = np.unique(problem.site[problem.usable & np.isfinite(values).all(axis=0)])
        short = np.setdiff1d(problem.site[problem.required], fillable)
        mend = "or give population risk some weight"
        if len(short):
            names = listed(self.network.sites.id[short])
            return f"{MUST_FILL}, but too few people can reach {names}. Leave that out, {mend}."
        count = problem.allowance.total if problem.allowance else len(fillable)
        return (
            f"{MUST_FILL}, and their number is fixed at {amount(count)}, but that many cannot all "
            f"be filled from the people in range. Ask for fewer, {mend}."
        )


def _under(problem: Problem, ceilings: Floats) -> Problem:
    floods = zip(problem.floods, ceilings.tolist(), strict=True)
    return replace(problem, floods=tuple(replace(f, ceiling=ceiling) for f, ceiling in floods))
