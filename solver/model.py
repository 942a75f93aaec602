"""The constraints of the models, one function each. Those on y alone are in limits.py.

y_j is 1 if option j opens, and x_ij is the number of people sent from cell i to it: the paper's
share x_ij times the demand p_i.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from highground.solver.arrays import Flags, Floats, Ints, totals
from highground.solver.problem import Flood, Pairs, Problem, Solution
from highground.solver.program import Program, Rows


@dataclass(frozen=True)
class Model:
    problem: Problem
    program: Program
    y: Ints  # the column of each option; -1 if it is not usable
    x: list[Ints]  # the column of each pair, by flood

    def opened(self, values: Floats) -> Flags:
        opened = self.problem.usable.copy()
        opened[self.problem.usable] = values[: self.program.binaries] > 0.5
        return opened

    def values(self, solution: Solution) -> Floats | None:
        """A solution as the program's columns, or None if it uses a pair that has none."""
        problem = self.problem
        values = np.zeros(len(self.program.cost))
        values[self.y[solution.opened]] = 1
        for flood, x, sending in zip(problem.floods, self.x, solution.sendings, strict=True):
            used = _positions(flood, sending.pairs)
            if used is None:
                return None
            values[x[used]] = sending.people
        if self.program.tally is not None:
            values[self.program.tally] = solution.opened.sum()
        if problem.regret:
            values[-1] = solution.objective
        return values


def formulate(problem: Problem, strong: Sequence[Flags] = ()) -> Model:
    """The program. `strong` marks, by flood, the pairs that get a row of their own."""
    program, usable = Program(), problem.usable
    weights = [0.0 if problem.regret else flood.weight for flood in problem.floods]
    opening = sum(w * flood.opening for w, flood in zip(weights, problem.floods, strict=True))
    y = np.full(len(usable), -1)
    y[usable] = program.add_columns(np.asarray(opening)[usable], problem.certain[usable], 1)
    program.binaries = int(usable.sum())
    x = [
        program.add_columns(weight * flood.pairs.cost, 0, flood.pairs.most)
        for weight, flood in zip(weights, problem.floods, strict=True)
    ]
    if problem.allowance and len(np.unique(problem.allowance.price[usable & ~problem.certain])) > 1:
        program.tally = int(program.add_columns(np.zeros(1), 0, program.binaries)[0])
        program.blocks.append(tally_of_shelters(y[usable], program.tally))
    regret = program.add_columns(np.ones(int(problem.regret)), -np.inf, np.inf)

    program.blocks += [one_design_a_site(problem, y), _on_columns(problem.limits, y)]
    for flood, columns in zip(problem.floods, x, strict=True):
        program.blocks += [
            within_capacity(problem, flood, columns, y),
            within_demand(flood, columns),
        ]
        if flood.need.any():
            program.blocks.append(least_share(problem, flood, columns))
        if flood.ceiling < np.inf:
            program.blocks.append(within_regret(flood, columns, y, regret))
    for flood, columns, chosen in zip(problem.floods, x, strong, strict=False):
        program.blocks.append(only_if_open(problem, flood, columns, y, chosen))
    return Model(problem, program, y, x)


def within_capacity(problem: Problem, flood: Flood, x: Ints, y: Ints) -> Rows:
    """Σ_i x_ij ≤ q_j y_j (1b, 6b), with equality for a shelter that must be full."""
    usable = problem.usable
    return Rows.of(
        int(usable.sum()),
        (y[flood.pairs.option], x, 1),
        (y[usable], y[usable], -problem.capacity[usable]),
        lower=np.where(problem.must_fill[usable], 0, -np.inf),
        upper=0,
    )


def within_demand(flood: Flood, x: Ints) -> Rows:
    """Σ_j x_ij ≤ p_i (1c, 6c), for each cell whose pairs could together take more."""
    cells, cell = np.unique(flood.pairs.cell, return_inverse=True)
    contested = totals(cell, flood.pairs.most, len(cells)) > flood.demand[cells]
    row, counted = np.cumsum(contested) - 1, contested[cell]
    return Rows.of(
        int(contested.sum()),
        (row[cell[counted]], x[counted], 1),
        upper=flood.demand[cells[contested]],
    )


def one_design_a_site(problem: Problem, y: Ints) -> Rows:
    """Σ_d y_jd ≤ 1, with equality at a site that is required."""
    choice = problem.among_designs
    _, first, row = np.unique(problem.site[choice], return_index=True, return_inverse=True)
    lower = np.where(problem.required[choice][first], 1, -np.inf)
    return Rows.of(len(first), (row, y[choice], 1), lower=lower, upper=1)


def least_share(problem: Problem, flood: Flood, x: Ints) -> Rows:
    """Σ_(i in k) Σ_j x_ij ≥ s_k Σ_(i in k) p_i, for each district k."""
    district = problem.district[flood.pairs.cell]
    counted = district >= 0
    return Rows.of(len(flood.need), (district[counted], x[counted], 1), lower=flood.need)


def within_regret(flood: Flood, x: Ints, y: Ints, regret: Ints) -> Rows:
    """z_f - R ≤ z*_f, where R is the worst regret and z*_f the best for flood f alone."""
    opening = (0, y[y >= 0], flood.opening[y >= 0])
    return Rows.of(1, opening, (0, x, flood.pairs.cost), (0, regret, -1), upper=flood.ceiling)


def only_if_open(problem: Problem, flood: Flood, x: Ints, y: Ints, chosen: Flags) -> Rows:
    """x_ij ≤ min(p_i, q_j) y_j: true of every plan, and it tightens the relaxation."""
    pairs = flood.pairs
    chosen = chosen & ~problem.certain[pairs.option] & (pairs.most < problem.capacity[pairs.option])
    row = np.arange(chosen.sum())
    return Rows.of(
        len(row), (row, x[chosen], 1), (row, y[pairs.option[chosen]], -pairs.most[chosen]), upper=0
    )


def tally_of_shelters(y: Ints, tally: int) -> Rows:
    """Σ_j y_j = n, a whole number. Under unequal costs, branching on n saves most of the search."""
    return Rows.of(1, (0, y, 1), (0, np.array([tally]), -1), lower=0, upper=0)


def other_than(model: Model, opened: Flags) -> Rows:
    """Σ_(j in S) y_j - Σ_(j not in S) y_j ≤ |S| - 1: any choice but S."""
    usable = model.problem.usable
    signs = np.where(opened[usable], 1, -1)
    return Rows.of(1, (0, model.y[usable], signs), upper=opened.sum() - 1)


def _on_columns(limits: Rows, y: Ints) -> Rows:
    kept = y[limits.column] >= 0
    entries = limits.row[kept], y[limits.column[kept]], limits.value[kept]
    return Rows(*entries, limits.lower, limits.upper)


def _positions(flood: Flood, pairs: Pairs) -> Ints | None:
    """Where these pairs stand among the flood's, or None if it lacks one."""
    cells = len(flood.demand)
    _, here, there = np.intersect1d(
        flood.pairs.option * cells + flood.pairs.cell,
        pairs.option * cells + pairs.cell,
        assume_unique=True,
        return_indices=True,
    )
    return here[np.argsort(there)] if len(there) == len(pairs) else None
