"""What a request allows to be built: the sites that it names, and the count or the budget."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from highground.errors import InputError
from highground.wording import amount, counted, listed

from ..inputs.arrays import Flags, Floats
from ..inputs.columns import Columns
from ..inputs.region import RegionArrays
from ..types import Infeasible, Request
from . import constraints
from .matrix import Rows
from .problem import Budget

MUST_FILL = "With no weight on population risk, every new shelter must be full"

# Costs such as 0.1 do not add up exactly.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Limits:
    usable: Flags
    required: Flags
    rows: list[Rows]
    budget: Budget | None
    as_asked: list[Rows] | None = None  # if `rows` allow the same plans in a tighter form


def read_limits(region: RegionArrays, request: Request, *, must_fill: bool) -> Limits:
    def refuse(sites: Flags, fault: str) -> None:
        if sites.any():
            raise Infeasible(f"{listed(region.sites.id[sites])} cannot be {fault}.")

    required = named_candidates(region, "require", request.require)
    usable = ~named_candidates(region, "exclude", request.exclude)
    refuse(required & ~usable, "both required and excluded")
    if request.sites is not None:
        given = named_candidates(region, "sites", request.sites)
        refuse(given & ~usable, "both in the given plan and excluded")
        refuse(required & ~given, "both required and left out of the given plan")
        usable = required = given
    usable, required = usable[region.options.site], required[region.options.site]
    if must_fill:  # else a shelter under water would count as full, and at no risk to any walk
        usable = usable & (required | ~region.options.always_floods)
    if request.money is not None:
        return _budget_limits(region, usable, required, request.money, must_fill=must_fill)
    if request.shelters is not None:
        return _count_limits(region, usable, required, request.shelters, exact=must_fill)
    if must_fill and request.sites is None:
        raise InputError(f"{MUST_FILL}, and their number fixed. Give shelters or a budget.")
    return Limits(usable, required, [], None)


def exactly(region: RegionArrays, built: pd.DataFrame) -> Limits:
    """The limits of a plan that builds these rows of kind, site_id and design, and no more."""
    if not isinstance(built, pd.DataFrame) or (len(built) and "site_id" not in built):
        raise InputError("each plan to judge must be a DataFrame of kind, site_id and design.")
    sites, options, rows = region.sites, region.options, Columns("built", built)
    names = zip(sites.kind[options.site], sites.id[options.site], options.design, strict=True)
    position = {name: at for at, name in enumerate(names)}
    opened = np.zeros(len(options.site), dtype=bool)
    for kind, site_id, design in zip(*map(rows.texts, ("kind", "site_id", "design")), strict=True):
        name = (kind or "candidate", site_id, design)
        if name not in position:
            how = "with no design" if design is None else f"to the design {design}"
            raise InputError(
                f"a plan to judge builds the {name[0]} site {site_id} {how}, which the region does "
                "not offer. Give only what the plan builds, on this region's sites and designs."
            )
        opened[position[name]] = True
    if twice := _site_ids(region, opened & (np.bincount(options.site, opened)[options.site] > 1)):
        raise InputError(f"a plan to judge builds {listed(twice)} to several designs. Keep one.")
    return only(opened)


def only(opened: Flags) -> Limits:
    """The limits of a plan that opens these options, and no more."""
    return Limits(opened, opened, [], None)


def named_candidates(region: RegionArrays, key: str, ids: Iterable[str]) -> Flags:
    sites, wanted = region.sites, set(ids)
    if unknown := sorted(wanted.difference(sites.id[~sites.existing])):
        raise InputError(
            f"{key} names {listed(unknown)}, but no candidate in the model has such an id. "
            "Check the id, and that the site was not left out because no road is near it."
        )
    named: Flags = np.array([site_id in wanted for site_id in sites.id], dtype=bool)
    return named & ~sites.existing


def refuse_unpriced(region: RegionArrays, usable: Flags, limit: str) -> None:
    if unpriced := _site_ids(region, usable & np.isnan(region.options.cost)):
        raise InputError(
            f"region.sites gives no cost for {listed(unpriced)}. {limit} needs every cost."
        )


def _count_limits(
    region: RegionArrays, usable: Flags, required: Flags, count: int, *, exact: bool
) -> Limits:
    needed = _site_ids(region, required)
    if len(needed) > count:
        raise Infeasible(
            f"Requiring {listed(needed)} breaks the limit of {counted(count, 'shelter')}. "
            "Allow more shelters, or require fewer."
        )
    rows = [constraints.count(len(usable), count, exact=exact)]
    return Limits(usable, required, rows, Budget(np.ones(len(usable)), count, exact))


def _budget_limits(
    region: RegionArrays, usable: Flags, required: Flags, budget: float, *, must_fill: bool
) -> Limits:
    refuse_unpriced(region, usable, "A budget")
    cost = np.where(usable, region.options.cost, 0.0)
    most = budget * (1 + _ROUNDING)
    committed = _least_costs(region, required).sum()
    if committed > most:
        raise Infeasible(
            f"Requiring {listed(_site_ids(region, required))} costs {amount(committed)}, which "
            f"breaks the budget of {amount(budget)}. Raise the budget, or require fewer."
        )
    spent = committed + np.cumsum(np.sort(_least_costs(region, usable & ~required)))
    count = len(_site_ids(region, required)) + int((spent <= most).sum())
    by_count = _count_limits(region, usable, required, count, exact=must_fill)
    both = [*by_count.rows, constraints.budget(cost, most)]
    as_asked = [*(by_count.rows if must_fill else ()), constraints.budget(cost, budget)]
    if len(np.unique(cost[usable])) <= 1:  # a count leaves no fraction of a shelter to buy
        return replace(by_count, as_asked=as_asked)
    row = by_count.budget if must_fill else Budget(cost, most)
    return Limits(usable, required, both, row, as_asked)


def _least_costs(region: RegionArrays, options: Flags) -> Floats:
    """The cost of the cheapest of these options at each site that has one."""
    least: Floats = np.full(len(region.sites.id), np.inf)
    np.minimum.at(least, region.options.site[options], region.options.cost[options])
    return least[np.isfinite(least)]


def _site_ids(region: RegionArrays, options: Flags) -> list[str]:
    return list(region.sites.id[np.unique(region.options.site[options])])
