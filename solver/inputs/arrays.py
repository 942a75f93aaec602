"""Array types, and the sums and joins by group that the solver is built on."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]
Texts = NDArray[np.object_]

# Fewer people than this are rounding error.
NOBODY = 1e-7


def totals(group: Ints, values: Floats, groups: int) -> Floats:
    return np.bincount(group, values, groups).astype(np.float64, copy=False)


def totals_before(group: Ints, values: Floats) -> Floats:
    """For each value, the sum of those before it in its group. Groups must be in sorted order."""
    before = np.cumsum(values) - values
    sizes = np.bincount(group)
    before -= before[(np.cumsum(sizes) - sizes)[group]]
    return before


def matches(wanted: Ints, ordered: Ints) -> tuple[Ints, Ints]:
    """Each position in `wanted`, beside every position in `ordered` that has the same value."""
    first = np.searchsorted(ordered, wanted, side="left")
    count = np.searchsorted(ordered, wanted, side="right") - first
    offset = np.repeat(first - (np.cumsum(count) - count), count)
    return np.repeat(np.arange(len(wanted)), count), offset + np.arange(count.sum())
