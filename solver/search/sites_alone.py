"""The choice of sites at fixed prices on the cells, under every limit and in whole numbers.

Each flood's z is no less than its options' values less the charge, as in priced.py. With that in
place of z, no column for a pair is left, and SCIP is quick. The optimum is a lower bound. Its sites
are a good start under rules or the worst regret, where a greedy plan is not.
"""

from dataclasses import replace

import numpy as np

from ..formulation.model import formulate
from ..formulation.problem import Problem
from ..inputs.arrays import Flags
from . import watch
from .priced import Priced, Prices
from .scip import branch_and_bound
from .stopping import StopRule
from .tallies import groups_in_budgets

_MOST_NODES = 200


def best_sites_alone(
    problem: Problem, prices: Prices, stop: StopRule
) -> tuple[Flags, float] | None:
    """The sites and the bound. None if no choice of sites meets the limits."""
    priced = Priced(problem, prices)
    floods = tuple(
        replace(
            flood,
            opening=values,
            offset=(flood.ceiling if problem.regret else 0.0) - charged,
            pairs=flood.pairs[np.arange(0)],
        )
        for flood, values, charged in zip(
            problem.floods, priced.values_by_flood, priced.charged_by_flood, strict=True
        )
    )
    kept = tuple(c for c in problem.constraints if c.__name__ == "regret" and problem.regret)
    alone = replace(problem, floods=floods, constraints=kept)
    model = formulate(alone, kinds=groups_in_budgets(problem, None))
    exact = replace(stop, gap=0.0, slack=0.0)
    with watch.searching():  # its plans are not the problem's
        answer = branch_and_bound(model.program, exact, None, most_nodes=_MOST_NODES)
    return None if answer is None else (model.opened(answer.values), answer.bound)
