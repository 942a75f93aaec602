"""The one shape that Models 1, 2 and 3 share: open some options, and send people to them."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from ..inputs.arrays import NOBODY, Flags, Floats, Ints, Texts, totals, totals_before
from ..inputs.districts import Districts
from .matrix import Rows

# Groups of constraints, by name. A reduction lists those under which it is known to be exact.
BASIC = ("capacity", "demand")
ON_SITES = ("budget", "count", "min_shelters", "max_shelters", "min_distance_m")


@dataclass(frozen=True)
class Pairs:
    """Ways to send people, in order of option, and then best first."""

    cell: Ints
    option: Ints
    cost: Floats  # of one person
    walk_risk: Floats
    most: Floats  # people: the lesser of the cell's demand and the option's capacity

    def __len__(self) -> int:
        return len(self.cell)

    def __getitem__(self, chosen: Flags | Ints) -> "Pairs":
        return Pairs(*(column[chosen] for column in vars(self).values()))


@dataclass(frozen=True)
class Flood:
    """One flood's part of the objective: z = Σ opening · y + Σ cost · x."""

    name: str
    weight: float
    demand: Floats  # by cell
    opening: Floats  # by option
    pairs: Pairs
    need: Floats  # the fewest people to serve, by district
    ceiling: float = np.inf  # on z; under the regret objective, on z less the worst regret


@dataclass(frozen=True)
class Allowance:
    """The count or the budget: Σ price · y ≤ total, or = total."""

    price: Floats
    total: float
    exact: bool = False


class Names(NamedTuple):
    """What rows and variables are called in the model."""

    site: Texts  # by option
    option: Texts
    cell: Ints


class Variables(NamedTuple):
    """The columns that one flood's constraints may use."""

    x: Ints  # by pair
    y: Ints  # by option; -1 if it is not usable
    regret: Ints  # one column, if the worst regret is the objective


@dataclass(frozen=True)
class Problem:
    """Flags and numbers are by option. A reduction clears `usable`, and never renumbers."""

    site: Ints  # in sorted order; at most one option is opened at each
    capacity: Floats
    usable: Flags
    required: Flags  # one option of this site must open
    must_fill: Flags
    floods: tuple[Flood, ...]
    districts: Districts  # those for which a share is asked
    names: Names
    constraints: tuple[Callable[["Problem", Flood, Variables], Rows], ...]  # in each flood
    limits: Rows = field(default_factory=lambda: Rows.stack([]))  # on y, the allowance included
    allowance: Allowance | None = None
    regret: bool = False
    breaks_ties_by_walk: bool = False

    def has_only(self, *known: str) -> bool:
        """Whether each of its constraints is one of these."""
        return {*(each.__name__ for each in self.constraints), *self.limits.name} <= set(known)

    @property
    def certain(self) -> Flags:
        """The options that every plan opens."""
        return self.usable & self.required & ~self.among_designs

    @property
    def among_designs(self) -> Flags:
        """The usable options that share their site with another."""
        return self.usable & (np.bincount(self.site, self.usable)[self.site] > 1)

    def keeping(self, options: Flags) -> Self:
        usable = self.usable & options
        floods = tuple(replace(f, pairs=f.pairs[usable[f.pairs.option]]) for f in self.floods)
        return replace(self, usable=usable, floods=floods)

    def alone(self, flood: Flood) -> Self:
        """The problem if this flood were the only one."""
        others = tuple(each for each in self.constraints if each.__name__ != "regret")
        floods = (replace(flood, weight=1.0, ceiling=np.inf),)
        return replace(self, floods=floods, constraints=others, regret=False)

    def intake(self, pairs: Pairs) -> Floats:
        """The people on each pair if every option took its best, as though it stood alone."""
        wanted = (pairs.cost < 0) | self.must_fill[pairs.option]
        return self.taken_in_order(pairs.option, pairs.most * wanted)

    def taken_in_order(self, option: Ints, offered: Floats) -> Floats:
        """The people that each option takes of those offered, until it is full."""
        room = self.capacity[option] - totals_before(option, offered)
        return np.where(room > NOBODY, np.minimum(room, offered), 0.0)

    def standalone_values(self, flood: Flood) -> Floats:
        """The least that each option can add to a flood's z. Infinite if it cannot be filled."""
        pairs, count = flood.pairs, len(self.site)
        people = self.intake(pairs)
        short = totals(pairs.option, people, count) < self.capacity - NOBODY
        values = flood.opening + totals(pairs.option, people * pairs.cost, count)
        return np.where(self.must_fill & short, np.inf, values)


@dataclass(frozen=True)
class Sending:
    """Who goes where in one flood."""

    pairs: Pairs
    people: Floats


@dataclass(frozen=True)
class Solution:
    """The open options, and the best sending to them in each flood."""

    opened: Flags
    sendings: tuple[Sending, ...]
    by_flood: Floats  # z
    objective: float

    @classmethod
    def of(cls, problem: Problem, opened: Flags, sendings: list[Sending]) -> Self:
        by_flood = np.array(
            [
                flood.opening[opened].sum() + (sending.pairs.cost * sending.people).sum()
                for flood, sending in zip(problem.floods, sendings, strict=True)
            ]
        )
        if problem.regret:
            objective = (by_flood - [flood.ceiling for flood in problem.floods]).max()
        else:
            objective = (by_flood * [flood.weight for flood in problem.floods]).sum()
        return cls(opened, tuple(sendings), by_flood, float(objective))

    def people(self, flood: int) -> Floats:
        """The people at each option."""
        sending = self.sendings[flood]
        return totals(sending.pairs.option, sending.people, len(self.opened))
