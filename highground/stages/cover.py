"""Stage 4: gross risk, and the share of each cell that existing shelters leave uncovered."""

from sqlalchemy import text

from highground import solver
from highground.database.frames import copy_frame
from highground.plans.risks import existing_region
from highground.stages.build import Build


def cover(build: Build) -> None:
    """Steps 1 and 2 of the method."""
    build.dbt.build("gross")
    with build.connection.begin():
        region = existing_region(build.connection, build.study)
    result = solver.cover(region, build.study.risk.cover_weights, build.study.plan.time_limit_s)
    if result.status != "optimal":
        build.cover_is_optimal = False
        warning = (
            "Time ran out while finding who the existing shelters serve, so the risks use the "
            "best answer found. Raise [plan] time_limit_s, and run again."
        )
        build.keep([warning])
    with build.connection.begin():
        copy_frame(build.connection, "cover", result.shares)
        build.connection.execute(text("analyze cover"))
