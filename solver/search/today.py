"""The lives model with nothing built, and the problem of what a plan can add to that.

Today's duals are u for the cells, and v for the existing shelters. More shelters only raise u and
lower v, each by no more than G, the greatest g_ij - u_i of a new pair. So a new pair with
g_ij ≤ u_i is never needed, nor is an old pair with u_i + v_j - g_ij > G, and a dual above 2G can be
cut to 2G. Every plan then adds what it did, but no gain is above 4G: what a plan adds is not lost
beside today's total, however much greater that is.

A shelter with v_j = 0 has room today, and so in every plan. What it offers a cell is sure. With
that taken from the cell's gains, the shelter leaves the problem, and no longer ties its cells
together.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..formulation.limits import Limits
from ..formulation.lives import exposure_of, gains, lives_problem, site_of_options
from ..formulation.problem import Flood, Pairs, Problem, Sending
from ..formulation.useful_pairs import with_useful_pairs
from ..inputs.arrays import Flags, Floats, totals
from ..inputs.region import RegionArrays
from ..types import Lives
from .assignment import assign
from .prices import cell_prices, place_prices

# A difference of gains that is less than this share of them is rounding error.
_ROUNDING = 1e-13
# G is never taken to be less than this share of the greatest gain, to stay clear of that error.
_LEAST_MARGIN = 1e-11


@dataclass(frozen=True)
class _Optimum:
    """Today's, in one flood."""

    sending: Sending
    of_cells: Floats  # u
    of_places: Floats  # v, by option

    @property
    def value(self) -> float:
        return float(-self.sending.pairs.cost @ self.sending.people)


class Today:
    """Solved once for a region and its [lives] keys, whatever is asked of them."""

    def __init__(self, region: RegionArrays, lives: Lives) -> None:
        self.region, self.lives = region, lives
        self._options = len(region.options.site)
        every = np.ones(self._options, dtype=bool)
        self.unlimited = lives_problem(region, lives, Limits(every, ~every, [], None))
        old = self.unlimited.required
        solution = assign(self.unlimited, old)
        assert solution is not None, "it is always possible to send nobody"
        self._optima = []
        for flood, sending in zip(self.unlimited.floods, solution.sendings, strict=True):
            of_places = place_prices(flood, old, sending)
            of_cells = cell_prices(
                flood.pairs[old[flood.pairs.option]], of_places, len(flood.demand)
            )
            self._optima.append(_Optimum(sending, of_cells, of_places))

    def sending(self, flood: int) -> Sending:
        return self._optima[flood].sending

    def sure(self, flood: int) -> Pairs:
        """The best pair of each cell to a shelter with room, where that gains anything.

        The people of such a cell have a place in every plan: there, unless they have a better one.
        """
        pairs = self._with_room(self.unlimited.floods[flood].pairs, self._optima[flood])
        pairs = pairs[pairs.cost < 0]
        pairs = pairs[np.argsort(pairs.cost, kind="stable")]
        return pairs[np.unique(pairs.cell, return_index=True)[1]]

    @cached_property
    def values(self) -> Floats:
        """-z in each flood: the deaths avoided, as equity weighs them."""
        return np.array([optimum.value for optimum in self._optima])

    def deaths_avoided(self, flood: int, mortality: Floats | None = None) -> float:
        """By the region's own mortality, or by another."""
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
            margins.append(_adds(pairs[usable[pairs.option]], optimum).max(initial=0))
        return np.array(margins)

    def beyond(self, problem: Problem, unit: float) -> Problem:
        """A lives problem whose z is minus what a plan adds, in units of `unit` deaths."""
        floods = [
            _in_units(replace(flood, offset=optimum.value, prices=optimum.of_cells), unit)
            for flood, optimum in zip(problem.floods, self._optima, strict=True)
        ]
        return replace(problem, floods=tuple(floods))

    def at_the_margin(self, problem: Problem, unit: float, *, sends_everyone: bool) -> Problem:
        """The same, reduced as above. That is exact only if no share is asked.

        The shelters with room stay only if it must say where everyone goes.
        """
        floods = [
            _in_units(self._reduced(flood, optimum, sends_everyone), unit)
            for flood, optimum in zip(problem.floods, self._optima, strict=True)
        ]
        return with_useful_pairs(replace(problem, floods=tuple(floods)))

    def _reduced(self, flood: Flood, optimum: _Optimum, sends_everyone: bool) -> Flood:
        pairs, u, v = flood.pairs, optimum.of_cells, optimum.of_places
        is_new, adds = pairs.option < self._options, _adds(pairs, optimum)
        margin = max(adds[is_new].max(initial=0), _LEAST_MARGIN * -pairs.cost.min(initial=0))
        cut_u, cut_v = (u - 2 * margin).clip(min=0), (v - 2 * margin).clip(min=0)
        if not sends_everyone:
            cut_u = np.maximum(cut_u, cell_prices(self._with_room(pairs, optimum), v, len(u)))

        def cut(pairs: Pairs) -> Pairs:
            return replace(pairs, cost=pairs.cost + cut_u[pairs.cell] + cut_v[pairs.option])

        loses = pairs.cost + u[pairs.cell] + v[pairs.option]
        kept = pairs[np.where(is_new, adds > 0, loses <= margin)]
        today = float(-cut(optimum.sending.pairs).cost @ optimum.sending.people)
        return replace(flood, pairs=cut(kept), offset=today, prices=u - cut_u)

    def _with_room(self, pairs: Pairs, optimum: _Optimum) -> Pairs:
        """The pairs to existing shelters whose v is 0."""
        return pairs[(pairs.option >= self._options) & (optimum.of_places[pairs.option] == 0)]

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


def _adds(pairs: Pairs, optimum: _Optimum) -> Floats:
    """g_ij - u_i, or 0 if that is less."""
    adds = -pairs.cost - optimum.of_cells[pairs.cell]
    return np.where(adds > -_ROUNDING * pairs.cost, adds, 0.0)


def _in_units(flood: Flood, unit: float) -> Flood:
    assert flood.prices is not None
    pairs = replace(flood.pairs, cost=flood.pairs.cost / unit)
    return replace(flood, pairs=pairs, offset=flood.offset / unit, prices=flood.prices / unit)
