"""Steps 2 and 5 as a Problem: Model 3, on the existing shelters."""

import numpy as np

from ..inputs.arrays import Floats
from ..inputs.region import RegionArrays
from ..inputs.rules import Shares
from . import constraints
from .objective import Objective
from .problem import Flood, Names, Pairs, Problem
from .useful_pairs import with_useful_pairs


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
