"""The shelter models, on DataFrames. See docs/solver.md."""

from .build_order import build_order
from .plan import cover, judge, plan, write_model
from .sweep import attempt_many, plan_many
from .types import (
    PAPER_WEIGHTS,
    Cover,
    Infeasible,
    Lives,
    Plan,
    Region,
    Request,
    Rules,
)

__all__ = [
    "PAPER_WEIGHTS",
    "Cover",
    "Infeasible",
    "Lives",
    "Plan",
    "Region",
    "Request",
    "Rules",
    "attempt_many",
    "build_order",
    "cover",
    "judge",
    "plan",
    "plan_many",
    "write_model",
]
