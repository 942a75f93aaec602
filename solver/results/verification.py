"""Checks a finished plan against the request, trusting nothing that the search did."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from highground.errors import HighgroundError

from ..inputs.arrays import Floats, Ints
from ..inputs.region import RegionArrays
from ..inputs.rules import Rule
from ..types import Request
from .outcome import Outcome

_TOLERANCE = 1e-6


def verify(region: RegionArrays, request: Request, rules: Sequence[Rule], outcome: Outcome) -> None:
    sites, options, moves = region.sites, region.options, outcome.moves
    at = options.site[outcome.built]
    added = np.zeros(len(sites.id))
    added[at] = options.places[outcome.flood][outcome.built]
    old = np.where(sites.existing, sites.places[outcome.flood], 0.0)
    seated = np.sum([step.by_site(region) for step in moves.values()], axis=0)
    sent = np.sum([step.by_cell(region) for step in moves.values()], axis=0)
    demand = region.cells.demand[outcome.flood]
    sheltered = moves["new"].people.sum() + moves["existing"].people.sum()
    new_ids = set(sites.id[at[~sites.existing[at]]])
    holds = {
        "the capacity of a new shelter": _within(moves["new"].by_site(region), added),
        "the capacity of an existing shelter": _within(moves["existing"].by_site(region), old),
        "the capacity of a filled shelter": _within(seated, old + added),
        "the demand of a cell": _within(sent + outcome.left, demand)
        and _within(demand, sent + outcome.left),
        "the rule of one design a site": len(set(at)) == len(at),
        "the budget": request.money is None
        or options.cost[outcome.built].sum() <= request.money * (1 + 1e-11),
        "the number of shelters": request.shelters is None or len(at) <= request.shelters,
        "the given plan": request.sites is None or new_ids == set(request.sites),
        "the required sites": new_ids.issuperset(request.require),
        "the excluded sites": new_ids.isdisjoint(request.exclude),
        "the share of the need": _within((request.cover_share or 0) * demand.sum(), sheltered),
        **{str(rule): _rule_holds(region, rule, outcome) for rule in rules},
    }
    _refuse_unless(holds)


def verify_phases(region: RegionArrays, request: Request, phase: Ints, outcome: Outcome) -> None:
    """`phase` is by option, and 0 for one that is not built."""
    holds = {"its own phases": np.array_equal(np.flatnonzero(phase), outcome.built)}
    for number, money in enumerate(accumulate(request.phases or ()), 1):
        spent = region.options.cost[(phase > 0) & (phase <= number)].sum()
        holds[f"the budget of phase {number}"] = spent <= money * (1 + 1e-11)
    _refuse_unless(holds)


def _refuse_unless(holds: dict[str, bool]) -> None:
    for limit in (limit for limit, held in holds.items() if not held):
        raise HighgroundError(
            f"The solver's plan breaks {limit}, so it was thrown away. This is a fault in "
            "Highground, not in your data."
        )


def _within(values: Floats, limits: Floats) -> bool:
    return bool((values <= limits + _TOLERANCE * np.maximum(limits, 1)).all())


def _rule_holds(region: RegionArrays, rule: Rule, outcome: Outcome) -> bool:
    sites, at = region.sites, region.options.site[outcome.built]
    if rule.name == "min_share":
        district = region.districts[outcome.flood].named([rule.district])
        sent = outcome.moves["new"].by_cell(region) + outcome.moves["existing"].by_cell(region)
        need = rule.amount * district.totals(region.cells.demand[outcome.flood])
        return _within(need, district.totals(sent))
    if rule.name == "min_distance_m":
        x, y = sites.x[at[~sites.existing[at]]], sites.y[at[~sites.existing[at]]]
        return not np.triu(np.hypot(x - x[:, None], y - y[:, None]) < rule.amount, k=1).any()
    count = int((sites.district[at] == rule.district).sum())
    return count >= rule.amount if rule.name == "min_shelters" else count <= rule.amount
