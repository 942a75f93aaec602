"""The bound of the lives model, which most often proves the optimum by itself.

A new shelter frees places in full ones, of which the first few are worth far more than the rest. So
the linear relaxation opens many shelters by a small part, and is some percent too hopeful. But if a
charge stands in for the budget, as in budget_bound.py, the few sites that still gain lie in
clusters, and each cluster can be solved in whole numbers. Every rate gives a bound. At a rate where
the clusters together spend just the budget, their plan is the best.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..formulation.problem import Problem, Solution
from ..inputs.arrays import Flags, Floats, Ints
from ..presolve.budget_bound import charged_for_budget, with_charge, without_losers
from ..presolve.parts import Part, parts_of
from .stopping import Proof, StopRule

Search = Callable[[Problem, StopRule, Flags | None], tuple[Solution, Proof] | None]

_FIRST_RATE = 0.9  # of the relaxation's
_STEP = 1.3
_MOST_RATES = 20
# A part with more than this share of the pairs, solved at several rates, costs more than it saves.
_LARGEST_PART = 0.5
# Of the gap that is allowed. The rest is for a rate that is not quite the best.
_GAP_FOR_PARTS = 0.75


@dataclass(frozen=True)
class Trial:
    rate: float
    opened: Flags
    spent: float
    z: float  # without the charge
    bound: float  # on the problem with its budget
    # These stand at the first option of each part, as a lower rate joins parts together.
    z_of_parts: Floats
    gaps: Floats  # how much better each part's optimum may be


class RateSearch:
    """Closes in on the rate from both sides. A part that is alike on both is not solved again."""

    def __init__(
        self, problem: Problem, alone: Floats, search: Search, stop: StopRule, gap: float
    ) -> None:
        """`gap` is how far the whole may be from its optimum, in the objective's units."""
        assert problem.budget is not None
        self._alone = alone
        self._problem, self._search, self._stop = problem, search, replace(stop, gap=0.0)
        self._gap = _GAP_FOR_PARTS * gap
        self._price, self._total = problem.budget.price, problem.budget.total
        self._parts: list[Part] = []
        self._over: Trial | None = None  # the highest rate that spends too much
        self._under: Trial | None = None  # the lowest that does not

    def trials(self, rate: float, hint: Flags) -> Iterator[Trial]:
        rate *= _FIRST_RATE
        for _ in range(_MOST_RATES):
            if not self._stop.seconds_left or not (self._over or self._split(rate)):
                return
            trial, over, under = self._solve(rate, hint), self._over, self._under
            if trial.spent > self._total:
                self._over = trial
            else:
                self._under = trial
            yield trial
            is_known = any(each and each.spent == trial.spent for each in (over, under))
            if over and under and is_known:
                return
            rate, hint = self._next_rate(), trial.opened

    def plan(self) -> Flags | None:
        """The plan that is within the budget, and as many parts of the other as still fit."""
        if self._under is None or self._over is None:
            return None if self._under is None else self._under.opened
        opened = self._under.opened.copy()
        more = self._price * self._over.opened - self._price * opened
        for part in sorted(self._parts, key=lambda part: -more[part.options].sum()):
            if 0 < more[part.options].sum() <= self._total - self._price @ opened:
                opened[part.options] = self._over.opened[part.options]
        return opened

    def _next_rate(self) -> float:
        over, under = self._over, self._under
        if over and under:  # where the two plans are equally good
            rate = (under.z - over.z) / (over.spent - under.spent)
            return min(max(rate, over.rate), under.rate)  # plans with a gap can put it outside
        last = over or under
        assert last is not None
        return last.rate * _STEP if over else last.rate / _STEP

    def _split(self, rate: float) -> bool:
        """The parts at this rate, which serve for every higher one. False if one is too large."""
        free = charged_for_budget(self._problem, 0.0, keep_rules=True)
        self._parts = parts_of(without_losers(free, self._alone + rate * self._price))
        return self._parts[-1].problem.pair_count <= _LARGEST_PART * self._problem.pair_count

    def _solve(self, rate: float, hint: Flags) -> Trial:
        opened, (z, gap) = np.zeros_like(hint), np.zeros((2, len(hint)))
        alone = self._alone + rate * self._price
        # The work grows faster than the size, so the largest parts get nearly all of the gap.
        work = np.array([1.0 + part.problem.pair_count**3 for part in self._parts])
        for index, part in enumerate(self._parts):
            at, price = part.options, self._price[part.options]
            if alike := self._alike(at):
                best = min(alike, key=lambda trial: trial.z_of_parts[at].sum())
                least = min((trial.z_of_parts[at] - trial.gaps[at]).sum() for trial in alike)
                opened[at], z[at[0]] = best.opened[at], best.z_of_parts[at].sum()
                gap[at[0]] = z[at[0]] - least
                continue
            slack = max(0.0, self._gap - gap.sum()) * work[index] / work[index:].sum()
            gaining = without_losers(part.problem, alone[at])
            charged = with_charge(gaining, rate * price)
            found = self._search(charged, replace(self._stop, slack=slack), hint[at])
            assert found is not None, "the whole has a plan, so each part has one"
            solution, proof = found
            opened[at] = solution.opened
            z[at[0]] = solution.objective - rate * price @ solution.opened
            gap[at[0]] = proof.objective - proof.bound
        spent = float(self._price @ opened)
        whole = z.sum() + sum(flood.weight * flood.offset for flood in self._problem.floods)
        bound = whole - gap.sum() + rate * (spent - self._total)
        return Trial(rate, opened, spent, whole, bound, z, gap)

    def _alike(self, options: Ints) -> list[Trial]:
        """The trials on both sides, if they spend the same on a part. A rate between does too.

        The optimum is concave in the rate, so the lower of their bounds holds between them.
        """
        price = self._price[options]
        if self._over is None:
            return []
        if self._under is None:
            return [] if price @ self._over.opened[options] else [self._over]
        is_alike = price @ self._over.opened[options] == price @ self._under.opened[options]
        return [self._over, self._under] if is_alike else []
