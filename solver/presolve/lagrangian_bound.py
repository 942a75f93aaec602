"""Lower bounds on the objective, and the sites that they settle before SCIP starts.

Put a Lagrange multiplier u_i ≥ 0 on each person of cell i, in place of the rule that nobody is sent
twice. Then every option stands alone, with a value v_j(u), and the best plan is the best options
that the budget buys. For any u, that plan's value less Σ u_i p_i is a lower bound. The rules on
sites have multipliers too.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..formulation.guard import USUAL, reduction
from ..formulation.problem import Problem, Solution
from ..inputs.arrays import Floats, Ints, totals
from .knapsack import Knapsack

# A plan must beat the start by this share of its objective to count as better.
_TIE = 1e-10
# With more options, the knapsack's steps of money are too coarse to tell anything.
_MOST_IN_KNAPSACK = 2000


@dataclass(frozen=True)
class Multipliers:
    """Or, in the same shape, how far a choice is beyond each constraint that they stand for."""

    of_cells: list[Floats]  # u, by flood and cell
    of_limits: Floats  # by row of `limits.as_upper_limits`
    # The floods' own weights. For the worst regret, which is no less than any mean of the
    # regrets, they are any weights that add up to 1.
    of_floods: Floats

    @classmethod
    def lowest(cls, problem: Problem) -> Self:
        cells = [flood.least_multipliers for flood in problem.floods]
        weights = np.array([flood.weight for flood in problem.floods])
        if problem.regret:
            weights = np.full(len(weights), 1 / len(weights))
        return cls(cells, np.zeros(len(problem.limits.as_upper_limits)), weights)


class Relaxation:
    """Each option takes its best people as though it stood alone, and pays the multipliers."""

    def __init__(self, problem: Problem, multipliers: Multipliers) -> None:
        self._limits, count = problem.limits.as_upper_limits, len(problem.site)
        self._intakes = []
        self.values_by_flood = np.zeros((len(problem.floods), count))
        self.charged_by_flood = np.zeros(len(problem.floods))
        for index, flood in enumerate(problem.floods):
            price = multipliers.of_cells[index]
            pairs, people = problem.priced_intake(flood, price)
            cell, option = flood.pairs.cell[pairs], flood.pairs.option[pairs]
            cost = flood.pairs.cost[pairs] + price[cell]
            self.values_by_flood[index] = flood.opening + totals(option, people * cost, count)
            ceiling = flood.ceiling if problem.regret else 0.0
            self.charged_by_flood[index] = (price * flood.demand).sum() - flood.offset + ceiling
            self._intakes.append((flood.demand, cell, option, people))

        limits, charges = self._limits, multipliers.of_limits
        self.values: Floats = multipliers.of_floods @ self.values_by_flood
        self.values += totals(limits.column, charges[limits.row] * limits.value, count)
        self.values[~problem.usable] = np.inf
        self.charged = float(multipliers.of_floods @ self.charged_by_flood + charges @ limits.upper)

    def excess(self, chosen: Floats) -> Multipliers:
        """The people wanted beyond each demand, the sum beyond each limit, and each flood's z."""
        cells = [
            totals(cell, people * chosen[option], len(demand)) - demand
            for demand, cell, option, people in self._intakes
        ]
        by_flood = self.values_by_flood @ chosen - self.charged_by_flood
        return Multipliers(cells, self._limits.sums(chosen) - self._limits.upper, by_flood)


@dataclass(frozen=True)
class Bound:
    value: float
    multipliers: Multipliers
    excess: Multipliers  # of the options chosen
    chosen: Floats  # y, of which one may be a fraction
    rate: float  # what a unit of the budget is worth
    if_opened: Floats  # the bound on plans that open each option
    if_shut: Floats  # the bound on plans that open nothing at its site


def bound_at(problem: Problem, multipliers: Multipliers, rate: float = 0.0) -> Bound:
    """The bound at these multipliers. `rate` is a first guess, which only matters among designs."""
    priced = Relaxation(problem, multipliers)
    values, charged = priced.values, priced.charged
    chosen, rate = _spend(problem, values, rate)
    if (budget := problem.budget) is not None:
        values = values + rate * budget.price
        charged += rate * budget.total
    best = _best_at_each_site(problem.site, values)
    gains = np.where(problem.required[best], values[best], values[best].clip(max=0))
    value = float(gains.sum() - charged)
    at_site = gains[np.searchsorted(problem.site[best], problem.site)]
    if_opened, if_shut = value + values - at_site, value - at_site
    return Bound(value, multipliers, priced.excess(chosen), chosen, rate, if_opened, if_shut)


def in_whole_options(problem: Problem, bound: Bound) -> Bound:
    """The bound at the same multipliers, if no part of an option can be bought.

    That changes nothing for a count, which always buys whole options.
    """
    budget = problem.budget
    if budget is None or budget.is_count or problem.usable.sum() > _MOST_IN_KNAPSACK:
        return bound
    priced = Relaxation(problem, bound.multipliers)
    knapsack = Knapsack(problem, priced.values)
    if_opened, if_shut = knapsack.if_opened_and_if_shut()
    return replace(
        bound,
        value=max(bound.value, knapsack.value - priced.charged),
        chosen=knapsack.chosen.astype(np.float64),
        if_opened=np.maximum(bound.if_opened, if_opened - priced.charged),
        if_shut=np.maximum(bound.if_shut, if_shut - priced.charged),
    )


def _best_at_each_site(site: Ints, values: Floats) -> Ints:
    firsts = np.flatnonzero(np.diff(site, prepend=-1))
    return firsts if len(firsts) == len(site) else np.lexsort((values, site))[firsts]


def _spend(problem: Problem, values: Floats, rate: float) -> tuple[Floats, float]:
    """Buy the best value for the price until the budget runs out, and say at what rate."""
    budget, chosen = problem.budget, np.zeros(len(values))
    price = np.zeros(len(values)) if budget is None else budget.price
    best = _best_at_each_site(problem.site, values + rate * price)
    best = best[problem.usable[best]]
    free = problem.required[best] | ((price[best] == 0) & (values[best] < 0))
    chosen[best[free]] = 1
    if budget is None:
        return chosen, 0.0
    best = best[~free & (price[best] > 0) & (budget.exact | (values[best] < 0))]
    best = best[np.argsort(values[best] / price[best], kind="stable")]
    left = budget.total - (chosen * price).sum() - (np.cumsum(price[best]) - price[best])
    chosen[best] = (left / price[best]).clip(0, 1)
    if not len(best) or (left[-1] > price[best[-1]] and not budget.exact):
        return chosen, 0.0
    last = best[max(0, int((left > 0).sum()) - 1)]
    return chosen, float(-values[last] / price[last])


def to_beat(start: Solution) -> float:
    """What a plan's objective must be below to count as better than the start."""
    return start.objective - _TIE * max(1, start.size)


@reduction(exact_under=USUAL)
def reduced_cost_fixing(problem: Problem, bound: Bound, start: Solution) -> Problem:
    """The problem less the choices that no plan better than the start can make."""
    hopeless = (bound.if_opened >= to_beat(start)) & ~start.opened & problem.usable
    vital = (bound.if_shut >= to_beat(start)) & np.isin(problem.site, problem.site[start.opened])
    return problem.reduced(~hopeless if hopeless.any() else None, required=problem.required | vital)
