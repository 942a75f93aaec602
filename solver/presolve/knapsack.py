"""The best whole options that a budget buys, at most one at each site, by dynamic programming.

Money is counted in steps. Where no step divides every price, prices are rounded down. That allows
every true plan and a few more, so the values found are still lower bounds.
"""

from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..formulation.problem import Problem
from ..inputs.arrays import Flags, Floats

_MOST_CELLS = 1_000_000  # of the table: the sites times the steps of money
_ROUNDING = 1e-12


class _Site(NamedTuple):
    options: list[int]
    is_required: bool


class Knapsack:
    """Minimises Σ values · y within a problem's budget, and ignores its other limits."""

    def __init__(self, problem: Problem, values: Floats) -> None:
        assert problem.budget is not None
        options, self._values = np.flatnonzero(problem.usable), values
        edges = np.flatnonzero(np.diff(problem.site[options], prepend=-1, append=-1)).tolist()
        self._sites = [
            _Site(options[start:end].tolist(), bool(problem.required[options[start]]))
            for start, end in pairwise(edges)
        ]
        price, total = problem.budget.price, problem.budget.total
        step = _step(price[options], total, _MOST_CELLS / max(1, len(self._sites)))
        self._money = int(total / step * (1 + _ROUNDING))
        self._steps = (price / step).clip(max=self._money + 1).astype(np.intp).tolist()
        # The least value of the first k sites, for each amount of money.
        self._table = [np.zeros(self._money + 1)]
        for site in self._sites:
            self._table.append(self._with(self._table[-1], site))

    @property
    def value(self) -> float:
        return float(self._table[-1][-1])

    @cached_property
    def chosen(self) -> Flags:
        chosen, left = np.zeros(len(self._values), dtype=bool), self._money
        for site, (after, before) in zip(
            self._sites[::-1], pairwise(self._table[::-1]), strict=True
        ):
            if before[left] == after[left] and not site.is_required:
                continue
            for option in site.options:
                rest = left - self._steps[option]
                if rest >= 0 and before[rest] + self._values[option] == after[left]:
                    chosen[option], left = True, rest
                    break
        return chosen

    def if_opened_and_if_shut(self) -> tuple[Floats, Floats]:
        """For each option: the least value with it, and the least with nothing at its site."""
        if_opened = np.full(len(self._values), np.inf)
        if_shut = np.full(len(self._values), -np.inf)  # an option that is not usable says nothing
        later = self._table[0]
        for site, before in zip(self._sites[::-1], self._table[-2::-1], strict=True):
            if_shut[site.options] = (before + later[::-1]).min()
            for option in site.options:
                if (left := self._money - self._steps[option]) >= 0:
                    others = (before[: left + 1] + later[left::-1]).min()
                    if_opened[option] = self._values[option] + others
            later = self._with(later, site)
        return if_opened, if_shut

    def _with(self, least: Floats, site: _Site) -> Floats:
        """The least value for each amount of money, if one more site may be used."""
        more = np.full(len(least), np.inf) if site.is_required else least.copy()
        for option in site.options:
            if (steps := self._steps[option]) < len(least):
                bought = least[: len(least) - steps] + self._values[option]
                np.minimum(more[steps:], bought, out=more[steps:])
        return more


def _step(prices: Floats, total: float, most_steps: float) -> float:
    """The greatest amount that divides every price, unless that takes too many steps."""
    is_whole = (prices % 1 == 0).all() and prices.max(initial=0) < 2**53
    divisor = float(np.gcd.reduce(prices.astype(np.int64))) if is_whole else 0.0
    return max(divisor, total / most_steps) or 1.0
