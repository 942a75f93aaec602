"""The one reduction that is made as a problem is built, as it saves most of the sorting."""

from dataclasses import replace

import numpy as np

from ..inputs.arrays import NOBODY
from .guard import USUAL, reduction
from .problem import Flood, Problem


def with_useful_pairs(problem: Problem) -> Problem:
    """Without useless pairs, if that is exact, and with the others in order."""

    def in_order(flood: Flood) -> Flood:
        pairs = flood.pairs[flood.pairs.most > NOBODY]
        return replace(flood, pairs=pairs[np.lexsort((pairs.walk_risk, pairs.cost, pairs.option))])

    return replace(problem, floods=tuple(map(in_order, without_useless_pairs(problem).floods)))


@reduction(exact_under=USUAL)
def without_useless_pairs(problem: Problem) -> Problem:
    """Keep the pairs that gain, or that a rule may need though they gain nothing."""

    def useful(flood: Flood) -> Flood:
        pairs = flood.pairs
        needed = problem.must_fill[pairs.option] | flood.shares.may_need(pairs.cell)
        return replace(flood, pairs=pairs[(pairs.cost < 0) | needed])

    return problem.reduced(floods=tuple(map(useful, problem.floods)))
