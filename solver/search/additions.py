"""What one more shelter adds to a plan of the lives model: deaths avoided, and people."""

from dataclasses import replace

import numpy as np

from ..formulation.limits import Limits
from ..formulation.lives import lives_problem
from ..formulation.matrix import Rows
from ..formulation.problem import Flood
from ..inputs.arrays import NOBODY, Flags, Floats
from .gains import Gains
from .today import Today

_TIE = 1e-11  # of the greatest gain: too little to matter, and enough for the LP solver to see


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
