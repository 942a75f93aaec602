"""The keys that the solver takes, each with its range, default and meaning.

The study file, the flags of `solve` and the solver's Request are all made from these.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from highground.study.models import MODELS, Model
from highground.study.table import Count, Id, NotNegative, Share, Weights

EQUAL_WEIGHTS = (0.33, 0.33, 0.33)
LIMITS = ("budget", "shelters", "sites", "cover_share", "phases")  # a plan has at most one
Ids = tuple[Id, ...]
Phases = Annotated[tuple[NotNegative, ...], Field(min_length=1, max_length=100)]
CURVES = ("slow", "rapid")


@dataclass(frozen=True)
class PlanKeys:
    model: Annotated[
        Literal["risk", "coverage", "lives"],
        Field(description="least risk (the paper's), most people, or most deaths avoided"),
    ] = "risk"
    weights: Annotated[Weights, Field(description="of population, shelter and evacuation risk")] = (
        EQUAL_WEIGHTS
    )
    budget: Annotated[NotNegative | None, Field(description="spend at most this")] = None
    shelters: Annotated[Count | None, Field(description="build at most this many")] = None
    sites: Annotated[Ids | None, Field(description="build exactly these candidates")] = None
    require: Annotated[Ids, Field(description="candidates that must be built")] = ()
    exclude: Annotated[Ids, Field(description="candidates that must not be built")] = ()
    fill: Annotated[bool, Field(description="give spare places to people left over")] = False
    floods: Annotated[
        Literal["expected", "regret"], Field(description="what to optimise over several floods")
    ] = "expected"
    time_limit_s: Annotated[
        NotNegative | None, Field(description="take the best plan found in this many seconds")
    ] = None
    gap: Annotated[Share, Field(description="stop within this share of the optimum")] = 0.0
    cover_share: Annotated[
        Share | None, Field(description="shelter this share of the need, at the least cost")
    ] = None
    phases: Annotated[
        Phases | None, Field(description="the money that comes in each year; what is left is kept")
    ] = None

    @property
    def chosen_by(self) -> Model:
        return MODELS[self.model]

    @property
    def money(self) -> float | None:
        """The most to spend in all, if money is the limit."""
        return self.budget if self.phases is None else math.fsum(self.phases)


@dataclass(frozen=True)
class Rules:
    """Fair shares. A single number holds for every district; a mapping names districts."""

    min_shelters: Count | Mapping[Id, Count] | None = None
    max_shelters: Count | Mapping[Id, Count] | None = None
    min_share: Share | Mapping[Id, Share] | None = None
    min_distance_m: NotNegative | None = None


@dataclass(frozen=True)
class Lives:
    """The keys of [lives] that bear on the choice of shelters."""

    walk_loss_per_hour: NotNegative = 0.25
    equity: NotNegative = 0.0
    early_loss: Share = 0.15
    shorten_walks: Annotated[bool, Field(strict=True)] = False
