"""The paper's section 6, on a study that has been run. Each function publishes what it finds."""

from highground.analyses.compare import compare
from highground.analyses.stress import stress
from highground.analyses.sweep import sweep
from highground.analyses.why_not import why_not
from highground.plans.planner import solve

__all__ = ["compare", "solve", "stress", "sweep", "why_not"]
