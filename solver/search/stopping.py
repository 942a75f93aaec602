"""How long to search, and how much a search has proved."""

import math
import time
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

from ..types import Status

SHARE_OF_STEP_4 = 0.75  # of a time limit; step 5 has whatever step 4 leaves
_ROUNDING = 1e-9
_BEST_FIRST: tuple[Status, ...] = ("optimal", "gap limit", "time limit")


@dataclass(frozen=True)
class StopRule:
    deadline: float = math.inf  # on the monotonic clock
    gap: float = 0.0  # as a share of the objective
    slack: float = 0.0  # the same in its units. To be within either is enough.

    @classmethod
    def starting_now(cls, time_limit_s: float | None, gap: float = 0.0) -> Self:
        return cls(math.inf if time_limit_s is None else time.monotonic() + time_limit_s, gap)

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    def allowed_gap(self, objective: float) -> float:
        """How far below this objective a bound may be, for the search to stop."""
        return max(self.gap * abs(objective), self.slack)

    def part(self, share: float) -> Self:
        """The rule for a step that may take this share of the time left."""
        return replace(self, deadline=time.monotonic() + share * self.seconds_left)


@dataclass(frozen=True)
class Proof:
    """No plan has an objective below `bound`."""

    status: Status
    objective: float
    bound: float

    @classmethod
    def optimal(cls, objective: float) -> Self:
        return cls("optimal", objective, objective)

    @classmethod
    def stopped(cls, status: Status, objective: float, bound: float) -> Self:
        closed = status == "optimal" or objective - bound <= _ROUNDING * max(1, abs(objective))
        return cls.optimal(objective) if closed else cls(status, objective, bound)

    @classmethod
    def of_parts(cls, parts: Iterable[Self]) -> Self:
        parts = list(parts)
        status = worst_status(part.status for part in parts)
        return cls(status, sum(each.objective for each in parts), sum(each.bound for each in parts))

    @property
    def gap(self) -> float | None:
        """(objective - bound) / |objective|, or None where that is not a finite number."""
        if self.status == "optimal":
            return 0.0
        if self.objective == 0 or math.isinf(self.bound):
            return None
        return (self.objective - self.bound) / abs(self.objective)


def worst_status(statuses: Iterable[Status]) -> Status:
    return max(statuses, key=_BEST_FIRST.index, default="optimal")


def worst_gap(proofs: Iterable[Proof]) -> float | None:
    gaps = [proof.gap for proof in proofs]
    return None if None in gaps else max(gap or 0.0 for gap in gaps)
