"""The lives model as a Problem: new and existing shelters together, for the most deaths avoided."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from highground.errors import InputError

from ..inputs.arrays import Floats, Ints
from ..inputs.exposure import Exposure
from ..inputs.region import RegionArrays, Walks
from ..inputs.rules import Rule
from ..types import Lives
from .limits import Limits
from .new_shelters import Terms, building_problem
from .problem import Problem
from .useful_pairs import with_useful_pairs

# The solver tells apart gains that differ by 13 digits. Mortality and the walk need some of them.
_MOST_DIGITS = 10


def gains(mortality: Floats, walks: Walks, lives: Lives) -> Floats:
    """g = h max(0, 1 - λ t) (1 - ε s): the deaths avoided by sending one person on each walk."""
    arriving: Floats = (1 - lives.walk_loss_per_hour * walks.hours).clip(min=0)
    return mortality[walks.cell] * arriving * (1 - lives.early_loss * walks.early)


def lives_problem(
    region: RegionArrays, lives: Lives, limits: Limits, rules: Sequence[Rule] = ()
) -> Problem:
    """Minimise z = -Σ_ij g_ij (v_i / mean v)^e x_ij."""
    weighted = exposure_of(region).mortality * _equity_weights(region, lives.equity)
    by_walk = [gains(h, walks, lives) for h, walks in zip(weighted, region.walks, strict=True)]
    problem = _all_shelters_problem(region, by_walk, limits, rules)
    return replace(problem, breaks_ties_by_walk=lives.walk_loss_per_hour == 0)


def head_count_problem(region: RegionArrays, limits: Limits, rules: Sequence[Rule]) -> Problem:
    """The same, with z = -Σ_ij x_ij: everyone who has a place counts alike."""
    by_walk = [np.ones(len(walks.cell)) for walks in region.walks]
    return _all_shelters_problem(region, by_walk, limits, rules)


def _all_shelters_problem(
    region: RegionArrays, gains_by_walk: list[Floats], limits: Limits, rules: Sequence[Rule]
) -> Problem:
    free, walks = np.zeros(len(region.options.site)), zip(gains_by_walk, region.walks, strict=True)
    terms = [Terms(-gain, each.hours, free, counts_old=True) for gain, each in walks]
    problem = building_problem(region, limits, rules, terms)
    return with_useful_pairs(replace(problem, has_fine_costs=True))


def site_of_options(region: RegionArrays) -> Ints:
    return np.concatenate([region.options.site, np.flatnonzero(region.sites.existing)])


def exposure_of(region: RegionArrays) -> Exposure:
    assert region.cells.exposure is not None, "the region was not read for the lives model"
    return region.cells.exposure


def _equity_weights(region: RegionArrays, equity: float) -> Floats:
    """(v / mean v)^e, with one mean over the need of all floods."""
    exposure = exposure_of(region)
    weights, in_need = np.ones_like(exposure.need), exposure.need > 0
    if equity == 0 or not in_need.any():
        return weights
    for _, cell in np.argwhere(in_need & ~(exposure.vulnerability > 0)):
        raise InputError(
            "equity needs a vulnerability above 0 in region.cells, which gives none for cell "
            f"{region.cells.id[cell]}. Give one, or set equity to 0."
        )
    vulnerability = exposure.vulnerability[in_need]
    relative = vulnerability / np.average(vulnerability, weights=exposure.need[in_need])
    if equity * np.log10(relative.max() / relative.min()) > _MOST_DIGITS:
        raise InputError(
            f"an equity of {equity:g} counts some people over 10^{_MOST_DIGITS} times as much as "
            "others, who could then not be counted at all. Lower it."
        )
    weights[in_need] = relative**equity
    return weights
