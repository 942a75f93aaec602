"""Every constraint, as a function. Its name is also its name in SCIP and in the docs.

y_j is 1 if option j opens, and x_ij is the number of people sent from cell i to it: the paper's
share x_ij times the demand p_i.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import wraps
from typing import ParamSpec

import numpy as np

from ..inputs.arrays import Flags, Floats, Ints, matches, totals
from ..inputs.region import RegionArrays
from ..inputs.rules import Rule, groups_too_near
from .matrix import Rows
from .problem import Flood, Names, Problem, Variables

_P = ParamSpec("_P")


def constraint(build: Callable[_P, Rows]) -> Callable[_P, Rows]:
    """Name the rows after the function that builds them."""

    @wraps(build)
    def named(*args: _P.args, **kwargs: _P.kwargs) -> Rows:
        rows = build(*args, **kwargs)
        return replace(rows, name=np.full(len(rows), build.__name__, dtype=object))

    return named


# In each flood. A Problem lists those that it has.


@constraint
def capacity(problem: Problem, flood: Flood, v: Variables) -> Rows:
    """Σ_i x_ij ≤ q_j y_j (1b, 6b), with equality for a shelter that must be full."""
    usable, holder = problem.usable, problem.holder
    holds = usable & (holder == np.arange(len(usable)))
    row = np.cumsum(holds) - 1
    return Rows.of(
        problem.names.option[holds],
        (row[flood.pairs.option], v.x, 1),
        (row[holder[usable]], v.y[usable], -flood.capacity[usable]),
        lower=np.where(problem.must_fill[holds], 0, -np.inf),
        upper=0,
    )


@constraint
def demand(problem: Problem, flood: Flood, v: Variables) -> Rows:
    """Σ_j x_ij ≤ p_i (1c, 6c), for each cell whose pairs could together take more."""
    cells, cell = np.unique(flood.pairs.cell, return_inverse=True)
    contested = totals(cell, flood.pairs.most, len(cells)) > flood.demand[cells]
    row, counts = np.cumsum(contested) - 1, contested[cell]
    return Rows.of(
        problem.names.cell[cells[contested]],
        (row[cell[counts]], v.x[counts], 1),
        upper=flood.demand[cells[contested]],
    )


@constraint
def min_share(problem: Problem, flood: Flood, v: Variables) -> Rows:
    """Σ_i a_ik Σ_j x_ij ≥ s_k Σ_i a_ik p_i, for each district k. a_ik is its share of cell i."""
    districts = flood.shares.districts
    pair, entry = matches(flood.pairs.cell, districts.cell)
    terms = districts.district[entry], v.x[pair], districts.share[entry]
    return Rows.of(districts.names, terms, lower=flood.shares.need)


@constraint
def cover_share(problem: Problem, flood: Flood, v: Variables) -> Rows:
    """Σ_ij x_ij ≥ s Σ_i p_i"""
    return Rows.of([""], (0, v.x, 1), lower=flood.shares.in_all)


@constraint
def regret(problem: Problem, flood: Flood, v: Variables) -> Rows:
    """z_f - R ≤ z*_f, where R is the worst regret and z*_f the best for flood f alone."""
    z = (0, v.y, flood.opening), (0, v.x, flood.pairs.cost)
    return Rows.of([""], *z, (0, v.regret, -1), upper=flood.ceiling - flood.offset)


# Every model has these. Add your own here: see docs/architecture.md.
IN_EACH_FLOOD = [capacity, demand]


# On y alone, with a column for each option. These are a Problem's `limits`.


@constraint
def budget(cost: Floats, most: float) -> Rows:
    """Σ_j c_j y_j ≤ B (1d)"""
    return Rows.of([""], (0, np.arange(len(cost)), cost), upper=most)


@constraint
def count(options: int, most: int, *, exact: bool) -> Rows:
    """Σ_j y_j ≤ N, with equality when θ1 = 0."""
    return Rows.of([""], (0, np.arange(options), 1), lower=most if exact else -np.inf, upper=most)


@constraint
def min_shelters(region: RegionArrays, rule: Rule) -> Rows:
    """Σ_(j in k) y_j ≥ L_k, for district k."""
    return Rows.of([rule.district], (0, region.options_in(rule.district), 1), lower=rule.amount)


@constraint
def max_shelters(region: RegionArrays, rule: Rule) -> Rows:
    """Σ_(j in k) y_j ≤ U_k, for district k."""
    return Rows.of([rule.district], (0, region.options_in(rule.district), 1), upper=rule.amount)


@constraint
def min_distance_m(region: RegionArrays, rule: Rule) -> Rows:
    """Σ_(j in K) y_j ≤ 1, for groups K of candidates that all lie too near one another."""
    groups = groups_too_near(region, rule.amount)
    return Rows.stack([Rows.of([k], (0, group, 1), upper=1) for k, group in enumerate(groups, 1)])


@constraint
def nested(names: Names, earlier: Ints, later: Ints) -> Rows:
    """y_jt ≤ y_j(t+1): what stands in one phase stands in the next."""
    row = np.arange(len(earlier))
    return Rows.of(names.option[earlier], (row, earlier, 1), (row, later, -1), upper=0)


# The rest are added by `formulate`: the first to every model, and the others to help the search.


@constraint
def one_design(problem: Problem, y: Ints) -> Rows:
    """Σ_d y_jd ≤ 1, with equality at a site that is required."""
    choice = problem.among_designs
    _, first, row = np.unique(problem.site[choice], return_index=True, return_inverse=True)
    lower = np.where(problem.required[choice][first], 1, -np.inf)
    return Rows.of(problem.names.site[choice][first], (row, y[choice], 1), lower=lower, upper=1)


@constraint
def only_if_open(problem: Problem, flood: Flood, v: Variables, chosen: Flags) -> Rows:
    """x_ij ≤ min(p_i, q_j) y_j: true of every plan, and it tightens the relaxation."""
    pairs = flood.pairs
    largest = np.zeros(len(problem.site))
    np.maximum.at(largest, problem.holder, flood.capacity)
    chosen = chosen & ~problem.certain[pairs.option] & (pairs.most < largest[pairs.option])
    x, usable = v.x[chosen], np.flatnonzero(problem.usable)
    row, design = matches(pairs.option[chosen], problem.holder[usable])
    most = np.minimum(pairs.most[chosen][row], flood.capacity[usable[design]])
    return Rows.of(x, (np.arange(len(x)), x, 1), (row, v.y[usable[design]], -most), upper=0)


@constraint
def cardinality(groups: Sequence[Ints], n: Ints) -> Rows:
    """Σ_(j in K) y_j = n_K, a whole number, for groups K. To branch on n saves much search."""
    row = np.arange(len(groups))
    members = np.repeat(row, [len(y) for y in groups]), np.concatenate(groups), 1
    return Rows.of(row + 1, members, (row, n, -1), lower=0, upper=0)


@constraint
def other_than(y: Ints, opened: Flags) -> Rows:
    """Σ_(j in S) y_j - Σ_(j not in S) y_j ≤ |S| - 1: any choice but S."""
    return Rows.of([""], (0, y[y >= 0], np.where(opened[y >= 0], 1, -1)), upper=opened.sum() - 1)
