"""Steps 2, 4 and 5 as Problems: Models 1 and 2 on what can be built, and Model 3 on what stands."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..inputs.arrays import Floats, matches
from ..inputs.region import RegionArrays, Walks
from ..inputs.rules import Rule, Shares, shares_of
from . import constraints
from .guard import SHARES
from .limits import Limits
from .matrix import Rows
from .objective import Objective
from .problem import Flood, Names, Pairs, Problem
from .useful_pairs import with_useful_pairs


class Terms(NamedTuple):
    """A model's part in one flood."""

    cost: Floats  # of one person, by walk
    walk_risk: Floats  # by walk
    opening: Floats  # by option
    counts_old: bool  # whether people in the existing shelters count


def new_shelter_problem(
    region: RegionArrays, objective: Objective, limits: Limits, rules: Sequence[Rule] = ()
) -> Problem:
    """Model 1 or Model 2.

    A district's share counts people in existing shelters too. So, where one is asked, the old
    places follow as further options: open, free, and worth nothing. They only prove that step 5
    can make up the share.
    """
    options, terms = region.options, []
    for flood, walks in enumerate(region.walks):
        cost = objective.of_sending(region.cells.risk[flood][walks.cell], walks.building_risk)
        opening = objective.of_opening(options.risk[flood], options.capacity)
        terms.append(Terms(cost, walks.building_risk, opening, counts_old=False))
    problem = building_problem(region, limits, rules, terms)
    must_fill = objective.must_fill & (np.arange(len(problem.site)) < len(options.site))
    by_walk = objective.ignores_walks
    return with_useful_pairs(replace(problem, must_fill=must_fill, breaks_ties_by_walk=by_walk))


def building_problem(
    region: RegionArrays, limits: Limits, rules: Sequence[Rule], terms: list[Terms]
) -> Problem:
    """The first options are the region's. The existing shelters follow if needed, open and free."""
    shares = [shares_of(region, rules, flood) for flood in range(len(terms))]
    needs_old = terms[0].counts_old or any(each.are_asked for each in shares)
    old = np.flatnonzero(region.sites.existing & needs_old)
    options, budget, always = region.options, limits.budget, np.ones(len(old), dtype=bool)
    source, usable = np.concatenate([options.site, old]), np.concatenate([limits.usable, always])

    def flood(at: int, walks: Walks, own: Terms) -> Flood:
        demand, weight = region.cells.demand[at], float(region.flood_weights[at])
        places = np.concatenate([options.places[at], region.sites.places[at][old]])
        chosen, walk = matches(source[usable], walks.site)
        option, cell = np.flatnonzero(usable)[chosen], walks.cell[walk]
        counts = own.counts_old | (option < len(options.site))
        cost, walk_risk = (np.where(counts, each[walk], 0.0) for each in (own.cost, own.walk_risk))
        pairs = Pairs(cell, option, cost, walk_risk, np.minimum(demand[cell], places[option]))
        opening = np.pad(own.opening, (0, len(old)))
        return Flood(region.floods[at], weight, demand, places, opening, pairs, shares[at])

    site_ids = region.sites.id[source]
    designs = [*options.design, *np.full(len(old), "existing")]
    named = [f"{s},{design}" if design else s for s, design in zip(site_ids, designs, strict=True)]
    in_each_flood = list(constraints.IN_EACH_FLOOD)
    if any(each.need.any() for each in shares):
        in_each_flood.append(constraints.min_share)
    if any(each.in_all for each in shares):
        in_each_flood.append(constraints.cover_share)
    on_sites = [getattr(constraints, r.name)(region, r) for r in rules if r.name not in SHARES]
    return Problem(
        site=np.concatenate([options.site, old + len(region.sites.id)]),
        usable=usable,
        required=np.concatenate([limits.required, always]),
        must_fill=np.zeros(len(site_ids), dtype=bool),
        floods=tuple(map(flood, range(len(terms)), region.walks, terms)),
        names=Names(site_ids, np.array(named, dtype=object), region.cells.id),
        constraints=tuple(in_each_flood),
        limits=Rows.stack([*limits.rows, *on_sites]),
        budget=budget and replace(budget, price=np.pad(budget.price, (0, len(old)))),
    )


def existing_problem(region: RegionArrays, objective: Objective, flood: int) -> Problem:
    """Model 3 on all the demand of one flood."""
    demand, site_risk = region.cells.demand[flood], region.sites.risk[flood]
    no_shares = Shares(region.districts[flood].named([]), np.zeros(0))
    return remaining_problem(region, objective, flood, demand, site_risk, no_shares)


def remaining_problem(
    region: RegionArrays,
    objective: Objective,
    flood: int,
    demand: Floats,
    site_risk: Floats,
    shares: Shares,
) -> Problem:
    """Model 3 on the demand left, which must make up what the districts still need."""
    sites, walks, places = region.sites, region.walks[flood], region.sites.places[flood]
    to_existing = sites.existing[walks.site]
    cell, site, risk = walks.cell[to_existing], walks.site[to_existing], walks.risk[to_existing]
    cost = objective.of_sending(region.cells.gross_risk[flood][cell], risk)
    pairs = Pairs(cell, site, cost, risk, np.minimum(demand[cell], places[site]))
    opening = objective.of_opening(site_risk, sites.capacity)
    in_each_flood = list(constraints.IN_EACH_FLOOD)
    if shares.need.any():
        in_each_flood.append(constraints.min_share)
    short = shares.districts.where(shares.need[shares.districts.district] > 0)
    name, shares = region.floods[flood], Shares(short, shares.need)
    never = np.zeros(len(sites.id), dtype=bool)
    problem = Problem(
        site=np.arange(len(sites.id)),
        usable=sites.existing,
        required=never,
        must_fill=never,
        floods=(Flood(name, 1.0, demand, places, opening, pairs, shares),),
        names=Names(sites.id, sites.id, region.cells.id),
        constraints=tuple(in_each_flood),
        breaks_ties_by_walk=objective.ignores_walks,
    )
    return with_useful_pairs(problem)
