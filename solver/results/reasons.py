"""Why a cell's people have no shelter, and why a site is not open. The first true reason wins."""

import numpy as np

from ..formulation.existing_shelters import existing_problem
from ..formulation.limits import named_candidates
from ..inputs.arrays import Flags, Ints, Texts
from ..inputs.region import RegionArrays
from ..search.choice import Choice, Chooser
from .outcome import Outcome


def why_unserved(chooser: Chooser, outcome: Outcome) -> Texts:
    """A reason for every cell; it is true of those with people left."""
    region, objective, flood = chooser.region, chooser.objective, outcome.flood
    cells, walks = region.cells, region.walks[flood]

    def any_walk(such: Flags) -> Flags:
        return np.bincount(walks.cell[such], minlength=len(cells.id)) > 0

    buildable = np.isin(walks.site, region.options.site)
    new_cost = objective.of_sending(cells.risk[flood][walks.cell], walks.building_risk)
    old_cost = objective.of_sending(cells.gross_risk[flood][walks.cell], walks.risk)
    worth_walking = buildable & ((new_cost < 0) | objective.must_fill)
    worth_walking |= region.sites.existing[walks.site] & (old_cost < 0)
    has_room = any_walk(outcome.spare[walks.site] > 0)
    gains_nothing = ~any_walk(worth_walking | chooser.request.fill)
    # Risks are relative: even deep water can score 0. Its people are not told that they are safe.
    is_deep = cells.has_deep_water[flood]
    # Where no risk could be higher, it is the walk or the weights that keep people at home.
    is_highest = np.maximum(cells.risk[flood], cells.gross_risk[flood]) >= 1
    reasons = first_true(
        {
            "flood unknown": (has_room | gains_nothing) & cells.is_off_map[flood] & ~is_deep,
            "too little risk": gains_nothing & ~is_deep & ~is_highest,
            "not sent at these weights": has_room,
            "full": any_walk((outcome.is_open & (outcome.places > 0))[walks.site]),
            "shelters in range flooded": any_walk(is_flooded(region, outcome)[walks.site]),
        },
        otherwise="no shelter open in range",
    )
    return with_route_reasons(region, flood, reasons)


def is_flooded(region: RegionArrays, outcome: Outcome) -> Flags:
    """By site: the shelters, old or built, that the flood leaves without places."""
    when_dry = np.where(region.sites.existing, region.sites.capacity, 0.0)
    when_dry[region.options.site[outcome.built]] += region.options.capacity[outcome.built]
    return (when_dry > 0) & (outcome.places <= 0)


def with_route_reasons(region: RegionArrays, flood: int, reasons: Texts) -> Texts:
    """A cell with no pair has that for its reason."""
    cells, walks, reasons = region.cells, region.walks[flood], reasons.copy()
    no_route = np.bincount(walks.cell, minlength=len(cells.id)) == 0
    reasons[no_route] = [
        reason or "no site in range" for reason in cells.no_route_reason[flood][no_route]
    ]
    return reasons


def why_unused(chooser: Chooser, choice: Choice, outcome: Outcome) -> Texts:
    """A reason for every site; it is true of those that are not open."""
    region, request, flood = chooser.region, chooser.request, outcome.flood
    sites, options, walks = region.sites, region.options, region.walks[flood]
    building, sheltering = choice.problem, existing_problem(region, chooser.objective, flood)
    new, (old,) = building.floods[flood], sheltering.floods

    def any_option(such: Flags) -> Flags:
        return np.bincount(options.site[such[: len(options.site)]], minlength=len(sites.id)) > 0

    def either(candidate: Flags, existing: Flags) -> Flags:
        return np.where(sites.existing, existing, any_option(candidate))

    new_value, old_value = building.standalone_values(new), sheltering.standalone_values(old)
    must_fill = chooser.objective.must_fill & ~sites.existing
    budget = np.inf if request.money is None else request.money
    reachable = walks.site[region.cells.demand[flood][walks.cell] > 0]
    has_places = either(options.capacity > 0, sites.capacity > 0)
    holds = either(options.places[flood] > 0, sites.places[flood] > 0)
    return first_true(
        {
            "excluded": named_candidates(region, "exclude", request.exclude),
            "not in the given plan": ~sites.existing & (request.sites is not None),
            "floor under water": has_places & ~holds,
            "no route": np.bincount(walks.site, minlength=len(sites.id)) == 0,
            "no places": ~holds,
            "over budget": ~sites.existing & ~any_option(~(options.cost > budget)),
            "too few people": (np.bincount(reachable, minlength=len(sites.id)) == 0)
            | (must_fill & ~any_option(np.isfinite(new_value))),
            "too little risk": ~must_fill
            & ~either(new_value < new.opening, old_value < old.opening),
            "site too risky": ~must_fill & ~either(new_value < 0, old_value < 0),
            "not needed": sites.existing,
        },
        otherwise="not chosen",
    )


def first_true(reasons: dict[str, Flags], *, otherwise: str) -> Texts:
    first: Ints = np.select(list(reasons.values()), list(range(len(reasons))), len(reasons))
    return np.array([*reasons, otherwise], dtype=object)[first]
