"""Hashes that tell whether work must be redone: by content, never by path or date."""

import hashlib
import json
import os
from functools import cache
from pathlib import Path
from typing import Any

from highground import __version__, dbt_project, sql
from highground.study import Study

PLAN_TABLES = ("plan", "fairness")


def fingerprint(*parts: Any) -> str:
    """A hash of JSON-like values and this release. Give each layer as a part of its own."""
    content = json.dumps([release(), *map(_as_text, parts)])
    return hashlib.sha256(content.encode()).hexdigest()


def snapshot_fingerprint(study: Study, input_hashes: dict[str, dict[str, str]]) -> str:
    """Changes with anything that the risks depend on: all but the tables of the plan."""
    tables = study.model_dump(exclude={*PLAN_TABLES, "flood"})
    floods = [flood.model_dump() for flood in study.flood]
    # Giving this key ends a published warning, even if its value is the default.
    is_year_given = study.existing and "new_from_year" in study.existing.model_fields_set
    return fingerprint(*tables.items(), *floods, is_year_given, input_hashes)


def plan_fingerprint(settings: dict[str, Any]) -> str:
    """Changes with anything that a plan depends on, given its snapshot."""
    return fingerprint([settings[table] for table in PLAN_TABLES])


@cache
def release() -> str:
    """The version and a hash of its SQL, so that a checkout with edited models recomputes."""
    digest = hashlib.sha256()
    for package in (dbt_project, sql):
        for file in sorted(Path(str(package.__file__)).parent.rglob("*.sql")):
            if file.parent.name not in ("migrations", "results", "views", "store"):
                digest.update(file.read_bytes())
    return f"{__version__}+{digest.hexdigest()[:12]}"


def _as_text(part: Any) -> str:
    """Paths start from their common folder: it may move, yet a/x.tif differs from b/x.tif."""
    paths: list[Path] = []
    json.dumps(part, default=paths.append)
    folder = os.path.commonpath([path.parent for path in paths]) if paths else ""
    return json.dumps(part, sort_keys=True, default=lambda path: os.path.relpath(path, folder))
