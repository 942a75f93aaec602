"""Why not here: what forcing a candidate into a plan would cost, and what it would displace."""

from collections.abc import Sequence
from pathlib import Path

from highground.database.queries import execute
from highground.database.working_schemas import kept_from_pruning
from highground.errors import InputError
from highground.pipeline.plans.runs import find_run
from highground.service.session import Session
from highground.service.studies import find_study
from highground.solver import Infeasible, Plan
from highground.solver.formulation.objective import Objective
from highground.solver.types import Request
from highground.study.settings import PlanSettings
from highground.wording import counted


@kept_from_pruning()
def why_not(study: str | Path, sites: Sequence[str], *, run_id: int | None = None) -> list[int]:
    """Force each candidate in turn into the study's latest plan, or into run `run_id`.

    Publishes a row of highground.why_not for each, and returns their ids.
    """
    published = find_study(study, run_id, to_plan=True)
    with published.engine.connect() as connection:
        run = find_run(connection, published.run_id)
        built = execute(connection, "results/built_sites", run_id=run.run_id).all()
    session, settings = Session.of_run(published, run), PlanSettings(**run.settings["plan"])
    if settings.sites is not None:
        raise InputError(
            f"run {run.run_id} is a given list of sites, so nothing was chosen over another. Name "
            f"another with --run, or first solve for {counted(len(settings.sites), 'shelter')}."
        )

    chosen = {site.site_id for site in built if site.kind == "candidate"}
    left_out = session.risks.left_out

    def forcing(site: str) -> Request:
        exclude = tuple(other for other in settings.exclude if other != site)
        return session.request(require=(*settings.require, site), exclude=exclude)

    asked = [site for site in dict.fromkeys(sites) if site not in {*chosen, *left_out}]
    results = dict(zip(asked, session.attempt(map(forcing, asked)), strict=True))
    plans = {site: result for site, result in results.items() if isinstance(result, Plan)}
    impossible = {
        **{site: f"It was left out of the study: {reason}." for site, reason in left_out.items()},
        **{site: str(result) for site, result in results.items() if isinstance(result, Infeasible)},
    }

    loss = Objective.of(settings).loss
    lost = {site: loss(plan.objective, run.objective) for site, plan in plans.items()}
    with session.storing(list(plans.values()), "why-not") as (connection, run_ids):
        forced = dict.fromkeys(chosen, run.run_id) | dict(zip(plans, run_ids, strict=True))
        return [
            execute(
                connection,
                "pipeline/publish/why_not",
                site_id=site,
                run_id=run.run_id,
                forced_run_id=forced.get(site),
                objective_lost=0.0 if site in chosen else lost.get(site),
                impossible=impossible.get(site),
            ).scalar_one()
            for site in dict.fromkeys(sites)
        ]
