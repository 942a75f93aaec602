from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from highground.errors import InputError
from highground.wording import amount, counted, did_you_mean, listed

from ..types import Rules
from .arrays import NOBODY, Flags, Floats, Ints
from .districts import Districts
from .region import RegionArrays

RuleName = Literal["min_shelters", "max_shelters", "min_share", "min_distance_m", "cover_share"]
_BY_DISTRICT: tuple[RuleName, ...] = ("min_shelters", "max_shelters", "min_share")


@dataclass(frozen=True)
class Rule:
    name: RuleName
    amount: float
    district: str = ""

    def __str__(self) -> str:
        shelters = f"{counted(self.amount, 'shelter')} in {self.district}"
        meaning = {
            "min_shelters": f"at least {shelters}",
            "max_shelters": f"at most {shelters}",
            "min_share": f"{amount(100 * self.amount)}% of the demand of {self.district} served",
            "min_distance_m": f"{amount(self.amount)} m between new shelters",
            "cover_share": f"{amount(100 * self.amount)}% of the need sheltered",
        }
        return f"{self.name} ({meaning[self.name]})"


@dataclass(frozen=True)
class Shares:
    """The fewest people to serve in one flood."""

    districts: Districts  # those for which a share is asked
    need: Floats  # by district
    in_all: float = 0.0

    @property
    def are_asked(self) -> bool:
        return bool(self.in_all > 0 or self.need.any())

    def may_need(self, cells: Ints) -> Flags:
        """Which of some cells count towards a share."""
        return self.districts.hold(cells) | (self.in_all > 0)

    def are_met(self, sent: Floats) -> bool:
        by_district = self.districts.totals(sent) >= self.need - NOBODY
        return bool(by_district.all() and sent.sum() >= self.in_all - NOBODY)


def read_rules(region: RegionArrays, rules: Rules) -> list[Rule]:
    found = [
        Rule(name, float(value), district)
        for name in _BY_DISTRICT
        for district, value in _by_district(region, name, getattr(rules, name)).items()
        if value or name == "max_shelters"
    ]
    if rules.min_distance_m:
        sites = region.sites
        unplaced = sites.id[~sites.existing & np.isnan(sites.x + sites.y)]
        if len(unplaced):
            raise InputError(
                f"min_distance_m needs x and y in region.sites, which lacks them for "
                f"{listed(unplaced)}. Give both, in metres."
            )
        found.append(Rule("min_distance_m", float(rules.min_distance_m)))
    return found


def _by_district(
    region: RegionArrays, name: RuleName, rule: float | Mapping[str, float] | None
) -> dict[str, float]:
    if rule is None:
        return {}
    of_cells, of_sites = set(region.districts[0].names), set(region.sites.district) - {None}
    frame, rows, named = "sites", region.sites.id, of_sites
    if name == "min_share":
        frame, rows, named = "cells", region.cells.id.astype(object), of_cells
    if len(rows) and not named:
        raise InputError(f"{name} needs districts, and region.{frame} names none. Add them.")
    known = sorted(of_cells | of_sites)
    if not isinstance(rule, Mapping):
        return dict.fromkeys(known, rule)
    for unknown in sorted(rule.keys() - known):
        fix = did_you_mean(unknown, known) or f"There are {listed(known)}."
        raise InputError(f"{name} names the district {unknown!r}, which is unknown. {fix}")
    return dict(sorted(rule.items()))


def shares_of(region: RegionArrays, rules: Sequence[Rule], flood: int) -> Shares:
    asked = [rule for rule in rules if rule.name == "min_share"]
    districts = region.districts[flood].named([rule.district for rule in asked])
    demand = region.cells.demand[flood]
    of_all = max((rule.amount for rule in rules if rule.name == "cover_share"), default=0.0)
    need = districts.totals(demand) * [rule.amount for rule in asked]
    return Shares(districts, need, float(of_all * demand.sum()))


def groups_too_near(region: RegionArrays, distance_m: float) -> list[Ints]:
    """Groups of options, such that any two candidates too near each other share one."""
    sites = region.sites
    candidates = np.flatnonzero(~sites.existing)
    x, y = sites.x[candidates], sites.y[candidates]
    near = [
        set(candidates[np.hypot(x - x[j], y - y[j]) < distance_m].tolist()) - {j}
        for j in candidates.tolist()
    ]
    starts = np.searchsorted(region.options.site, np.arange(len(sites.id) + 1))
    return [
        np.concatenate([np.arange(starts[j], starts[j + 1]) for j in group])
        for group in _cover_with_cliques(near)
    ]


def _cover_with_cliques(near: list[set[int]]) -> list[list[int]]:
    """Groups of mutual neighbours, such that any two neighbours share one."""
    uncovered = [set(neighbours) for neighbours in near]
    groups = []
    for first, waiting in enumerate(uncovered):
        while waiting:
            group, eligible = [first], set(near[first])
            while eligible:
                group.append(min(eligible & waiting or eligible))
                eligible &= near[group[-1]]
            for member in group:
                uncovered[member].difference_update(group)
            groups.append(sorted(group))
    return groups
