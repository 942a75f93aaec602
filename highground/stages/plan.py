"""Stage 6: pull the coefficient tables into the solver."""

from highground import solver
from highground.background import in_background
from highground.plans.kept import adopted_sites, keep
from highground.plans.listed_plan import listed_plan
from highground.plans.order import orders_of
from highground.plans.request import to_request
from highground.plans.risks import mart_risks, snapshot_risks
from highground.plans.watching import shown_search
from highground.stages.build import Build
from highground.stages.guards import check_drift


def plan(build: Build) -> None:
    """Steps 4 and 5 of the method. An adopted plan's shelters are kept, and only step 5 is done."""
    if build.run_id is not None:  # an adopted run, whose marts had to be built again
        return
    with build.connection.begin():
        build.warn_of_plan(check_drift(build))
        if build.snapshot_id is None:
            build.risks = mart_risks(build.connection, build.study)
        else:
            build.risks = snapshot_risks(build.connection, build.snapshot_id)
    study, risks = build.study, build.risks
    with shown_search():
        if build.adopted:
            with build.connection.begin():
                sites = adopted_sites(build.connection, build.adopted, risks)
            build.plan, warnings = keep(build.adopted, sites, risks, study)
            build.warn_of_plan(warnings)
        else:
            request = to_request(study.plan, study.fairness, study.lives, risks)
            build.plan = solver.plan(risks.region, request)
        build.listed_plan = listed_plan(risks, build.plan)
    # Nothing needs the order of building before it is stored.
    build.order = in_background(lambda: orders_of(build.risks, [build.plan])[0])
