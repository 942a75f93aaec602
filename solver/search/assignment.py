"""The best way to send people to shelters that are already chosen: a linear program a flood."""

from dataclasses import replace

import numpy as np

from ..formulation.formulate import formulate
from ..formulation.guard import BASIC, SHARES
from ..formulation.matrix import Rows
from ..formulation.problem import Pairs, Problem, Sending, Solution
from ..inputs.arrays import NOBODY, Flags, Floats, totals
from ..presolve.reductions import without_dominated_pairs, without_worse_than_sure
from .scip import solve_relaxation

# The LP solver takes a cost of 1e-9 for 0. This leaves it 13 digits, and 3 more for rounding.
LARGEST_FINE_COST = 1e4


def assign(problem: Problem, opened: Flags) -> Solution | None:
    """The solution that opens exactly these options, or None if they cannot meet the problem."""
    if not problem.limits.hold(opened):
        return None
    fixed = replace(problem.among(opened), required=opened, limits=Rows.stack([]))
    # The lives model has many shelters with room. But this would drop shorter walks of equal gain.
    if fixed.has_fine_costs and not fixed.breaks_ties_by_walk:
        fixed = without_worse_than_sure(fixed)
    fixed = without_dominated_pairs(fixed)
    sendings = []
    for flood in fixed.floods:
        if (people := _best_people(fixed.alone(flood))) is None:
            return None
        sendings.append(without_noise(flood.pairs, people))
    solution = Solution.of(problem, opened, sendings)
    within_ceilings = (solution.by_flood <= [flood.ceiling for flood in problem.floods]).all()
    return solution if problem.regret or within_ceilings else None


def without_noise(pairs: Pairs, people: Floats) -> Sending:
    people = np.where(people > pairs.most - NOBODY, pairs.most, people)
    sent = people > NOBODY
    return Sending(pairs[sent], people[sent])


def _best_people(problem: Problem) -> Floats | None:
    (flood,) = problem.floods
    pairs = flood.pairs
    if np.isinf(problem.standalone_values(flood)[problem.usable]).any():
        return None
    if problem.has_only(*BASIC, *SHARES) and not flood.shares.are_asked:
        people = problem.intake(flood)
        cells, cell = np.unique(pairs.cell, return_inverse=True)
        if (totals(cell, people, len(cells)) <= flood.demand[cells]).all():
            return people  # no two shelters want the same person, so each has its best

    model = formulate(problem)
    if not len(pairs):
        all_open = np.ones(model.program.binaries)
        return np.zeros(0) if Rows.stack(model.program.blocks).hold(all_open) else None
    if problem.has_fine_costs and pairs.cost.any():
        model.program.cost *= LARGEST_FINE_COST / np.abs(pairs.cost).max()
    tie_cost = None
    if problem.breaks_ties_by_walk:
        tie_cost = np.zeros(len(model.program.cost))
        tie_cost[model.x[0]] = pairs.walk_risk
    values = solve_relaxation(model.program, tie_cost)
    return None if values is None else values[model.x[0]]
