"""One x for each cell and site, in place of one for each design of the site.

A walk costs the same whatever the design, and at most one design opens. So the plans and their
objectives are the same under Σ_i x_ij ≤ Σ_d q_jd y_jd. The relaxation is far smaller, and it has
none of the ties between designs that stall the simplex method.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from highground.solver.formulation.guard import USUAL, reduction
from highground.solver.formulation.problem import Problem
from highground.solver.inputs.arrays import Flags, totals


@reduction(exact_under=(*USUAL, "nested"))
def pool_designs(problem: Problem) -> Problem:
    return problem.reduced(is_pooled=bool(problem.among_designs.any()))


def with_pooled_designs(problem: Problem, strong: Sequence[Flags]) -> tuple[Problem, list[Flags]]:
    """`strong` marks pairs by flood. A pooled pair is marked if any of its designs' was."""
    if not (problem := pool_designs(problem)).is_pooled:
        return problem, list(strong)
    holder, floods, marks = problem.holder, [], []
    for flood, marked in zip(problem.floods, strong, strict=True):
        pairs = replace(flood.pairs, option=holder[flood.pairs.option])
        key = pairs.option * len(flood.demand) + pairs.cell
        _, first, pooled = np.unique(key, return_index=True, return_inverse=True)
        most = np.zeros(len(first))
        np.maximum.at(most, pooled, pairs.most)
        floods.append(replace(flood, pairs=replace(pairs[first], most=most)))
        marks.append(totals(pooled, marked.astype(np.float64), len(first)) > 0)
    return replace(problem, floods=tuple(floods)), marks
