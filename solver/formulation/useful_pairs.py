"""The one reduction that is made before the search, as it saves most of the sorting."""

from dataclasses import replace

import numpy as np

from ..inputs.arrays import NOBODY
from .problem import BASIC, ON_SITES, Pairs, Problem


def with_useful_pairs(problem: Problem) -> Problem:
    """Keep the pairs that gain, or that a rule may need though they gain nothing. Sort them."""
    needs_all = not problem.has_only(*BASIC, *ON_SITES, "min_share", "regret")

    def useful(pairs: Pairs) -> Pairs:
        needed = problem.must_fill[pairs.option] | problem.districts.hold(pairs.cell) | needs_all
        pairs = pairs[((pairs.cost < 0) | needed) & (pairs.most > NOBODY)]
        return pairs[np.lexsort((pairs.walk_risk, pairs.cost, pairs.option))]

    return replace(problem, floods=tuple(replace(f, pairs=useful(f.pairs)) for f in problem.floods))
