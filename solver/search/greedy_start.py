"""A good plan found quickly, for the bounds to be measured against and for SCIP to start from."""

import heapq
from typing import Protocol

import numpy as np

from ..formulation.problem import Problem
from ..inputs.arrays import NOBODY, Flags, Floats


class Values(Protocol):
    """What each option would add to the objective of a plan that grows."""

    hopes: Floats  # by option: no value is ever lower

    def value(self, option: int) -> float: ...

    def open(self, option: int) -> None: ...


class _FromThoseLeft:
    """Quick Values: an option takes the best of the people still left, and nobody is moved."""

    def __init__(self, problem: Problem) -> None:
        self.problem, usable = problem, problem.usable
        edges = np.arange(len(problem.site) + 1)
        self._pair_starts = [np.searchsorted(f.pairs.option, edges) for f in problem.floods]
        self._left = [flood.demand.copy() for flood in problem.floods]
        self.hopes = np.zeros(len(usable))
        for flood in problem.floods:
            self.hopes[usable] += flood.weight * problem.standalone_values(flood)[usable]

    def value(self, option: int) -> float:
        total = 0.0
        for index, flood in enumerate(self.problem.floods):
            pairs, people = self._intake(option, index)
            if self.problem.must_fill[option] and (people.sum() < flood.capacity[option] - NOBODY):
                return np.inf
            total += flood.weight * (flood.opening[option] + people @ flood.pairs.cost[pairs])
        return total

    def open(self, option: int) -> None:
        for index, flood in enumerate(self.problem.floods):
            pairs, people = self._intake(option, index)
            self._left[index][flood.pairs.cell[pairs]] -= people

    def _intake(self, option: int, flood: int) -> tuple[slice, Floats]:
        pairs = self.problem.floods[flood].pairs
        start, end = self._pair_starts[flood][option : option + 2]
        if not self.problem.must_fill[option]:
            end = start + pairs.cost[start:end].searchsorted(0)
        left = self._left[flood][pairs.cell[start:end]]
        room = self.problem.floods[flood].capacity[option] - (left.cumsum() - left)
        return slice(start, end), np.minimum(left, np.maximum(room, 0))


class Greedy:
    """A plan that grows one option at a time, and never breaks an upper limit."""

    def __init__(self, problem: Problem, values: Values) -> None:
        self.problem, self._values = problem, values
        self.order: list[int] = []
        self._sites: set[int] = set()
        self._sums = np.zeros(len(problem.limits))
        self._entries = np.argsort(problem.limits.column, kind="stable")
        edges = np.arange(len(problem.site) + 1)
        self._entry_starts = np.searchsorted(problem.limits.column[self._entries], edges)

    def open_best(
        self, among: Flags, *, even_at_a_loss: bool = False, only_if_needed: bool = False
    ) -> None:
        """Values only worsen as the plan grows, so only the head of the queue is valued afresh."""
        budget = self.problem.budget
        price = np.ones(len(among)) if budget is None else budget.price.clip(min=1e-9)
        options = np.flatnonzero(among)
        hopes = self._values.hopes[options] / price[options]
        queue = sorted(zip(hopes.tolist(), options.tolist(), strict=True))
        while queue:
            hope, option = heapq.heappop(queue)
            if hope >= 0 and not even_at_a_loss:
                return
            if not self._allows(option, only_if_needed=only_if_needed):
                continue
            worth = self._values.value(option) / price[option]
            if worth > hope + 1e-9 * abs(hope):
                heapq.heappush(queue, (worth, option))
            else:
                self._open(option)

    def _allows(self, option: int, *, only_if_needed: bool) -> bool:
        if self.problem.site[option] in self._sites:
            return False
        limits = self.problem.limits
        entries = self._entries[self._entry_starts[option] : self._entry_starts[option + 1]]
        rows = limits.row[entries]
        if only_if_needed and not (self._sums[rows] < limits.lower[rows]).any():
            return False
        return bool((self._sums[rows] + limits.value[entries] <= limits.upper[rows]).all())

    def _open(self, option: int) -> None:
        self.order.append(option)
        self._sites.add(self.problem.site[option])
        entries = self._entries[self._entry_starts[option] : self._entry_starts[option + 1]]
        self._sums[self.problem.limits.row[entries]] += self.problem.limits.value[entries]
        self._values.open(option)


def greedy(problem: Problem, favoured: Flags | None = None) -> Flags | None:
    order = greedy_order(problem, favoured)
    return None if order is None else np.isin(np.arange(len(problem.site)), order)


def greedy_order(
    problem: Problem, favoured: Flags | None = None, values: Values | None = None
) -> list[int] | None:
    """Open what is required, then what lower limits need, then whatever gains; best first.

    Favoured options are tried before the others. None if a required site finds no room.
    """
    draft = Greedy(problem, values or _FromThoseLeft(problem))
    usable, required = problem.usable, problem.required
    for among in [usable] if favoured is None else [usable & favoured, usable]:
        draft.open_best(among & required, even_at_a_loss=True)
    if len(draft.order) < len(np.unique(problem.site[required])):
        return None
    for among in [usable] if favoured is None else [usable & favoured, usable]:
        if (problem.limits.lower > 0).any():
            draft.open_best(among, even_at_a_loss=True, only_if_needed=True)
        draft.open_best(among)
    return draft.order
