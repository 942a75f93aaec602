"""The rules of fair shares, each for one district, and the constraints they become."""

import difflib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from highground.errors import InputError
from highground.solver.arrays import Floats, Ints, totals
from highground.solver.network import Network
from highground.solver.program import Rows
from highground.solver.terms import Rules
from highground.wording import amount, counted, listed

RuleName = Literal["min_shelters", "max_shelters", "min_share", "min_distance_m"]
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
        }
        return f"{self.name} ({meaning[self.name]})"


@dataclass(frozen=True)
class Shares:
    district: Ints  # by cell; -1 where no share is asked
    need: Floats  # people, by flood and district


def read_rules(network: Network, rules: Rules) -> list[Rule]:
    found = [
        Rule(name, float(value), district)
        for name in _BY_DISTRICT
        for district, value in _by_district(network, name, getattr(rules, name)).items()
        if value or name == "max_shelters"
    ]
    if rules.min_distance_m:
        sites = network.sites
        unplaced = sites.id[~sites.existing & np.isnan(sites.x + sites.y)]
        if len(unplaced):
            raise InputError(
                f"min_distance_m needs x and y in region.sites, which lacks them for "
                f"{listed(unplaced)}. Give both, in metres."
            )
        found.append(Rule("min_distance_m", float(rules.min_distance_m)))
    return found


def _by_district(
    network: Network, name: RuleName, rule: float | Mapping[str, float] | None
) -> dict[str, float]:
    if rule is None:
        return {}
    frame, labels = ("cells", network.cells) if name == "min_share" else ("sites", network.sites)
    if len(labels.district) and not any(label is not None for label in labels.district):
        raise InputError(f"{name} needs districts, and region.{frame} names none. Add them.")
    known = sorted({*network.cells.district, *network.sites.district} - {None})
    if not isinstance(rule, Mapping):
        return dict.fromkeys(known, rule)
    asked = {str(district): value for district, value in rule.items()}
    for unknown in sorted(asked.keys() - known):
        nearest = difflib.get_close_matches(unknown, known, n=1)
        mend = f"Did you mean {nearest[0]!r}?" if nearest else f"There are {listed(known)}."
        raise InputError(f"{name} names the district {unknown!r}, which is unknown. {mend}")
    return dict(sorted(asked.items()))


def rows_of(network: Network, rules: Sequence[Rule]) -> list[Rows]:
    """The rules that bear on y alone."""
    return [
        least_distance(network, rule.amount)
        if rule.name == "min_distance_m"
        else shelters_in_district(network, rule)
        for rule in rules
        if rule.name != "min_share"
    ]


def shelters_in_district(network: Network, rule: Rule) -> Rows:
    """L_k ≤ Σ_(j in k) y_j ≤ U_k"""
    term = 0, np.flatnonzero(network.sites.district[network.options.site] == rule.district), 1
    if rule.name == "min_shelters":
        return Rows.of(1, term, lower=rule.amount)
    return Rows.of(1, term, upper=rule.amount)


def least_distance(network: Network, distance_m: float) -> Rows:
    """Σ_(j in K) y_j ≤ 1, for groups K of candidates that all lie too near one another."""
    sites, site = network.sites, network.options.site
    candidates = np.flatnonzero(~sites.existing)
    x, y = sites.x[candidates], sites.y[candidates]
    near = [
        set(candidates[np.hypot(x - x[j], y - y[j]) < distance_m].tolist()) - {j}
        for j in candidates.tolist()
    ]
    starts = np.searchsorted(site, np.arange(len(sites.id) + 1))
    groups = [
        np.concatenate([np.arange(starts[j], starts[j + 1]) for j in group])
        for group in _cover_with_cliques(near)
    ]
    return Rows.stack([Rows.of(1, (0, options, 1), upper=1) for options in groups])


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


def shares_of(network: Network, rules: Sequence[Rule]) -> Shares:
    asked = [rule for rule in rules if rule.name == "min_share"]
    district = np.full(len(network.cells.id), -1)
    for index, rule in enumerate(asked):
        district[network.cells.district == rule.district] = index
    inside = district >= 0
    demand = [totals(district[inside], row[inside], len(asked)) for row in network.cells.demand]
    return Shares(district, np.array(demand) * [rule.amount for rule in asked])


def smallest_conflict(rules: list[Rule], can_hold: Callable[[list[Rule]], bool]) -> list[Rule]:
    """Rules that cannot all hold, none of which can be spared (Junker's QuickXplain)."""

    def narrow(kept: list[Rule], suspects: list[Rule], *, kept_has_grown: bool) -> list[Rule]:
        if kept_has_grown and not can_hold(kept):
            return []
        if len(suspects) <= 1:
            return suspects
        first, second = suspects[: len(suspects) // 2], suspects[len(suspects) // 2 :]
        of_second = narrow(kept + first, second, kept_has_grown=True)
        return narrow(kept + of_second, first, kept_has_grown=bool(of_second)) + of_second

    return narrow([], rules, kept_has_grown=True)
