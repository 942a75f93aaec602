"""The paper's section 6, on a study that has been run. Each function publishes what it finds."""

from highground.service.analyses.compare import compare
from highground.service.analyses.stress import stress
from highground.service.analyses.sweep import sweep
from highground.service.analyses.why_not import why_not
from highground.service.session import solve

__all__ = ["compare", "solve", "stress", "sweep", "why_not"]
