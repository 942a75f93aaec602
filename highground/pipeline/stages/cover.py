"""Stage 4: gross risk, and the share of each cell that existing shelters leave uncovered."""

from sqlalchemy import text

from highground import solver
from highground.database.frames import copy_frame
from highground.pipeline.plans.risks import existing_region
from highground.pipeline.refresh import Refresh


def cover(refresh: Refresh) -> None:
    """Steps 1 and 2 of the method."""
    refresh.dbt.build("gross")
    with refresh.connection.begin():
        region = existing_region(refresh.connection, refresh.study)
    result = solver.cover(region, refresh.study.risk.cover_weights, refresh.study.plan.time_limit_s)
    if result.status != "optimal":
        refresh.cover_is_optimal = False
        warning = (
            "Time ran out while finding who the existing shelters serve, so the risks use the "
            "best answer found. Raise [plan] time_limit_s, and run again."
        )
        refresh.keep([warning])
    with refresh.connection.begin():
        copy_frame(refresh.connection, "cover", result.shares)
        refresh.connection.execute(text("analyze cover"))
