"""Stage 6: pull the coefficient tables into the solver."""

from highground import solver
from highground.background import in_background
from highground.plans.listed_plan import listed_plan
from highground.plans.order import orders_of
from highground.plans.request import to_request
from highground.plans.risks import mart_risks, snapshot_risks
from highground.plans.watching import shown_search
from highground.stages.build import Build


def plan(build: Build) -> None:
    """Steps 4 and 5 of the method."""
    with build.connection.begin():
        if build.snapshot_id is None:
            build.risks = mart_risks(build.connection, build.study)
        else:
            build.risks = snapshot_risks(build.connection, build.snapshot_id)
    study = build.study
    request = to_request(study.plan, study.fairness, study.lives, build.risks)
    with shown_search():
        build.plan = solver.plan(build.risks.region, request)
        build.listed_plan = listed_plan(build.risks, build.plan)
    # Nothing needs the order of building before it is stored.
    build.order = in_background(lambda: orders_of(build.risks, [build.plan])[0])
