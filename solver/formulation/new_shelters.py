"""Step 4 as a Problem: Model 1 or Model 2, on all that can be built."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..inputs.arrays import Floats, Ints, matches
from ..inputs.region import RegionArrays, Walks
from ..inputs.rules import Rule, shares_of
from . import constraints
from .guard import SHARES
from .limits import Limits
from .matrix import Rows
from .objective import Objective
from .problem import Flood, Names, Pairs, Problem
from .useful_pairs import with_useful_pairs


def new_shelter_problem(
    region: RegionArrays, objective: Objective, limits: Limits, rules: Sequence[Rule] = ()
) -> Problem:
    """The problem, whose first options are the region's.

    A district's share counts people in existing shelters too. So, where one is asked, the old
    places follow as further options: open, free, and worth nothing. They only prove that step 5
    can make up the share.
    """
    options = region.options
    shares = [shares_of(region, rules, flood) for flood in range(len(region.floods))]
    old = np.flatnonzero(region.sites.existing & any(each.are_asked for each in shares))
    source = np.concatenate([options.site, old])
    is_old = np.arange(len(source)) >= len(options.site)
    usable = np.concatenate([limits.usable, np.ones(len(old), dtype=bool)])

    floods = []
    for index, walks in enumerate(region.walks):
        capacity = np.concatenate([options.places[index], region.sites.places[index][old]])
        option, walk = walks_of(walks, source, np.flatnonzero(usable))
        cell, walk_risk = walks.cell[walk], walks.building_risk[walk]
        cost = objective.of_sending(region.cells.risk[index][cell], walk_risk)
        pairs = Pairs(
            cell=cell,
            option=option,
            cost=np.where(is_old[option], 0.0, cost),
            walk_risk=np.where(is_old[option], 0.0, walk_risk),
            most=np.minimum(region.cells.demand[index][cell], capacity[option]),
        )
        flood = Flood(
            name=region.floods[index],
            weight=float(region.flood_weights[index]),
            demand=region.cells.demand[index],
            capacity=capacity,
            opening=_padded(objective.of_opening(options.risk[index], options.capacity), len(old)),
            pairs=pairs,
            shares=shares[index],
        )
        floods.append(flood)
    problem = building_problem(region, limits, rules, floods, old)
    must_fill, by_walk = objective.must_fill & ~is_old, objective.ignores_walks
    return with_useful_pairs(replace(problem, must_fill=must_fill, breaks_ties_by_walk=by_walk))


def building_problem(
    region: RegionArrays, limits: Limits, rules: Sequence[Rule], floods: list[Flood], old: Ints
) -> Problem:
    """The limits and the rules round some floods. The sites `old` follow the options, all open."""
    options, budget, always = region.options, limits.budget, np.ones(len(old), dtype=bool)
    site_ids = region.sites.id[np.concatenate([options.site, old])]
    designs = [*options.design, *np.full(len(old), "existing")]
    named = [f"{s},{design}" if design else s for s, design in zip(site_ids, designs, strict=True)]
    in_each_flood = list(constraints.IN_EACH_FLOOD)
    if any(flood.shares.need.any() for flood in floods):
        in_each_flood.append(constraints.min_share)
    if any(flood.shares.in_all for flood in floods):
        in_each_flood.append(constraints.cover_share)
    on_sites = [getattr(constraints, r.name)(region, r) for r in rules if r.name not in SHARES]
    return Problem(
        site=np.concatenate([options.site, old + len(region.sites.id)]),
        usable=np.concatenate([limits.usable, always]),
        required=np.concatenate([limits.required, always]),
        must_fill=np.zeros(len(site_ids), dtype=bool),
        floods=tuple(floods),
        names=Names(site_ids, np.array(named, dtype=object), region.cells.id),
        constraints=tuple(in_each_flood),
        limits=Rows.stack([*limits.rows, *on_sites]),
        budget=budget and replace(budget, price=_padded(budget.price, len(old))),
    )


def walks_of(walks: Walks, site: Ints, options: Ints) -> tuple[Ints, Ints]:
    """Every option beside every walk to its site."""
    option, walk = matches(site[options], walks.site)
    return options[option], walk


def _padded(values: Floats, zeros: int) -> Floats:
    return np.concatenate([values, np.zeros(zeros)])
