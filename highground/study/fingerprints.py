"""Hashes that tell whether work must be redone: by content, never by path or date."""

import hashlib
import json
from functools import cache
from pathlib import Path
from typing import Any

from highground import __version__, dbt_project, sql
from highground.study import Study

PLAN_TABLES = ("plan", "fairness")


def fingerprint(*parts: Any) -> str:
    """A hash of JSON-like values and this release."""
    content = json.dumps([release(), *parts], sort_keys=True, default=_without_path)
    return hashlib.sha256(content.encode()).hexdigest()


def snapshot_fingerprint(study: Study, input_hashes: dict[str, dict[str, str]]) -> str:
    """Changes with anything that the risks depend on: all but the tables of the plan."""
    return fingerprint(study.model_dump(exclude=set(PLAN_TABLES)), input_hashes)


def plan_fingerprint(settings: dict[str, Any]) -> str:
    """Changes with anything that a plan depends on, given its snapshot."""
    return fingerprint([settings[table] for table in PLAN_TABLES])


@cache
def release() -> str:
    """The version and a hash of its SQL, so that a checkout with edited models recomputes."""
    digest = hashlib.sha256()
    for package in (dbt_project, sql):
        for file in sorted(Path(str(package.__file__)).parent.rglob("*.sql")):
            if file.parent.name not in ("migrations", "results"):
                digest.update(file.read_bytes())
    return f"{__version__}+{digest.hexdigest()[:12]}"


def _without_path(value: Any) -> str:
    # A file's content is hashed apart. Its folder may move without changing anything.
    return value.name if isinstance(value, Path) else str(value)
