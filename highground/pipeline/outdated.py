"""Whether published risks still match the study that they were made from, and if not, why."""

from pathlib import Path
from typing import Any

from sqlalchemy import Row

from highground import __version__
from highground.errors import InputError
from highground.inputs.fingerprint import input_hashes
from highground.study import read_study
from highground.study.file import with_defaults
from highground.study.fingerprints import LATER_TABLES, plan_settings, snapshot_fingerprint
from highground.wording import listed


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
