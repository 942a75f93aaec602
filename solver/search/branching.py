"""Groups of options for SCIP to count, before it decides on any one. They only guide the search.

If SCIP shuts one site, the relaxation opens the next of the same price, or in the same village, and
the bound hardly moves. To ask how many open at each price, or in each village, does move it.
"""

from collections.abc import Iterator

import numpy as np

from ..formulation.problem import Problem, Solution
from ..inputs.arrays import Floats, Ints

_FEW_KINDS = 8
# Clustering compares every two options, and SCIP cannot close the gap among so many in any case.
_MOST_CLUSTERED = 2000


def groups_in_budgets(problem: Problem, start: Solution | None) -> list[Ints]:
    """None for a budget that does not bind: one where the start could still buy any shelter."""
    limits, groups = problem.limits, []
    for row in np.flatnonzero(limits.name == "budget"):
        entries = (limits.row == row) & problem.usable[limits.column]
        options, price = limits.column[entries], limits.value[entries]
        left = 0.0 if start is None else limits.upper[row] - price @ start.opened[options]
        if left < price.max(initial=0):
            groups += groups_by_price(problem, options, price)
    return groups


def groups_by_price(problem: Problem, options: Ints, price: Floats) -> list[Ints]:
    """All those undecided, and those of each price; or of each size, if the prices are many."""
    undecided = (problem.usable & ~problem.certain)[options]
    options, price = options[undecided], price[undecided]
    if not len(options):
        return []
    size = np.max([flood.capacity[options] for flood in problem.floods], axis=0)
    for kind in (price, size):
        if 1 < len(kinds := np.unique(kind)) <= _FEW_KINDS:
            return [options, *(options[kind == each] for each in kinds)]
    return [options]


def groups_of_rivals(problem: Problem) -> list[Ints]:
    """Nested groups: the two closest rivals, then they and the next, and so on to whole valleys."""
    # Imported late: it takes longer than most plans.
    from scipy import sparse

    options, by_flood = np.flatnonzero(problem.usable & ~problem.certain), []
    for flood in problem.floods:
        pairs = flood.pairs
        cost = pairs.cost + flood.least_multipliers[pairs.cell]
        gain = (-cost * pairs.most).clip(min=0)
        shape = len(problem.site), len(flood.demand)
        by_flood.append(sparse.csr_array((np.sqrt(gain), (pairs.option, pairs.cell)), shape))
    wants = sparse.hstack(by_flood, format="csr")[options]
    shared = wants @ wants.T
    shared.eliminate_zeros()
    _, label = sparse.csgraph.connected_components(shared, directed=False)
    sizes, groups = np.bincount(label), []
    for each in np.flatnonzero((sizes > 1) & (sizes <= _MOST_CLUSTERED)):
        linked = np.flatnonzero(label == each)
        groups += [options[linked[at]] for at in _clusters(shared[linked][:, linked].toarray())]
    return groups


def _clusters(shared: Floats) -> Iterator[list[int]]:
    """Each cluster of average linkage, by the cosine of what two options want."""
    from scipy.cluster import hierarchy

    size = np.sqrt(shared.diagonal())
    distance = (1 - shared / size / size[:, None]).clip(min=0)
    members = [[index] for index in range(len(shared))]
    for left, right, *_ in hierarchy.average(distance[np.triu_indices(len(shared), 1)]):
        members.append(members[int(left)] + members[int(right)])
        yield members[-1]
