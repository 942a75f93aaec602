"""Step 4 as a Problem: Model 1 or Model 2, on all that can be built."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from highground.solver.arrays import Floats, Ints
from highground.solver.costs import Costs, useful_pairs
from highground.solver.fair_shares import Rule, rows_of, shares_of
from highground.solver.limits import Limits
from highground.solver.network import Network, Walks
from highground.solver.problem import Flood, Problem
from highground.solver.program import Rows


def building_problem(
    network: Network, costs: Costs, limits: Limits, rules: Sequence[Rule] = ()
) -> Problem:
    """The problem, whose first options are the network's.

    A district's share counts people in existing shelters too. So, where one is asked, the old
    places follow as further options: open, free, and worth nothing. They only prove that step 5
    can make up the share.
    """
    options, shares = network.options, shares_of(network, rules)
    old = np.flatnonzero(network.sites.existing & shares.need.any())
    capacity = np.concatenate([options.capacity, network.sites.capacity[old]])
    is_old = np.arange(len(capacity)) >= len(options.site)
    source = np.concatenate([options.site, old])
    usable = np.concatenate([limits.usable, np.ones(len(old), dtype=bool)])

    floods = []
    for index, walks in enumerate(network.walks):
        option, walk = _walks_of(walks, source, np.flatnonzero(usable))
        cell, walk_risk = walks.cell[walk], walks.building_risk[walk]
        cost = costs.of_sending(network.cells.risk[index][cell], walk_risk)
        pairs = useful_pairs(
            cell=cell,
            option=option,
            cost=np.where(is_old[option], 0.0, cost),
            walk_risk=np.where(is_old[option], 0.0, walk_risk),
            demand=network.cells.demand[index],
            capacity=capacity,
            needed=(costs.must_fill & ~is_old[option]) | (shares.district[cell] >= 0),
        )
        flood = Flood(
            weight=float(network.flood_weights[index]),
            demand=network.cells.demand[index],
            opening=_padded(costs.of_opening(options.risk[index], options.capacity), len(old)),
            pairs=pairs,
            need=shares.need[index],
        )
        floods.append(flood)

    allowance = limits.allowance
    return Problem(
        site=source + is_old * len(network.sites.id),
        capacity=capacity,
        usable=usable,
        required=np.concatenate([limits.required, np.ones(len(old), dtype=bool)]),
        must_fill=costs.must_fill & ~is_old,
        floods=tuple(floods),
        district=shares.district,
        limits=Rows.stack([*limits.rows, *rows_of(network, rules)]),
        allowance=allowance and replace(allowance, price=_padded(allowance.price, len(old))),
        breaks_ties_by_walk=costs.ignores_walks,
    )


def _walks_of(walks: Walks, site: Ints, options: Ints) -> tuple[Ints, Ints]:
    """Every option beside every walk to its site."""
    first = np.searchsorted(walks.site, site[options], side="left")
    count = np.searchsorted(walks.site, site[options], side="right") - first
    offset = np.repeat(first - (np.cumsum(count) - count), count)
    return np.repeat(options, count), offset + np.arange(count.sum())


def _padded(values: Floats, zeros: int) -> Floats:
    return np.concatenate([values, np.zeros(zeros)])
