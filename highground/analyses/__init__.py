"""The paper's section 6, on a study that has been run. Each function publishes what it finds."""

from highground.analyses.comparing import compare
from highground.analyses.forcing import why_not
from highground.analyses.sweeping import sweep
from highground.plans.planner import solve

__all__ = ["compare", "solve", "sweep", "why_not"]
