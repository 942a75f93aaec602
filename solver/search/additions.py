"""What one more shelter adds to a plan of the lives model: deaths avoided, and people.

A budget is a limit, not a sum to spend. So no shelter is built that only shortens walks.
"""

import heapq
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..formulation.limits import Limits
from ..formulation.lives import lives_problem
from ..formulation.matrix import Rows
from ..formulation.problem import Flood
from ..inputs.arrays import NOBODY, Flags, Floats, Ints
from .gains import Gains
from .today import Today

_TIE = 1e-11  # of the greatest gain: too little to matter, and enough for the LP solver to see
_DIGITS = 9  # gains that agree this far are equal, so that rounding never decides an order


class Additions:
    """For any plan that is made of the options `among`."""

    def __init__(self, today: Today, among: Flags) -> None:
        limits = Limits(among, np.zeros_like(among), [], None)
        problem = lives_problem(today.region, today.lives, limits)
        problem = today.beyond(replace(problem, limits=Rows.stack([])), 1.0, sends_everyone=False)
        self._is_unsure = [
            ~np.isin(flood.pairs.cell, today.sure(index).cell)
            for index, flood in enumerate(problem.floods)
        ]
        floods = tuple(map(_preferring_fewer, problem.floods, self._is_unsure))
        self.gains = Gains(replace(problem, floods=floods))

    def people(self, moves: list[Floats]) -> Floats:
        """By flood: how many more have a place after some `moves` of the gains."""
        more = np.array([m[unsure].sum() for m, unsure in zip(moves, self._is_unsure, strict=True)])
        return np.where(abs(more) > NOBODY, more, 0.0)


def _preferring_fewer(flood: Flood, is_unsure: Flags) -> Flood:
    """Of equal assignments, prefer the one that shelters the fewest people.

    Any other might count on more sure places than there are: a full shelter is taken to have room
    if one more place in it would gain nothing.
    """
    cost = flood.pairs.cost + _TIE * np.abs(flood.pairs.cost).max(initial=0) * is_unsure
    return replace(flood, pairs=replace(flood.pairs, cost=cost))


def needed_shelters(today: Today, phase: Ints, is_allowed: Callable[[Flags], bool]) -> Flags:
    """The options left once each is removed, least gain first, that shelters nobody more.

    That is: without it, less than one more person is left out, in any flood and after any phase.
    `phase` is by option, and 0 for one that is not built. `is_allowed` judges a smaller plan.
    """
    opened = phase > 0
    additions = Additions(today, opened)
    scale = float(additions.gains.at_most()[: len(phase)].max(initial=0)) or 1.0

    def without(option: int) -> Flags:
        return np.where(np.arange(len(phase)) == option, False, opened)

    def gain(option: int) -> float:
        return round(additions.gains.added(without(option), option) / scale, _DIGITS)

    def shelters_more(option: int) -> bool:
        earlier = (without(option) & (phase <= last) for last in set(phase[phase >= phase[option]]))
        more = (additions.people(additions.gains.moves(plan, option)) for plan in earlier)
        return any(people.max() >= 1 - NOBODY for people in more)

    # A removal can only raise what the others add. So one that is needed now stays needed, and
    # a gain that was found earlier is a lower bound.
    built = np.flatnonzero(opened).tolist()
    queue = sorted((gain(each), each) for each in built if not shelters_more(each))
    while queue:
        known, option = heapq.heappop(queue)
        if (now := gain(option)) > known:
            heapq.heappush(queue, (now, option))
        elif not shelters_more(option) and is_allowed(without(option)):
            opened = without(option)
    return opened
