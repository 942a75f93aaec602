"""The shelter models, on DataFrames. See docs/solver.md."""

from highground.solver.planning import cover, plan
from highground.solver.sweep import attempt_many, plan_many
from highground.solver.terms import PAPER_WEIGHTS, Cover, Infeasible, Plan, Region, Request, Rules

__all__ = [
    "PAPER_WEIGHTS",
    "Cover",
    "Infeasible",
    "Plan",
    "Region",
    "Request",
    "Rules",
    "attempt_many",
    "cover",
    "plan",
    "plan_many",
]
