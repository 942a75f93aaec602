"""A budget is a limit, not a sum to spend: build no shelter that only shortens walks."""

import heapq
from collections.abc import Callable

import numpy as np

from ..inputs.arrays import NOBODY, Flags, Ints
from .additions import Additions
from .today import Today

_DIGITS = 9  # gains that agree this far are equal, so that rounding never decides an order


def needed_shelters(today: Today, phase: Ints, is_allowed: Callable[[Flags], bool]) -> Flags:
    """The options left once each is removed, least gain first, that shelters nobody more.

    That is: without it, less than one more person is left out, in any flood and after any phase.
    `phase` is by option, and 0 for one that is not built. `is_allowed` judges a smaller plan.
    """
    opened = phase > 0
    additions = Additions(today, opened)
    scale = float(additions.gains.at_most()[: len(phase)].max(initial=0)) or 1.0

    def without(option: int) -> Flags:
        return np.where(np.arange(len(phase)) == option, False, opened)

    def gain(option: int) -> float:
        return round(additions.gains.added(without(option), option) / scale, _DIGITS)

    def shelters_more(option: int) -> bool:
        earlier = (without(option) & (phase <= last) for last in set(phase[phase >= phase[option]]))
        more = (additions.people(additions.gains.moves(plan, option)) for plan in earlier)
        return any(people.max() >= 1 - NOBODY for people in more)

    # A removal can only raise what the others add. So one that is needed now stays needed, and
    # a gain that was found earlier is a lower bound.
    built = np.flatnonzero(opened).tolist()
    queue = sorted((gain(each), each) for each in built if not shelters_more(each))
    while queue:
        known, option = heapq.heappop(queue)
        if (now := gain(option)) > known:
            heapq.heappush(queue, (now, option))
        elif not shelters_more(option) and is_allowed(without(option)):
            opened = without(option)
    return opened
