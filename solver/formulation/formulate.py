"""A Problem as a Program: its variables, its objective and its constraints."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..inputs.arrays import Flags, Floats, Ints
from . import constraints
from .matrix import Program
from .problem import Flood, Pairs, Problem, Solution, Variables

_FEW_BINARIES = 250


@dataclass(frozen=True)
class Formulation:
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
            pairs = replace(sending.pairs, option=problem.holder[sending.pairs.option])
            if (used := _positions(flood, pairs)) is None:
                return None
            values[x[used]] = sending.people
        for cardinality, y in self.program.cardinalities.items():
            values[cardinality] = values[y].sum()
        if problem.regret:
            values[-1] = solution.objective
        return values

    def variable_names(self) -> list[str]:
        """In the order of the columns, for a program with no cardinality."""
        problem, names = self.problem, self.problem.names
        y = [f"y({option})" for option in names.option[problem.usable]]
        x = [
            f"x({_in_flood(f'{names.cell[cell]},{names.option[option]}', problem, f)})"
            for f in problem.floods
            for cell, option in zip(f.pairs.cell, f.pairs.option, strict=True)
        ]
        return [*y, *x, "worst_regret"] if problem.regret else [*y, *x]


def formulate(
    problem: Problem,
    strong: Sequence[Flags] = (),
    kinds: Sequence[Ints] = (),
    rivals: Sequence[Ints] = (),
) -> Formulation:
    """The program. `strong` marks, by flood, the pairs that get a row of their own.

    Each group of options in `kinds` and `rivals` gets a cardinality, the kinds first.
    """
    program, usable = Program(has_fine_costs=problem.has_fine_costs), problem.usable
    program.has_many_ties = bool(strong) and problem.has_many_ties
    weights = [0.0 if problem.regret else flood.weight for flood in problem.floods]
    opening = sum(w * flood.opening for w, flood in zip(weights, problem.floods, strict=True))
    program.offset = sum(w * flood.offset for w, flood in zip(weights, problem.floods, strict=True))
    y = np.full(len(usable), -1)
    y[usable] = program.add_columns(np.asarray(opening)[usable], problem.certain[usable], 1)
    program.binaries = int(usable.sum())
    # Shelters that must be full shut one another out. Very many others each leave a small gap.
    are_many = program.binaries > _FEW_BINARIES and not problem.has_fine_costs
    program.needs_cuts = problem.pair_count > 0 and (are_many or bool(problem.must_fill.any()))
    x = [
        program.add_columns(weight * flood.pairs.cost, 0, flood.pairs.most)
        for weight, flood in zip(weights, problem.floods, strict=True)
    ]
    if groups := [y[group] for group in (*kinds, *rivals)]:
        n = program.add_columns(np.zeros(len(groups)), 0, [len(each) for each in groups])
        program.cardinalities = dict(zip(n.tolist(), groups, strict=True))
        program.blocks.append(constraints.cardinality(groups, n))
    program.branch_first = list(program.cardinalities)[: len(kinds)]
    regret = program.add_columns(np.ones(int(problem.regret)), -np.inf, np.inf)

    limits = problem.limits
    program.blocks += [constraints.one_design(problem, y), limits.on(y[limits.column])]
    floods = [(f, Variables(each, y, regret)) for f, each in zip(problem.floods, x, strict=True)]
    for flood, variables in floods:
        for build in problem.constraints:
            rows = build(problem, flood, variables)
            subject = np.array([_in_flood(each, problem, flood) for each in rows.subject], object)
            program.blocks.append(replace(rows.on(rows.column), subject=subject))
    for (flood, variables), chosen in zip(floods, strong, strict=False):
        program.blocks.append(constraints.only_if_open(problem, flood, variables, chosen))
    return Formulation(problem, program, y, x)


def _in_flood(subject: object, problem: Problem, flood: Flood) -> object:
    return f"{subject},{flood.name}".removeprefix(",") if len(problem.floods) > 1 else subject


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
