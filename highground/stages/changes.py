"""What has changed since a study's last refresh, and so which stages this one must do."""

from typing import TYPE_CHECKING, Any, NamedTuple

from sqlalchemy import Row

from highground.analysts.own_models import own_models_are_whole
from highground.database.queries import execute
from highground.database.working_schemas import built_fingerprint, marts_are_untouched
from highground.plans.outdated import plan_change, risks_change
from highground.study.fingerprints import plan_fingerprint
from highground.terminal import say

if TYPE_CHECKING:
    from highground.stages.build import Build

NOTHING_CHANGED = "nothing changed"


class Work(NamedTuple):
    """Where a refresh starts, why, and the published results that it uses again."""

    first_stage: str
    cause: str
    snapshot_id: int | None = None
    run_id: int | None = None


def work_to_do(build: "Build") -> Work:
    """Within the caller's transaction, and under the study's lock."""
    if build.force:
        return Work("load", "--force was given")
    connection, study = build.connection, build.study.name
    risks = [build.fingerprint, build.timed_fingerprint]
    keys = {"risks": risks, "plan": plan_fingerprint(build.settings)}
    made = execute(connection, "results/already_made", study=study, **keys).one()
    last = execute(connection, "refreshes/last_good", study=study).one_or_none()

    is_last = last is not None and made.run_id is not None and made.run_id == last.run_id
    if not is_last:
        cause = _cause(build, last, risks)
    elif own_models_are_whole(connection, study):
        cause = NOTHING_CHANGED
    else:
        cause = "rows of the study's own models were missing"

    # The analyst's models are kept only for the last run, so an earlier one cannot bring them back.
    if made.run_id is not None and (cause == NOTHING_CHANGED or not build.own_folder):
        say(f"Nothing has changed since run {made.run_id}.")
        return Work("publish", cause, made.snapshot_id, made.run_id)
    if built_fingerprint(connection, build.schema) in risks:
        if marts_are_untouched(connection, build.schema):
            say("The files and risk settings are unchanged, so only the plan is redone.")
            return Work("plan", cause, made.snapshot_id)
        say("The marts have been changed since they were tested, so they are built again.")
    return Work("load", cause, made.snapshot_id)


def _cause(build: "Build", last: Row[Any] | None, risks: list[str]) -> str:
    if last is None:
        return "the study had no plan yet"
    if last.fingerprint not in risks:
        return risks_change(build.settings, build.input_hashes, last)
    return plan_change(build.settings, last.last_settings)
