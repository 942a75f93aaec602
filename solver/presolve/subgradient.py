"""Looks for the multipliers that give the highest Lagrangian bound.

They start at 0, or at the flood's own. They rise where options want the same people, where a rule
is broken, and in the flood with the worst regret.
"""

import numpy as np

from ..formulation.problem import Problem
from ..inputs.arrays import Floats
from .lagrangian_bound import Multipliers, bound_at

# Times the most that a person costs or gains. Far higher multipliers would only lose digits.
_HIGHEST_PRICE = 10.0
_LEAST_WEIGHT = 1e-3
_ROUNDING = 1e-9


class Subgradient:
    """Raises the bound by deflected subgradient steps, each aimed at the best plan known."""

    def __init__(self, problem: Problem) -> None:
        floods, self._lowest = problem.floods, Multipliers.lowest(problem)
        self._highest = [_HIGHEST_PRICE * np.abs(f.pairs.cost).max(initial=1) for f in floods]
        self.best = bound_at(problem, self._lowest)
        self.usual_choice = self.best.chosen
        self._excess = self.best.excess
        self._stride = 0.5
        self._failures = 0
        # These turn an option, and a flood's whole weight, into people.
        places = np.mean([flood.capacity for flood in floods], axis=0) * ~problem.certain
        self._people = max(1.0, float(places @ self.best.chosen))
        self._places = self._people / max(1.0, self.best.chosen[~problem.certain].sum())

    def step(self, problem: Problem, target: float) -> None:
        bound = bound_at(problem, self._moved(problem, target), self.best.rate)
        old, new = self._excess, bound.excess
        self._excess = Multipliers(
            [_blend(*each) for each in zip(old.of_cells, new.of_cells, strict=True)],
            _blend(old.of_limits, new.of_limits),
            _blend(old.of_floods, new.of_floods),
        )
        self.usual_choice = _blend(self.usual_choice, bound.chosen)
        if bound.value > self.best.value:
            self.best, self._failures = bound, 0
            self._stride = min(2.0, self._stride * 1.2)
        else:
            self._failures += 1
            if self._failures >= 3:
                self._stride, self._failures = self._stride * 0.66, 0

    def _moved(self, problem: Problem, target: float) -> Multipliers:
        """The best multipliers, moved so as to take the bound a part of the way to `target`."""
        multipliers, excess, move = self.best.multipliers, self._excess, self._direction(problem)
        by_flood = [each @ by for each, by in zip(move.of_cells, excess.of_cells, strict=True)]
        rise = multipliers.of_floods @ by_flood + move.of_limits @ excess.of_limits
        rise += move.of_floods @ excess.of_floods
        size = self._stride * (target - self.best.value) / max(float(rise), _ROUNDING)
        by_cell = zip(
            multipliers.of_cells, move.of_cells, self._lowest.of_cells, self._highest, strict=True
        )
        cells = [(price + size * each).clip(low, high) for price, each, low, high in by_cell]
        highest = self._people * max(self._highest)
        limits = (multipliers.of_limits + size * move.of_limits).clip(0, highest)
        weights = multipliers.of_floods
        if problem.regret:
            weights = (weights + size * move.of_floods).clip(min=_LEAST_WEIGHT)
            weights /= weights.sum()
        return Multipliers(cells, limits, weights)

    def _direction(self, problem: Problem) -> Multipliers:
        multipliers, excess = self.best.multipliers, self._excess
        by_cell = zip(problem.floods, multipliers.of_cells, excess.of_cells, strict=True)
        cells = [_if_free(u, each) / flood.demand.clip(min=_ROUNDING) for flood, u, each in by_cell]
        floods = np.zeros(len(cells))
        if problem.regret:
            regrets, weights = excess.of_floods, multipliers.of_floods
            moves = (weights > 2 * _LEAST_WEIGHT) | (regrets >= weights @ regrets)
            floods[moves] = (regrets[moves] - regrets[moves].mean()) / self._people
        limits = self._places * _if_free(multipliers.of_limits, excess.of_limits)
        return Multipliers(cells, limits, floods)


def _if_free(price: Floats, excess: Floats) -> Floats:
    """A price of 0 cannot fall."""
    return np.where((price > 0) | (excess > _ROUNDING), excess, 0.0)


def _blend(old: Floats, new: Floats) -> Floats:
    return 0.8 * old + 0.2 * new
