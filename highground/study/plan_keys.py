"""The keys of [plan] and [fairness], each with its range, default and meaning.

The study file, the flags of `solve` and the solver's Request are all made from these.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from highground.study.table import Count, Id, NotNegative, Share, Weights

EQUAL_WEIGHTS = (0.33, 0.33, 0.33)
LIMITS = ("budget", "shelters", "sites")  # a plan has at most one
Ids = tuple[Id, ...]


@dataclass(frozen=True)
class PlanKeys:
    model: Annotated[
        Literal["risk", "coverage"], Field(description="least risk, or most people")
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


@dataclass(frozen=True)
class Rules:
    """Fair shares. A single number holds for every district; a mapping names districts."""

    min_shelters: Count | Mapping[Id, Count] | None = None
    max_shelters: Count | Mapping[Id, Count] | None = None
    min_share: Share | Mapping[Id, Share] | None = None
    min_distance_m: NotNegative | None = None
