"""Solves one Problem: reduce it, find a start, and let SCIP find and prove the optimum."""

import numpy as np

from highground.errors import HighgroundError
from highground.solver.arrays import Flags
from highground.solver.assignment import assign
from highground.solver.effort import Effort, Proof
from highground.solver.greedy import greedy
from highground.solver.model import formulate
from highground.solver.problem import Problem, Solution
from highground.solver.reductions import without_dominated_pairs, without_useless_options
from highground.solver.scip import branch_and_bound


def search(
    problem: Problem, effort: Effort, hint: Flags | None = None
) -> tuple[Solution, Proof] | None:
    """The best solution found and what is proved of it, or None if the problem has none."""
    reduced = without_dominated_pairs(without_useless_options(problem))
    if not np.isin(problem.site[problem.required], problem.site[reduced.usable]).all():
        return None
    if (reduced.certain == reduced.usable).all():
        only = assign(reduced, reduced.usable)
        return None if only is None else (only, Proof.optimal(only.objective))
    opened = greedy(reduced)
    start = None if opened is None else assign(reduced, opened)
    model = formulate(reduced, [reduced.intake(f.pairs) > 0 for f in reduced.floods])
    answer = branch_and_bound(model.program, effort, start and model.values(start))
    if answer is None:
        return None
    best = assign(reduced, model.opened(answer.values))
    if best is None:
        raise HighgroundError("x")
    return best, Proof.stopped(answer.status, best.objective, answer.bound)


def is_feasible(problem: Problem) -> bool:
    return search(problem, Effort(deadline=0)) is not None
