"""What a request allows to be built: the pinned sites, and the count or the budget."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from highground.errors import InputError
from highground.solver.arrays import Flags, Floats
from highground.solver.network import Network
from highground.solver.problem import Allowance
from highground.solver.program import Rows
from highground.solver.terms import Infeasible, Request
from highground.wording import amount, counted, listed

MUST_FILL = "With no weight on population risk, every new shelter must be full"

# Costs such as 0.1 do not add up exactly.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Limits:
    """Flags are by option."""

    usable: Flags
    required: Flags
    rows: list[Rows]
    allowance: Allowance | None


def within_budget(cost: Floats, budget: float) -> Rows:
    """Σ_j c_j y_j ≤ B (1d)"""
    return Rows.of(1, (0, np.arange(len(cost)), cost), upper=budget)


def within_count(options: int, count: int, *, exact: bool) -> Rows:
    """Σ_j y_j ≤ N, with equality when θ1 = 0."""
    return Rows.of(1, (0, np.arange(options), 1), lower=count if exact else -np.inf, upper=count)


def read_limits(network: Network, request: Request, *, must_fill: bool) -> Limits:
    usable, required = _pins(network, request)
    if request.budget is not None:
        return _budget_limits(network, usable, required, request.budget, must_fill=must_fill)
    if request.shelters is not None:
        return _count_limits(network, usable, required, int(request.shelters), exact=must_fill)
    if must_fill and request.sites is None:
        raise InputError(f"{MUST_FILL}, and their number fixed. Give shelters or a budget.")
    return Limits(usable, required, [], None)


def named_candidates(network: Network, key: str, ids: Iterable[str]) -> Flags:
    """The sites that a list of ids names."""
    sites, wanted = network.sites, {str(site_id) for site_id in ids}
    unknown = sorted(wanted.difference(sites.id[~sites.existing]))
    if unknown:
        raise InputError(
            f"{key} names {listed(unknown)}, but no candidate in the model has such an id. "
            "Check the id, and that the site was not left out for want of a road."
        )
    named: Flags = np.array([site_id in wanted for site_id in sites.id], dtype=bool)
    return named & ~sites.existing


def _pins(network: Network, request: Request) -> tuple[Flags, Flags]:
    def refuse(sites: Flags, fault: str) -> None:
        if sites.any():
            raise Infeasible(f"{listed(network.sites.id[sites])} cannot be {fault}.")

    required = named_candidates(network, "require", request.require)
    usable = ~named_candidates(network, "exclude", request.exclude)
    refuse(required & ~usable, "both required and excluded")
    if request.sites is not None:
        given = named_candidates(network, "sites", request.sites)
        refuse(given & ~usable, "both in the given plan and excluded")
        refuse(required & ~given, "both required and left out of the given plan")
        usable = required = given
    return usable[network.options.site], required[network.options.site]


def _count_limits(
    network: Network, usable: Flags, required: Flags, count: int, *, exact: bool
) -> Limits:
    needed = _site_ids(network, required)
    if len(needed) > count:
        raise Infeasible(
            f"Requiring {listed(needed)} breaks the limit of {counted(count, 'shelter')}. "
            "Allow more shelters, or require fewer."
        )
    rows = [within_count(len(usable), count, exact=exact)]
    return Limits(usable, required, rows, Allowance(np.ones(len(usable)), count, exact))


def _budget_limits(
    network: Network, usable: Flags, required: Flags, budget: float, *, must_fill: bool
) -> Limits:
    cost = network.options.cost
    if unpriced := _site_ids(network, usable & np.isnan(cost)):
        raise InputError(
            f"region.sites gives no cost for {listed(unpriced)}. A budget needs every cost."
        )
    cost = np.where(usable, cost, 0.0)
    most = budget * (1 + _ROUNDING)
    committed = _least_costs(network, required).sum()
    if committed > most:
        raise Infeasible(
            f"Requiring {listed(_site_ids(network, required))} costs {amount(committed)}, which "
            f"breaks the budget of {amount(budget)}. Raise the budget, or require fewer."
        )
    spent = committed + np.cumsum(np.sort(_least_costs(network, usable & ~required)))
    count = len(_site_ids(network, required)) + int((spent <= most).sum())
    by_count = _count_limits(network, usable, required, count, exact=must_fill)
    if len(np.unique(cost[usable])) <= 1:
        return by_count  # the same plans, and no fraction of a shelter in the relaxation
    allowance = by_count.allowance if must_fill else Allowance(cost, most)
    return Limits(usable, required, [*by_count.rows, within_budget(cost, most)], allowance)


def _least_costs(network: Network, options: Flags) -> Floats:
    """The cost of the cheapest of these options at each site that has one."""
    least: Floats = np.full(len(network.sites.id), np.inf)
    np.minimum.at(least, network.options.site[options], network.options.cost[options])
    return least[np.isfinite(least)]


def _site_ids(network: Network, options: Flags) -> list[str]:
    return list(network.sites.id[np.unique(network.options.site[options])])
