"""The one shape that Models 1, 2 and 3 share: open some options, and send people to them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np

from ..inputs.arrays import (
    NOBODY,
    Flags,
    Floats,
    Ints,
    Texts,
    totals,
    totals_before,
)
from ..inputs.rules import Shares
from .matrix import Rows

_is_reducing = ContextVar("is_reducing", default=False)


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
    """One flood's part of the objective: z = offset + Σ opening · y + Σ cost · x."""

    name: str
    weight: float
    demand: Floats  # by cell
    capacity: Floats  # by option
    opening: Floats  # by option
    pairs: Pairs
    shares: Shares
    ceiling: float = np.inf  # on z; under the regret objective, on z less the worst regret
    offset: float = 0.0
    # By cell: what one more person would gain in the shelters that every plan has. With further
    # shelters it can only rise, so an option adds no more than it gains at these multipliers.
    multipliers: Floats | None = None

    @property
    def least_multipliers(self) -> Floats:
        return np.zeros(len(self.demand)) if self.multipliers is None else self.multipliers

    def taken_in_order(self, option: Ints, offered: Floats) -> Floats:
        """The people that each option takes of those offered, until it is full."""
        room = self.capacity[option] - totals_before(option, offered)
        return np.where(room > NOBODY, np.minimum(room, offered), 0.0)


@dataclass(frozen=True)
class Budget:
    """The knapsack row, of money or of a count: Σ price · y ≤ total, or = total."""

    price: Floats
    total: float
    exact: bool = False

    @property
    def is_count(self) -> bool:
        return self.exact or (self.total % 1 == 0 and set(np.unique(self.price)) <= {0, 1})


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
    usable: Flags
    required: Flags  # one option of this site must open
    must_fill: Flags
    floods: tuple[Flood, ...]
    names: Names
    constraints: tuple[Callable[["Problem", Flood, Variables], Rows], ...]  # in each flood
    limits: Rows = field(default_factory=lambda: Rows.stack([]))  # on y, the budget included
    budget: Budget | None = None
    regret: bool = False
    breaks_ties_by_walk: bool = False
    has_fine_costs: bool = False  # they may differ by many orders of magnitude
    is_pooled: bool = False  # the designs of a site share their pairs. Only for SCIP's model.

    def has_only(self, *known: str) -> bool:
        return {*(each.__name__ for each in self.constraints), *self.limits.name} <= set(known)

    @property
    def has_shares(self) -> bool:
        return any(flood.shares.are_asked for flood in self.floods)

    @property
    def has_many_ties(self) -> bool:
        """Whether the pairs have no more costs than cells, as when the walk does not count."""
        pairs = [flood.pairs for flood in self.floods]
        return all(len(np.unique(each.cost)) <= len(np.unique(each.cell)) for each in pairs)

    @property
    def pair_count(self) -> int:
        return sum(len(flood.pairs) for flood in self.floods)

    @property
    def certain(self) -> Flags:
        """The options that every plan opens."""
        return self.usable & self.required & ~self.among_designs

    @property
    def among_designs(self) -> Flags:
        """The usable options that share their site with another."""
        return self.usable & (np.bincount(self.site, self.usable)[self.site] > 1)

    @property
    def holder(self) -> Ints:
        """The option that holds each one's pairs: itself, or if pooled the first at its site."""
        holder = np.arange(len(self.site))
        if self.is_pooled:
            usable = np.flatnonzero(self.usable)
            holder[usable] = usable[np.searchsorted(self.site[usable], self.site[usable])]
        return holder

    def best_at_each_site(self, values: Floats) -> Flags:
        """The usable option of the least value at each site that has one."""
        order = np.lexsort((values, self.site))
        order = order[self.usable[order]]
        best = np.zeros(len(self.site), dtype=bool)
        best[order[np.diff(self.site[order], prepend=-1) > 0]] = True
        return best

    @staticmethod
    @contextmanager
    def reducing() -> Iterator[None]:
        """For guard.py, which has checked that a reduction is exact."""
        token = _is_reducing.set(True)
        try:
            yield
        finally:
            _is_reducing.reset(token)

    def reduced(self, options: Flags | None = None, **changes: Any) -> Self:
        """A smaller problem with the same optimum. Only a guarded reduction may claim that."""
        if not _is_reducing.get():
            raise RuntimeError("declare this function with @reduction(exact_under=...)")
        smaller = replace(self, **changes)
        return smaller if options is None else smaller.among(options)

    def among(self, options: Flags) -> Self:
        """Another question: the best plan among only these options."""
        usable = self.usable & options
        floods = tuple(replace(f, pairs=f.pairs[usable[f.pairs.option]]) for f in self.floods)
        return replace(self, usable=usable, floods=floods)

    def alone(self, flood: Flood) -> Self:
        """The problem if this flood were the only one."""
        others = tuple(each for each in self.constraints if each.__name__ != "regret")
        floods = (replace(flood, weight=1.0, ceiling=np.inf),)
        return replace(self, floods=floods, constraints=others, regret=False)

    def intake(self, flood: Flood) -> Floats:
        """The people on each pair if every option took its best, as though it stood alone."""
        pairs = flood.pairs
        wanted = (pairs.cost < 0) | self.must_fill[pairs.option]
        return flood.taken_in_order(pairs.option, pairs.most * wanted)

    def priced_intake(self, flood: Flood, price: Floats) -> tuple[Ints, Floats]:
        """The pairs that each option would use alone at a price by cell, and the people on them."""
        pairs = flood.pairs
        cost = pairs.cost + price[pairs.cell]
        order = np.flatnonzero((cost < 0) | self.must_fill[pairs.option])
        # One key sorts by option and then by cost, several times faster than two.
        span = 2 * np.abs(cost).max(initial=0) + 1
        order = order[np.argsort(pairs.option[order] * span + cost[order], kind="stable")]
        people = flood.taken_in_order(pairs.option[order], pairs.most[order])
        return order[people > 0], people[people > 0]

    def priced_values(self, flood: Flood, price: Floats) -> Floats:
        """What each option alone adds to a flood's z, if it pays a price by cell for its people."""
        used, people = self.priced_intake(flood, price)
        cost = flood.pairs.cost[used] + price[flood.pairs.cell[used]]
        return flood.opening + totals(flood.pairs.option[used], people * cost, len(self.site))

    def standalone_values(self, flood: Flood) -> Floats:
        """The least that each option can add to a flood's z. Infinite if it cannot be filled."""
        if flood.multipliers is not None and not flood.shares.are_asked:
            return self.priced_values(flood, flood.multipliers)
        pairs, count = flood.pairs, len(self.site)
        people = self.intake(flood)
        short = totals(pairs.option, people, count) < flood.capacity - NOBODY
        values = flood.opening + totals(pairs.option, people * pairs.cost, count)
        return np.where(self.must_fill & short, np.inf, values)


