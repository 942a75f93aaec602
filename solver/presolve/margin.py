"""The lives model as the problem of what a plan can add to today's optimum.

Today's duals are u for the cells, and v for the existing shelters. More shelters only raise u and
lower v, each by no more than G, the greatest g_ij - u_i of a new pair. So a new pair with
g_ij ≤ u_i is never needed, nor is an old pair with u_i + v_j - g_ij > G, and a dual above 2G can be
cut to 2G. Every plan then adds what it did, but no gain is above 4G: what a plan adds is not lost
beside today's total, however much greater that is.

A shelter with v_j = 0 has room today, and so in every plan. What it offers a cell is sure. With
that taken from the cell's gains, the shelter leaves the problem, and no longer ties its cells
together.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..formulation.guard import BASIC, ON_SITES, reduction
from ..formulation.problem import Flood, Pairs, Problem, Sending
from ..formulation.useful_pairs import with_useful_pairs
from ..inputs.arrays import NOBODY, Flags, Floats, totals

_LEAST_RISE = 1e-14
# A difference of gains that is less than this share of them is rounding error.
_ROUNDING = 1e-13
# G is never taken to be less than this share of the greatest gain, to stay clear of that error.
_LEAST_MARGIN = 1e-11


def capacity_duals(flood: Flood, opened: Flags, sending: Sending) -> Floats:
    """What one more place at each option would gain, given the best sending to those opened.

    Someone takes the place, and frees another for someone else, and so on: each round finds the
    chains that are one move longer. Of all optimal duals these are the least, which an LP solver
    does not promise.
    """
    cells, options, used = len(flood.demand), len(opened), sending.pairs
    is_full = opened & (totals(used.option, sending.people, options) > flood.capacity - NOBODY)
    pairs = flood.pairs[is_full[flood.pairs.option]]
    all_sent = sending.by_cell(cells) > (flood.demand - NOBODY).clip(min=0)
    prices = np.zeros(options)
    for _ in range(int(is_full.sum()) + 1):
        given_up = np.where(all_sent, np.inf, 0.0)
        np.minimum.at(given_up, used.cell, -used.cost - prices[used.option])
        gain = -pairs.cost - given_up.clip(min=0)[pairs.cell]
        rises = gain > prices[pairs.option] - _LEAST_RISE * pairs.cost
        if not rises.any():
            break
        np.maximum.at(prices, pairs.option[rises], gain[rises])
    return prices


def demand_duals(pairs: Pairs, of_places: Floats, cells: int) -> Floats:
    """What one more person in each cell would gain on these pairs, after paying for a place."""
    prices = np.zeros(cells)
    np.maximum.at(prices, pairs.cell, -pairs.cost - of_places[pairs.option])
    return prices


@dataclass(frozen=True)
class Optimum:
    """Today's, in one flood. Existing shelters are the options from `first_old`."""

    sending: Sending
    of_cells: Floats  # u
    of_places: Floats  # v, by option
    first_old: int

    @property
    def value(self) -> float:
        return float(-self.sending.pairs.cost @ self.sending.people)

    def adds(self, pairs: Pairs) -> Floats:
        """g_ij - u_i, or 0 if that is less."""
        adds = -pairs.cost - self.of_cells[pairs.cell]
        return np.where(adds > -_ROUNDING * pairs.cost, adds, 0.0)

    def with_room(self, pairs: Pairs) -> Pairs:
        """The pairs to existing shelters whose v is 0."""
        return pairs[(pairs.option >= self.first_old) & (self.of_places[pairs.option] == 0)]


@reduction(exact_under=(*BASIC, *ON_SITES))
def at_the_margin(problem: Problem, optima: Sequence[Optimum], sends_everyone: bool) -> Problem:
    """The shelters with room stay only if the problem must say where everyone goes."""
    floods = (_reduced(*each, sends_everyone) for each in zip(problem.floods, optima, strict=True))
    return with_useful_pairs(problem.reduced(floods=tuple(floods)))


def _reduced(flood: Flood, optimum: Optimum, sends_everyone: bool) -> Flood:
    pairs, u, v = flood.pairs, optimum.of_cells, optimum.of_places
    is_new, adds = pairs.option < optimum.first_old, optimum.adds(pairs)
    margin = max(adds[is_new].max(initial=0), _LEAST_MARGIN * -pairs.cost.min(initial=0))
    cut_u, cut_v = (u - 2 * margin).clip(min=0), (v - 2 * margin).clip(min=0)
    if not sends_everyone:
        cut_u = np.maximum(cut_u, demand_duals(optimum.with_room(pairs), v, len(u)))

    def cut(pairs: Pairs) -> Pairs:
        return replace(pairs, cost=pairs.cost + cut_u[pairs.cell] + cut_v[pairs.option])

    loses = pairs.cost + u[pairs.cell] + v[pairs.option]
    kept = pairs[np.where(is_new, adds > 0, loses <= margin)]
    today = float(-cut(optimum.sending.pairs).cost @ optimum.sending.people)
    return replace(flood, pairs=cut(kept), offset=today, multipliers=u - cut_u)
