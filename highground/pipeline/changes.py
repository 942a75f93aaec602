"""What has changed since a study's last refresh: the stages to do, and why risks are stale."""

from pathlib import Path
from typing import Any, NamedTuple

from sqlalchemy import Row

from highground import __version__
from highground.database.working_schemas import built_fingerprint, marts_are_untouched
from highground.errors import InputError
from highground.events import say
from highground.inputs.fingerprint import input_hashes
from highground.pipeline.dbt.own_models import own_models_are_whole
from highground.pipeline.plans.runs import find_run
from highground.pipeline.refresh import NOTHING_CHANGED, Refresh
from highground.study import read_study
from highground.study.file import with_defaults
from highground.study.fingerprints import (
    LATER_TABLES,
    plan_fingerprint,
    plan_settings,
    snapshot_fingerprint,
)
from highground.wording import listed


class Work(NamedTuple):
    """Where a refresh starts, why, and the published results that it uses again."""

    first_stage: str
    cause: str
    snapshot_id: int | None = None
    run_id: int | None = None


def recall(refresh: Refresh) -> None:
    """Find its last good refresh, and the run whose shelters it keeps until [plan] changes."""
    study, run = refresh.study.name, refresh.to_adopt
    last = refresh.execute("pipeline/refreshes/last_good").one_or_none()
    run_id = last and last.adopted_run_id
    if run is not None:
        named = refresh.execute("results/named_run", name=str(run)).scalar()
        if (run_id := int(run) if str(run).isdecimal() else named) is None:
            fix = "The table highground.runs lists them."
            raise InputError(f"{study} has no run named {run}. {fix}")
    elif last and run_id and not are_alike(refresh.settings["plan"], last.last_settings["plan"]):
        say(f"[plan] has changed, so a fresh plan replaces the adopted run {run_id}.")
        run_id = None
    refresh.last = last
    refresh.adopted = None if run_id is None else find_run(refresh.connection, run_id, study)


def work_to_do(refresh: Refresh) -> Work:
    """Within the caller's transaction, and under the study's lock."""
    if refresh.force:
        return Work("load", "--force was given")
    connection, study, last = refresh.connection, refresh.study.name, refresh.last
    risks = [refresh.fingerprint, refresh.timed_fingerprint]
    keys = {
        "plan": plan_fingerprint(refresh.run_settings),
        "adopted_run_id": refresh.adopted_run_id,
    }
    made = refresh.execute("results/already_made", risks=risks, **keys).one()
    snapshot_id, run_id = made.snapshot_id, made.run_id
    if is_as_adopted := _is_as_adopted(refresh, snapshot_id):
        run_id = refresh.adopted_run_id

    if refresh.to_adopt is not None:
        cause = f"run {refresh.adopted_run_id} was adopted"
    elif last is None or run_id is None or run_id != last.run_id or _has_other_tests(refresh, last):
        cause = _cause(refresh, last, risks)
    elif own_models_are_whole(connection, study):
        cause = NOTHING_CHANGED
    else:
        cause = "rows of the study's own models were missing"

    # The analyst's models are kept only for the last run, so an earlier one cannot bring them back.
    needs_tests = cause != NOTHING_CHANGED and (refresh.own_folder or is_as_adopted)
    if run_id is not None and not needs_tests:
        say(f"Nothing has changed since run {run_id}.")
        return Work("publish", cause, snapshot_id, run_id)
    run_id = run_id if is_as_adopted else None
    if built_fingerprint(connection, refresh.schema) in risks:
        if marts_are_untouched(connection, refresh.schema):
            if run_id is not None:
                return Work("verify", cause, snapshot_id, run_id)
            say("The files and risk settings are unchanged, so only the plan is redone.")
            return Work("plan", cause, snapshot_id)
        say("The marts have been changed since they were tested, so they are built again.")
    return Work("load", cause, snapshot_id, run_id)


def _is_as_adopted(refresh: Refresh, snapshot_id: int | None) -> bool:
    """Whether the adopted run itself holds: on these risks, and by these assumptions."""
    if refresh.adopted is None or refresh.adopted.snapshot_id != snapshot_id:
        return False
    return are_alike(refresh.settings["lives"], refresh.adopted.settings["lives"])


def _has_other_tests(refresh: Refresh, last: Row[Any]) -> bool:
    now, then = refresh.settings["dbt"], with_defaults(last.last_settings)["dbt"]
    return bool(now.get("files_hash") != then.get("files_hash"))


def _cause(refresh: Refresh, last: Row[Any] | None, risks: list[str]) -> str:
    if last is None:
        return "the study had no plan yet"
    if last.fingerprint not in risks:
        return risks_change(refresh.settings, refresh.input_hashes, last)
    return plan_change(refresh.settings, last.last_settings)


def what_changed(file: Path, snapshot: Row[Any]) -> str | None:
    """Such as "the files of [candidates] changed". None if the snapshot is up to date."""
    try:
        study = read_study(file)
        hashes = input_hashes(study)
    except InputError as problem:
        cause = str(problem).splitlines()[0].partition(". ")[0].rstrip(".")
        return f"the study's files cannot be read ({cause}), and may have changed"
    if snapshot.fingerprint.startswith(snapshot_fingerprint(study, hashes)):
        return None
    return risks_change(study.model_dump(mode="json"), hashes, snapshot)


def risks_change(settings: dict[str, Any], hashes: dict[str, Any], snapshot: Row[Any]) -> str:
    """Why these settings and files do not give the snapshot's fingerprint."""
    if layers := _differing(hashes, snapshot.input_hashes):
        return f"the files of {layers} changed"
    tables = _differing(_of_risks(settings), _of_risks(with_defaults(snapshot.settings)))
    if tables and snapshot.version == __version__:  # another version may have other keys
        return f"the settings of {tables} changed"
    return "the study's settings or Highground itself changed"


def plan_change(now: dict[str, Any], then: dict[str, Any]) -> str:
    """Why two studies with the same risks do not have the same plan."""
    tables = _differing(plan_settings(now), plan_settings(with_defaults(then)))
    return f"{tables or 'Highground itself'} changed"


def are_alike(now: Any, then: Any) -> bool:
    """Whether two settings agree, in all the keys that both their releases have."""
    if isinstance(now, dict) and isinstance(then, dict):
        return all(are_alike(now[key], then[key]) for key in now.keys() & then.keys())
    if isinstance(now, list) and isinstance(then, list):
        return len(now) == len(then) and all(map(are_alike, now, then))
    return bool(now == then)


def _of_risks(settings: dict[str, Any]) -> dict[str, Any]:
    """The settings that a snapshot depends on."""
    tables = {name: table for name, table in settings.items() if name not in LATER_TABLES}
    return tables | {"lives": settings["lives"]["mortality"]}


def _differing(now: dict[str, Any], then: dict[str, Any]) -> str:
    keys = {key for key in {*now, *then} if now.get(key) != then.get(key)}
    return listed(sorted({f"[{key.partition(':')[0]}]" for key in keys}))
