"""The lives model with nothing built, and the problem of what a plan can add to that."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ..formulation.guard import BASIC
from ..formulation.limits import Limits
from ..formulation.lives import exposure_of, gains, lives_problem, site_of_options
from ..formulation.matrix import Rows
from ..formulation.problem import Flood, Pairs, Problem, Sending, Solution
from ..inputs.arrays import Flags, Floats, totals
from ..inputs.region import RegionArrays
from ..presolve.margin import Optimum, at_the_margin, capacity_duals, demand_duals
from ..types import Lives
from .assignment import assign


class Today:
    """Solved once for a region and its [lives] keys, whatever is asked of them."""

    def __init__(self, region: RegionArrays, lives: Lives) -> None:
        self.region, self.lives = region, lives
        self._options = len(region.options.site)
        every = np.ones(self._options, dtype=bool)
        problem = lives_problem(region, lives, Limits(every, ~every, [], None))
        self.unlimited = replace(problem, limits=Rows.stack([]))
        old = self.unlimited.required
        solution = assign(self.unlimited, old)
        assert solution is not None, "it is always possible to send nobody"
        self._has_duals, self._optima = self.unlimited.has_only(*BASIC), []
        for flood, sending in zip(self.unlimited.floods, solution.sendings, strict=True):
            u, v = np.zeros(len(flood.demand)), np.zeros(len(old))
            if self._has_duals:  # under another constraint these would not be its duals
                v = capacity_duals(flood, old, sending)
                u = demand_duals(flood.pairs[old[flood.pairs.option]], v, len(u))
            self._optima.append(Optimum(sending, u, v, self._options))

    def sendings(self, problem: Problem, solution: Solution) -> list[Sending]:
        """Where no new place is used and no share is asked, people go where they go today."""
        floods = zip(problem.floods, solution.sendings, self._optima, strict=True)
        return [
            sent if f.shares.are_asked or (sent.pairs.option < self._options).any() else now.sending
            for f, sent, now in floods
        ]

    def sending(self, flood: int) -> Sending:
        return self._optima[flood].sending

    def sure(self, flood: int) -> Pairs:
        """The best pair of each cell to a shelter with room, where that gains anything.

        The people of such a cell have a place in every plan: there, unless they have a better one.
        """
        pairs = self._optima[flood].with_room(self.unlimited.floods[flood].pairs)
        pairs = pairs[(pairs.cost < 0) & self._has_duals]
        pairs = pairs[np.argsort(pairs.cost, kind="stable")]
        return pairs[np.unique(pairs.cell, return_index=True)[1]]

    @cached_property
    def values(self) -> Floats:
        """-z in each flood: the deaths avoided, as equity weighs them."""
        return np.array([optimum.value for optimum in self._optima])

    def deaths_avoided(self, flood: int, mortality: Floats | None = None) -> float:
        return self._deaths(flood, self.by_walk(flood, self.sending(flood)), mortality)

    def deaths_added(self, flood: int, sending: Sending, mortality: Floats | None = None) -> float:
        """What a sending avoids beyond today's. Those whom it does not move cancel exactly."""
        moved = self.by_walk(flood, sending) - self.by_walk(flood, self.sending(flood))
        return self._deaths(flood, moved, mortality)

    def margins(self, usable: Flags) -> Floats:
        """G in each flood: the most that one place at any of these options could add."""
        margins = []
        for flood, optimum in zip(self.unlimited.floods, self._optima, strict=True):
            pairs = flood.pairs[flood.pairs.option < self._options]
            margins.append(optimum.adds(pairs[usable[pairs.option]]).max(initial=0))
        return np.array(margins)

    def beyond(
        self, problem: Problem, unit: float, *, sends_everyone: bool | None = None
    ) -> Problem:
        """A lives problem whose z is minus what a plan adds, in units of `unit` deaths.

        Unless `sends_everyone` is None, it is also reduced by `at_the_margin`.
        """
        floods = zip(problem.floods, self._optima, strict=True)
        beyond = tuple(replace(f, offset=o.value, multipliers=o.of_cells) for f, o in floods)
        problem = replace(problem, floods=beyond)
        if sends_everyone is not None:
            problem = at_the_margin(problem, self._optima, sends_everyone)
        return replace(problem, floods=tuple(_in_units(flood, unit) for flood in problem.floods))

    def by_walk(self, flood: int, sending: Sending) -> Floats:
        """The people of a sending, on each of the region's walks."""
        walks, pairs = self.region.walks[flood], sending.pairs
        walk = walks.find(pairs.cell, site_of_options(self.region)[pairs.option])
        return totals(walk, sending.people, len(walks.cell))

    def _deaths(self, flood: int, people: Floats, mortality: Floats | None) -> float:
        if mortality is None:
            mortality = exposure_of(self.region).mortality[flood]
        if np.isnan(mortality[self.region.cells.demand[flood] > 0]).any():
            return np.nan
        gain = gains(mortality, self.region.walks[flood], self.lives)
        return float(gain[people != 0] @ people[people != 0])


def _in_units(flood: Flood, unit: float) -> Flood:
    pairs = replace(flood.pairs, cost=flood.pairs.cost / unit)
    duals = flood.least_multipliers / unit
    return replace(flood, pairs=pairs, offset=flood.offset / unit, multipliers=duals)
