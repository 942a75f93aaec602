"""[stress]: how wrong the evidence may be. Only `highground stress` reads it."""

import math
from typing import Annotated, Literal, get_args

from pydantic import AfterValidator, Field

from highground.study.table import (
    ONE_OR_MANY,
    Count,
    NotNegative,
    Positive,
    Share,
    SomeShare,
    Table,
)

_STEPS_A_METRE = 10  # as in the people by depth of a snapshot


def _ends(given: tuple[float, ...]) -> tuple[float, float]:
    if len(given) not in (1, 2) or given[0] > given[-1]:
        raise ValueError("give the low end and the high end, as in [1, 2], or one number to fix it")
    return given[0], given[-1]


def _whole_steps(metres: float) -> float:
    if not math.isclose(metres * _STEPS_A_METRE, round(metres * _STEPS_A_METRE), abs_tol=1e-9):
        raise ValueError("people are counted in steps of 0.1 m, so give a multiple of 0.1")
    return metres


_ENDS = AfterValidator(_ends)
_Shift = Annotated[float, Field(strict=True), AfterValidator(_whole_steps)]
_Curve = Literal["slow", "rapid", "table"]


class StressSettings(Table):
    """[stress]. Each range is its two ends."""

    draws: Annotated[Count, Field(gt=0)] = 100
    seed: Count = 1
    depth_shift_m: Annotated[tuple[_Shift, ...], ONE_OR_MANY, _ENDS] = (-0.5, 0.5)
    demand_share: Annotated[tuple[SomeShare, ...], ONE_OR_MANY, _ENDS] = (0.08, 0.6)
    # "table" is the study's own, and is left out if there is none.
    mortality: Annotated[tuple[_Curve, ...], ONE_OR_MANY, Field(min_length=1)] = get_args(_Curve)
    cost_factor: Annotated[tuple[Positive, ...], ONE_OR_MANY, _ENDS] = (1.0, 1.5)
    neighbours_within_m: NotNegative = 1000.0
    gap: Share = 0.02

    @property
    def shifts_m(self) -> list[float]:
        """Every shift of the depth that a draw may take."""
        low, high = (round(end * _STEPS_A_METRE) for end in self.depth_shift_m)
        return [step / _STEPS_A_METRE for step in range(low, high + 1)]
