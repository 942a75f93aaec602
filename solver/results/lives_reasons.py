"""The reasons of a lives plan, for cells and for sites. The first true reason wins."""

import numpy as np

from ..formulation.guard import BASIC, ON_SITES
from ..formulation.limits import named_candidates
from ..formulation.lives import exposure_of, gains
from ..inputs.arrays import NOBODY, Flags, Texts
from ..search.choice import Choice, Chooser
from ..search.idle_shelters import values_beside
from .outcome import Outcome
from .reasons import first_true, is_flooded, with_route_reasons

_ROUNDING = 1e-12


def why_unserved(chooser: Chooser, outcome: Outcome) -> Texts:
    """A reason for every cell; it is true of those with people left."""
    region, request, flood = chooser.region, chooser.request, outcome.flood
    walks, mortality = region.walks[flood], exposure_of(region).mortality[flood]

    def any_walk(such: Flags) -> Flags:
        return np.bincount(walks.cell[such], minlength=len(mortality)) > 0

    holds = outcome.places > 0
    has_room = np.where(outcome.is_open, outcome.spare > 0, holds)
    gains_nothing = ~any_walk(gains(mortality, walks, request.lives) > 0) & (not request.fill)
    reasons = first_true(
        {
            "too little risk": (mortality == 0) & (not request.fill),
            # The best plan leaves no room beside someone who would gain by it.
            "walk too long": gains_nothing | any_walk(has_room[walks.site]),
            "full": any_walk(holds[walks.site]),
            "shelters in range flooded": any_walk(is_flooded(region, outcome)[walks.site]),
        },
        otherwise="no shelter open in range",
    )
    return with_route_reasons(region, flood, reasons)


def why_unused(chooser: Chooser, choice: Choice, outcome: Outcome) -> Texts:
    """A reason for every site; it is true of those that are not open."""
    region, request, flood = chooser.region, chooser.request, outcome.flood
    sites, options, walks = region.sites, region.options, region.walks[flood]
    mortality = exposure_of(region).mortality[flood]
    in_need = region.cells.demand[flood][walks.cell] > NOBODY

    def any_option(such: Flags) -> Flags:
        return np.bincount(options.site[such], minlength=len(sites.id)) > 0

    def any_walk(such: Flags) -> Flags:
        return np.bincount(walks.site[such], minlength=len(sites.id)) > 0

    has_places = np.where(sites.existing, sites.capacity > 0, any_option(options.capacity > 0))
    holds = np.where(sites.existing, sites.places[flood] > 0, any_option(options.places[flood] > 0))
    budget = np.inf if request.money is None else request.money
    return first_true(
        {
            "excluded": named_candidates(region, "exclude", request.exclude),
            "not in the given plan": ~sites.existing & (request.sites is not None),
            "floor under water": has_places & ~holds,
            "no route": np.bincount(walks.site, minlength=len(sites.id)) == 0,
            "no places": ~holds,
            "over budget": ~sites.existing & ~any_option(~(options.cost > budget)),
            "too few people": ~any_walk(in_need),
            "too little risk": ~any_walk(in_need & (mortality[walks.cell] > 0)),
            "walk too long": ~any_walk(in_need & (gains(mortality, walks, request.lives) > 0)),
            "only shortens walks": any_option(choice.dropped(len(options.site))),
            "not needed": sites.existing
            | ~any_option(_may_add(choice, flood)[: len(options.site)]),
        },
        otherwise="not chosen",
    )


def _may_add(choice: Choice, index: int) -> Flags:
    """The options that might add something to the plan in one flood."""
    problem, solution = choice.problem, choice.solution
    flood = problem.floods[index]
    if not problem.has_only(*BASIC, *ON_SITES, "regret"):  # the duals used here know of no other
        return problem.usable
    values = values_beside(problem, flood, solution.opened, solution.sendings[index])
    return values < _ROUNDING * float(flood.pairs.cost.min(initial=0))
