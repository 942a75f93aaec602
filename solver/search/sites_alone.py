"""The choice of sites at fixed multipliers on the cells, under every limit and in whole numbers.

Each flood's z is no less than its options' values less the charge, as in relaxation.py. With that
in place of z, no column for a pair is left, and SCIP is quick. The optimum is a lower bound. Its
sites are a good start under rules or the worst regret, where a greedy plan is not.
"""

from dataclasses import replace

import numpy as np

from highground.solver.formulation.formulate import formulate
from highground.solver.formulation.problem import Problem
from highground.solver.inputs.arrays import Flags
from highground.solver.presolve.relaxation import Multipliers, Relaxation
from highground.solver.search import watch
from highground.solver.search.branching import groups_in_budgets
from highground.solver.search.scip import branch_and_bound
from highground.solver.search.stopping import StopRule

_MOST_NODES = 200


def best_sites_alone(
    problem: Problem, multipliers: Multipliers, stop: StopRule
) -> tuple[Flags, float] | None:
    """The sites and the bound. None if no choice of sites meets the limits."""
    priced = Relaxation(problem, multipliers)
    floods = []
    for at, flood in enumerate(problem.floods):
        offset = (flood.ceiling if problem.regret else 0.0) - priced.charged_by_flood[at]
        opening, no_pairs = priced.values_by_flood[at], flood.pairs[np.arange(0)]
        floods.append(replace(flood, opening=opening, offset=offset, pairs=no_pairs))
    kept = tuple(c for c in problem.constraints if c.__name__ == "regret" and problem.regret)
    alone = replace(problem, floods=tuple(floods), constraints=kept)
    model = formulate(alone, kinds=groups_in_budgets(problem, None))
    exact = replace(stop, gap=0.0, slack=0.0)
    with watch.searching():  # its plans are not the problem's
        answer = branch_and_bound(model.program, exact, None, most_nodes=_MOST_NODES)
    return None if answer is None else (model.opened(answer.values), answer.bound)
