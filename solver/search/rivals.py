"""Groups of options that want the same people, for SCIP to count.

If SCIP shuts one site of a village, the relaxation opens the next, and the bound hardly moves. To
ask how many open in the village does move it. Any groups are correct: they only guide the search.
"""

from collections.abc import Iterator

import numpy as np

from ..formulation.problem import Problem
from ..inputs.arrays import Floats, Ints

# Clustering compares every two options, and SCIP cannot close the gap among so many in any case.
_MOST_CLUSTERED = 2000


def groups_of_rivals(problem: Problem) -> list[Ints]:
    """Nested groups: the two closest rivals, then they and the next, and so on to whole valleys."""
    # Imported late: it takes longer than most plans.
    from scipy import sparse

    options, by_flood = np.flatnonzero(problem.usable & ~problem.certain), []
    for flood in problem.floods:
        pairs = flood.pairs
        cost = (
            pairs.cost if flood.multipliers is None else pairs.cost + flood.multipliers[pairs.cell]
        )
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
