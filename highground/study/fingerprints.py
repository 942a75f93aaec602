"""Hashes that tell whether work must be redone: by content, never by path or date."""

import hashlib
import json
import os
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from highground import __version__
from highground.study import Study

PLAN_TABLES = ("plan", "fairness", "lives", "dbt")
LATER_TABLES = (*PLAN_TABLES, "stress")  # the risks do not depend on these
_MAKES_RESULTS = ("study", "inputs", "database", "pipeline", "dbt_project", "solver", "sql")


def fingerprint(*parts: Any) -> str:
    """A hash of the code, and of JSON-like values: each layer as one part."""
    content = json.dumps([code_hash(), *map(_as_text, parts)])
    return hashlib.sha256(content.encode()).hexdigest()


def snapshot_fingerprint(study: Study, input_hashes: dict[str, dict[str, str]]) -> str:
    """Changes with anything that the risks depend on: all but the keys of the plan."""
    tables = study.model_dump(exclude={*LATER_TABLES, "flood"})
    tables["mortality"] = study.lives.mortality
    floods = [flood.model_dump() for flood in study.flood]
    # Giving this key ends a published warning, even if its value is the default.
    is_year_given = study.existing and "new_from_year" in study.existing.model_fields_set
    return fingerprint(*tables.items(), *floods, is_year_given, input_hashes)


def plan_fingerprint(settings: dict[str, Any]) -> str:
    """Changes with anything that a plan depends on, given its snapshot."""
    return fingerprint(plan_settings(settings))


def plan_settings(settings: dict[str, Any]) -> dict[str, Any]:
    tables = {name: settings[name] for name in PLAN_TABLES}
    # The analyst's folder counts by the hash of its files, wherever it is.
    return tables | {"dbt": {key: got for key, got in tables["dbt"].items() if key != "path"}}


@cache
def code_hash() -> str:
    """A hash of all of Highground that can change a stored result, so that a fix repeats it."""
    digest = hashlib.sha256(__version__.encode())
    for part in _MAKES_RESULTS:
        spec = find_spec(f"highground.{part}")  # in a checkout, some lie beside the package
        folder = Path(str(spec and spec.origin)).parent
        for file in sorted(folder.rglob("[!.]*")):
            if file.suffix in (".py", ".sql", ".toml", ".yml"):
                digest.update(file.relative_to(folder).as_posix().encode() + file.read_bytes())
    return digest.hexdigest()


def _as_text(part: Any) -> str:
    """Paths start from their common folder: it may move, yet a/x.tif differs from b/x.tif."""
    paths: list[Path] = []
    json.dumps(part, default=paths.append)
    folder = os.path.commonpath([path.parent for path in paths]) if paths else ""
    return json.dumps(part, sort_keys=True, default=lambda path: os.path.relpath(path, folder))
