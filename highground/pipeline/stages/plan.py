"""Stage 6: pull the coefficient tables into the solver."""

from highground.pipeline.guards import check_drift
from highground.pipeline.plans.drafts import draft_plan, shown_search
from highground.pipeline.plans.kept import keep
from highground.pipeline.plans.risks import mart_risks, snapshot_risks
from highground.pipeline.refresh import Refresh


def plan(refresh: Refresh) -> None:
    """Steps 4 and 5 of the method. An adopted plan's shelters are kept, and only step 5 is done."""
    if refresh.run_id is not None:  # an adopted run, whose marts had to be built again
        return
    with refresh.connection.begin():
        refresh.warn_of_plan(check_drift(refresh))
        if refresh.snapshot_id is None:
            risks = mart_risks(refresh.connection, refresh.study)
        else:
            risks = snapshot_risks(refresh.connection, refresh.snapshot_id)
    if refresh.adopted is None:
        refresh.draft = draft_plan(risks, refresh.settings)
        return
    with shown_search():
        refresh.draft, warnings = keep(refresh.connection, refresh.adopted, risks, refresh.settings)
    refresh.warn_of_plan(warnings)
