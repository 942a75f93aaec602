"""Why a cell's people have no shelter, and why a site is not open. The first true reason wins."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..formulation.guard import BASIC, ON_SITES
from ..formulation.limits import named_candidates
from ..formulation.lives import exposure_of, gains
from ..formulation.new_shelters import existing_problem
from ..inputs.arrays import NOBODY, Flags, Ints, Texts
from ..inputs.region import RegionArrays
from ..search.choice import Choice, Chooser
from ..search.tie_breaks import bounds_beside
from .outcome import Outcome

_ROUNDING = 1e-12


def unserved_by_risk(chooser: Chooser, outcome: Outcome) -> Texts:
    region, objective, flood = chooser.region, chooser.objective, outcome.flood
    cells, walks, any_walk = region.cells, region.walks[flood], _by_cell(region, flood)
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
    own = {
        "flood unknown": (has_room | gains_nothing) & cells.is_off_map[flood] & ~is_deep,
        "too little risk": gains_nothing & ~is_deep & ~is_highest,
        "not sent at these weights": has_room,
        "full": any_walk((outcome.is_open & (outcome.places > 0))[walks.site]),
    }
    return _unserved(region, outcome, own)


def unserved_by_lives(chooser: Chooser, outcome: Outcome) -> Texts:
    region, request, flood = chooser.region, chooser.request, outcome.flood
    walks, mortality = region.walks[flood], exposure_of(region).mortality[flood]
    any_walk, holds = _by_cell(region, flood), outcome.places > 0
    has_room = np.where(outcome.is_open, outcome.spare > 0, holds)
    gains_nothing = ~any_walk(gains(mortality, walks, request.lives) > 0) & (not request.fill)
    own = {
        "too little risk": (mortality == 0) & (not request.fill),
        # The best plan leaves no room beside someone who would gain by it.
        "walk too long": gains_nothing | any_walk(has_room[walks.site]),
        "full": any_walk(holds[walks.site]),
    }
    return _unserved(region, outcome, own)


def _unserved(region: RegionArrays, outcome: Outcome, own: dict[str, Flags]) -> Texts:
    """A model's `own` reasons come after having no route, and before those of every model."""
    sites, options, flood = region.sites, region.options, outcome.flood
    when_dry = np.where(sites.existing, sites.capacity, 0.0)
    when_dry[options.site[outcome.built]] += options.capacity[outcome.built]
    is_flooded = ((when_dry > 0) & (outcome.places <= 0))[region.walks[flood].site]
    flooded = {"shelters in range flooded": _by_cell(region, flood)(is_flooded)}
    reasons = _first_true(own | flooded, otherwise="no shelter open in range")
    no_route = np.bincount(region.walks[flood].cell, minlength=len(reasons)) == 0
    given = region.cells.no_route_reason[flood][no_route]
    reasons[no_route] = [reason or "no site in range" for reason in given]
    return reasons


def unused_by_risk(chooser: Chooser, choice: Choice, outcome: Outcome) -> Texts:
    region, flood, building = chooser.region, outcome.flood, choice.problem
    existing, (any_option, any_walk) = region.sites.existing, _by_site(region, flood)
    sheltering = existing_problem(region, chooser.objective, flood)
    new, (old,) = building.floods[flood], sheltering.floods
    new_value, old_value = building.standalone_values(new), sheltering.standalone_values(old)
    gains_any = np.where(existing, old_value < old.opening, any_option(new_value < new.opening))
    repays = np.where(existing, old_value < 0, any_option(new_value < 0))
    must_fill = chooser.objective.must_fill & ~existing
    has_people = any_walk(region.cells.demand[flood][region.walks[flood].cell] > 0)
    own = {
        "too few people": ~has_people | (must_fill & ~any_option(np.isfinite(new_value))),
        "too little risk": ~must_fill & ~gains_any,
        "site too risky": ~must_fill & ~repays,
        "not needed": existing,
    }
    return _unused(chooser, flood, own)


def unused_by_lives(chooser: Chooser, choice: Choice, outcome: Outcome) -> Texts:
    region, flood, problem, best = chooser.region, outcome.flood, choice.problem, choice.solution
    walks, mortality = region.walks[flood], exposure_of(region).mortality[flood]
    any_option, any_walk = _by_site(region, flood)
    in_need, may_add = region.cells.demand[flood][walks.cell] > NOBODY, problem.usable
    if problem.has_only(*BASIC, *ON_SITES, "regret"):  # the duals used here know of no other
        _, values = bounds_beside(problem, problem.floods[flood], best.opened, best.sendings[flood])
        may_add = values < _ROUNDING * float(problem.floods[flood].pairs.cost.min(initial=0))
    own = {
        "too few people": ~any_walk(in_need),
        "too little risk": ~any_walk(in_need & (mortality[walks.cell] > 0)),
        "walk too long": ~any_walk(in_need & (gains(mortality, walks, chooser.request.lives) > 0)),
        "only shortens walks": any_option(choice.dropped(len(region.options.site))),
        "not needed": region.sites.existing | ~any_option(may_add),
    }
    return _unused(chooser, flood, own)


def _unused(chooser: Chooser, flood: int, own: dict[str, Flags]) -> Texts:
    """The reasons of every model come before a model's `own`."""
    region, request = chooser.region, chooser.request
    sites, options, (any_option, _) = region.sites, region.options, _by_site(region, flood)
    has_places = np.where(sites.existing, sites.capacity > 0, any_option(options.capacity > 0))
    holds = np.where(sites.existing, sites.places[flood] > 0, any_option(options.places[flood] > 0))
    budget = np.inf if request.money is None else request.money
    first = {
        "excluded": named_candidates(region, "exclude", request.exclude),
        "not in the given plan": ~sites.existing & (request.sites is not None),
        "floor under water": has_places & ~holds,
        "no route": np.bincount(region.walks[flood].site, minlength=len(sites.id)) == 0,
        "no places": ~holds,
        "over budget": ~sites.existing & ~any_option(~(options.cost > budget)),
    }
    return _first_true(first | own, otherwise="not chosen")


def _by_cell(region: RegionArrays, flood: int) -> Callable[[Flags], Flags]:
    """Tells whether any of a cell's walks is marked."""
    return partial(_any, region.walks[flood].cell, len(region.cells.id))


def _by_site(region: RegionArrays, flood: int) -> list[Callable[[Flags], Flags]]:
    """The same for a site's options, and for its walks."""
    groups = region.options.site, region.walks[flood].site
    return [partial(_any, group, len(region.sites.id)) for group in groups]


def _any(group: Ints, groups: int, marked: Flags) -> Flags:
    return np.bincount(group[marked[: len(group)]], minlength=groups) > 0


def _first_true(reasons: dict[str, Flags], *, otherwise: str) -> Texts:
    first: Ints = np.select(list(reasons.values()), list(range(len(reasons))), len(reasons))
    return np.array([*reasons, otherwise], dtype=object)[first]
