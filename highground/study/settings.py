"""The study file's tables that hold the method's numbers."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    StrictFloat,
    TypeAdapter,
    conlist,
    model_validator,
)

from highground.study.layers import InputPath
from highground.study.plan_keys import CURVES, EQUAL_WEIGHTS, LIMITS, Lives, PlanKeys, Rules
from highground.study.ranges import refuse_out_of_range
from highground.study.table import (
    ONE_OR_MANY,
    Count,
    Name,
    NotNegative,
    Positive,
    Share,
    SomeShare,
    Table,
    Weights,
    validate,
)

_DEEPEST_M = 100
_PAIRS = TypeAdapter(conlist(tuple[StrictFloat, StrictFloat], min_length=1))
_FORMS = (
    'give "slow", "rapid", or pairs of a depth in metres and the share of people who die there, '
    "as in [[0.5, 0.001], [3, 0.01]]"
)
DEFAULT_BUDGET = 7_000_000.0
_STEPS_A_METRE = 10  # as in the people by depth of a snapshot


def _curve_or_table(given: object) -> object:
    if given in CURVES:
        return given
    try:
        rows: Any = given
        if isinstance(given, Mapping):  # { "0.5" = 0.001 }, the form that [flood] classes has
            rows = [(float(depth_m), share) for depth_m, share in given.items()]
        _PAIRS.validate_python(rows)
    except ValueError:
        raise ValueError(_FORMS) from None
    for depth_m, share in rows:
        if not 0 <= depth_m <= _DEEPEST_M:
            raise ValueError(f"the depth {depth_m:g} should be from 0 to {_DEEPEST_M} metres")
        if not 0 <= share <= 1:
            raise ValueError(f"the share {share:g} should be from 0 to 1, where 0.01 is 1%")
    if len({depth_m for depth_m, _ in rows}) < len(rows):
        raise ValueError("a depth is given twice; keep one")
    return sorted(map(tuple, rows))


Mortality = Annotated[
    Literal["slow", "rapid"] | tuple[tuple[float, float], ...], BeforeValidator(_curve_or_table)
]


class Grid(Table):
    cell_m: Positive = 500.0
    pixel_m: Positive = 10.0

    @property
    def pixels_per_cell(self) -> int:
        return round(self.cell_m / self.pixel_m)

    @model_validator(mode="after")
    def _cells_hold_whole_pixels(self) -> Self:
        if self.cell_m / self.pixel_m > 1000.5:
            raise ValueError("cell_m may be at most 1,000 times pixel_m")
        if not math.isclose(self.pixels_per_cell * self.pixel_m, self.cell_m):
            raise ValueError("cell_m must be a whole multiple of pixel_m")
        return self


class Risk(Table):
    demand_share: SomeShare = 0.147
    hazard_share: Share = 0.2
    hazard_depth_m: Positive = 2.0
    deep_water_m: Positive = 1.2
    fence_iqr: Positive = 1.5
    cover_weights: Weights = EQUAL_WEIGHTS
    displaced_above_m: NotNegative = 0.5


class Shelters(Table):
    m2_per_person: Positive = 3.0
    area_m2: Positive = 300.0
    cost: NotNegative = 560_000.0
    candidate_vulnerability: NotNegative = 0.1
    old_vulnerability: NotNegative = 1.0
    new_vulnerability: NotNegative = 0.5
    road_within_m: Positive = 150.0
    neighbours_within_m: Positive = 150.0
    max_depth_m: NotNegative | None = None
    floor_m: NotNegative = 0.3


class Walking(Table):
    routes: Literal["paper", "safe"] = "safe"
    max_depth_m: NotNegative = 0.7
    max_hours: Positive | None = None
    radius_m: Positive = 3000.0
    dry_speed_kmh: Positive = 3.3861
    speed_loss_kmh_per_m: NotNegative = 1.2446
    # The paper's routes
    cell_link_m: Positive = 3000.0
    site_link_m: Positive = 250.0
    node_square_m: Positive = 5.0
    # Safe routes
    off_road_speed_share: SomeShare = 0.6
    off_road_m: Positive = 500.0
    leave_early: bool = True


class Design(Table):
    """[[design]]: one size of shelter that any candidate may take."""

    name: Name
    area_m2: Positive
    cost: NotNegative
    capacity: Annotated[Count, Field(gt=0)] | None = None
    floor_m: NotNegative | None = None


class Upgrade(Table):
    """[upgrade]: what can be done to any existing shelter."""

    cost: NotNegative
    added_places: Annotated[Count, Field(gt=0)]
    vulnerability: NotNegative = 0.1
    floor_m: NotNegative | None = None


class DbtSettings(Table):
    path: InputPath | None = None
    drift_share: NotNegative = 0.1


class Fairness(Table, Rules):  # type: ignore[misc]  # mypy does not see that a Table is frozen
    """[fairness]"""


class LivesChoice(Table, Lives):  # type: ignore[misc]
    """The keys of [lives] that the solver takes, checked."""


class LivesSettings(LivesChoice):  # type: ignore[misc]
    mortality: Mortality = "slow"
    years: Annotated[Count, Field(gt=0)] = 30
    discount_rate: Share = 0.06
    upkeep_share: Share = 0.01
    value_of_life: Positive | None = None


class PlanTable(Table, PlanKeys):  # type: ignore[misc]
    """The keys of a plan, checked."""

    @model_validator(mode="after")
    def _one_limit(self) -> Self:
        limits = [limit for limit in LIMITS if getattr(self, limit) is not None]
        if len(limits) > 1:
            raise ValueError(f"give only one of {' and '.join(limits)}")
        if self.cover_share is not None and not self.chosen_by.counts_deaths:
            raise ValueError('cover_share is a share of the need, so it needs model = "lives"')
        if self.phases is not None and self.floods == "regret":
            raise ValueError('phases add up each year, so they need floods = "expected"')
        if self.phases is not None and self.chosen_by.has_weights and self.weights[0] == 0:
            raise ValueError("phases need some weight on population risk, the first of weights")
        return self


class PlanSettings(PlanTable):  # type: ignore[misc]
    """[plan]. Unlike the solver, a study always limits both the plan and the time."""

    time_limit_s: Positive = 600.0

    def changed(self, **changes: Any) -> "PlanSettings":
        """These settings with some replaced. A new limit replaces the old, whatever its kind.

        A change that belongs to one model also chooses that model, unless a model is named.
        Raises InputError if the result is not valid.
        """
        if "cover_share" in changes:
            changes = {"model": "lives", **changes}
        elif "weights" in changes and self.chosen_by.counts_deaths:
            changes = {"model": "risk", **changes}
        replaced = LIMITS if any(limit in changes for limit in LIMITS) else ()
        kept = {key: value for key, value in self if key not in replaced}
        settings = validate(PlanSettings, {**kept, **changes}, "the request")
        refuse_out_of_range({"plan": settings.model_dump(include=set(changes))}, "the request")
        return settings

    @model_validator(mode="before")
    @classmethod
    def _default_model_and_budget(cls, values: Any) -> Any:
        if not isinstance(values, dict):
            return values
        values = {"model": "risk" if "weights" in values else "lives", **values}
        has_limit = any(values.get(limit) is not None for limit in LIMITS)
        return values if has_limit else {**values, "budget": DEFAULT_BUDGET}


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