@dataclass(frozen=True)
class Sending:
    pairs: Pairs
    people: Floats

    def by_cell(self, cells: int) -> Floats:
        return totals(self.pairs.cell, self.people, cells)


@dataclass(frozen=True)
class Solution:
    """The open options, and the best sending to them in each flood."""

    opened: Flags
    sendings: tuple[Sending, ...]
    by_flood: Floats  # z
    objective: float
    size: float  # of the numbers that the objective comes from, for its rounding error

    @classmethod
    def of(cls, problem: Problem, opened: Flags, sendings: list[Sending]) -> Self:
        sent = zip(problem.floods, sendings, strict=True)
        by_flood = np.array(
            [f.opening[opened].sum() + (s.pairs.cost * s.people).sum() for f, s in sent]
        )
        by_flood += [flood.offset for flood in problem.floods]
        if problem.regret:
            objective = (by_flood - [flood.ceiling for flood in problem.floods]).max()
        else:
            objective = (by_flood * [flood.weight for flood in problem.floods]).sum()
        size = np.abs(by_flood).max() if problem.regret else abs(objective)
        return cls(opened, tuple(sendings), by_flood, float(objective), float(size))

    def people(self, flood: int) -> Floats:
        sending = self.sendings[flood]
        return totals(sending.pairs.option, sending.people, len(self.opened))
