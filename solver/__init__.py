"""The shelter models, on DataFrames. See docs/solver.md."""

from highground.solver.build_order import build_order
from highground.solver.plan import cover, judge, plan, write_model
from highground.solver.sweep import attempt_many, plan_many
from highground.solver.types import (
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
