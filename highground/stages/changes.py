"""What has changed since a study's last refresh, and so which stages this one must do."""

from typing import TYPE_CHECKING, Any, NamedTuple

from sqlalchemy import Row

from highground.analysts.own_models import own_models_are_whole
from highground.database.queries import execute
from highground.database.working_schemas import built_fingerprint, marts_are_untouched
from highground.plans.outdated import are_alike, plan_change, risks_change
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
    connection, study, last = build.connection, build.study.name, build.last
    risks = [build.fingerprint, build.timed_fingerprint]
    keys = {"plan": plan_fingerprint(build.run_settings), "adopted_run_id": build.adopted_run_id}
    made = execute(connection, "results/already_made", study=study, risks=risks, **keys).one()
    snapshot_id, run_id = made.snapshot_id, made.run_id
    if is_as_adopted := _is_as_adopted(build, snapshot_id):
        run_id = build.adopted_run_id

    if build.to_adopt is not None:
        cause = f"run {build.adopted_run_id} was adopted"
    elif last is None or run_id is None or run_id != last.run_id or _has_other_tests(build, last):
        cause = _cause(build, last, risks)
    elif own_models_are_whole(connection, study):
        cause = NOTHING_CHANGED
    else:
        cause = "rows of the study's own models were missing"

    # The analyst's models are kept only for the last run, so an earlier one cannot bring them back.
    needs_tests = cause != NOTHING_CHANGED and (build.own_folder or is_as_adopted)
    if run_id is not None and not needs_tests:
        say(f"Nothing has changed since run {run_id}.")
        return Work("publish", cause, snapshot_id, run_id)
    run_id = run_id if is_as_adopted else None
    if built_fingerprint(connection, build.schema) in risks:
        if marts_are_untouched(connection, build.schema):
            if run_id is not None:
                return Work("verify", cause, snapshot_id, run_id)
            say("The files and risk settings are unchanged, so only the plan is redone.")
            return Work("plan", cause, snapshot_id)
        say("The marts have been changed since they were tested, so they are built again.")
    return Work("load", cause, snapshot_id, run_id)


def _is_as_adopted(build: "Build", snapshot_id: int | None) -> bool:
    """Whether the adopted run itself holds: on these risks, and by these assumptions."""
    if build.adopted is None or build.adopted.snapshot_id != snapshot_id:
        return False
    return are_alike(build.settings["lives"], build.adopted.settings["lives"])


def _has_other_tests(build: "Build", last: Row[Any]) -> bool:
    now, then = (
        each.get("dbt", {}).get("files_hash") for each in (build.settings, last.last_settings)
    )
    return bool(now != then)


def _cause(build: "Build", last: Row[Any] | None, risks: list[str]) -> str:
    if last is None:
        return "the study had no plan yet"
    if last.fingerprint not in risks:
        return risks_change(build.settings, build.input_hashes, last)
    return plan_change(build.settings, last.last_settings)
