"""Stage 7: dbt tests the plan against the marts, before anyone can see it."""

from sqlalchemy import Connection, text

from highground.database.frames import copy_frame
from highground.database.queries import execute
from highground.pipeline.plans.runs import find_run
from highground.pipeline.plans.store import shelters_of
from highground.pipeline.refresh import Refresh
from highground.solver import Plan


def verify(refresh: Refresh) -> None:
    """Write the plan into the working schema, and test capacity, demand, budget and paths.

    Then the analyst's models and tests have all that they can refer to.
    """
    connection = refresh.connection
    with connection.begin():
        if refresh.run_id is None:
            _write_plan(connection, refresh.draft.plan)
        else:
            run = find_run(connection, refresh.run_id)
            limits = {"budget": run.budget, "shelters": run.shelter_limit, "model": run.model}
            refresh.execute("pipeline/verify/start", **limits)
            refresh.execute("pipeline/verify/stored_plan", run_id=run.run_id)
        connection.execute(text("analyze plan_limits, plan_sites, plan_assignments, plan_unserved"))
    refresh.dbt.build("plan")
    if refresh.own_folder:
        if "risk" not in refresh.seconds:
            refresh.dbt.build_own(on_plan=False)
        refresh.dbt.build_own(on_plan=True)


def _write_plan(connection: Connection, plan: Plan) -> None:
    asked = {key: getattr(plan.request, key) for key in ("shelters", "model")}
    execute(connection, "pipeline/verify/start", budget=plan.request.money, **asked)
    copy_frame(connection, "plan_sites", shelters_of(plan).drop(columns="people_filled"))
    sent = plan.assignments[["flood", "cell_id", "kind", "site_id", "step", "people"]]
    copy_frame(connection, "plan_assignments", sent)
    copy_frame(connection, "plan_unserved", plan.unserved)
