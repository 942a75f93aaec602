"""The duals of an assignment: what one more place, or one more person, would gain."""

import numpy as np

from ..formulation.problem import Flood, Pairs, Sending
from ..inputs.arrays import NOBODY, Flags, Floats, totals

_ROUNDING = 1e-14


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
        rises = gain > prices[pairs.option] - _ROUNDING * pairs.cost
        if not rises.any():
            break
        np.maximum.at(prices, pairs.option[rises], gain[rises])
    return prices


def demand_duals(pairs: Pairs, of_places: Floats, cells: int) -> Floats:
    """What one more person in each cell would gain on these pairs, after paying for a place."""
    prices = np.zeros(cells)
    np.maximum.at(prices, pairs.cell, -pairs.cost - of_places[pairs.option])
    return prices
