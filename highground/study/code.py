"""Which of Highground's own files each stored result depends on, and a hash of them.

So a fix repeats the work that it could change, and no other, even within one version.
"""

import hashlib
from fnmatch import fnmatchcase
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Literal, get_args

from highground import __version__

Result = Literal["maps", "routes", "risks", "plan"]

# The first row that matches a file counts. A file that matches none counts for every result, so
# a new file is never overlooked. New risks always get a new plan. Routes are also keyed by the
# network's content, so they do not depend on the code that made the network.
_DEPENDENTS: dict[tuple[Result, ...], str] = {
    (): """
        analyses/* check_map/* cli/* demo/* export/* flows/* report/* user_sql/* inputs/draft/*
        __main__.py atomic.py errors.py home.py shutdown.py terminal.py
        background.py bars.py progress.py plans/watching.py
        database/backups.py database/restore.py database/binaries.py
        database/cluster.py database/dictionary.py
        database/extensions.py database/lock*.py database/migrations.py database/readers.py
        database/rights.py database/views.py
        plans/dangers.py plans/planner.py plans/prune.py plans/published.py plans/summary.py
        plans/record.py
        plans/deaths.py plans/exposure.py plans/found_sites.py plans/outdated.py plans/regions.py
        analysts/dbt_command.py analysts/lineage.py dashboard/* stages/history.py
        stages/adoption.py stages/guards.py
        dbt_project/example/* dbt_project/published/* sql/lineage/* sql/refreshes/*
        sql/catalog/* sql/export/* sql/guard/* sql/locks/* sql/migrations/* sql/prune/*
        sql/report/* sql/roles/* sql/views/*
        sql/results/* sql/publish/comparison.sql sql/publish/sweep.sql sql/publish/why_not.sql
        solver/stress/* sql/stress/* sql/publish/stress.sql study/stress.py
        """,
    ("plan",): """
        stages/plan.py stages/verify.py plans/neighbours.py plans/request.py plans/store.py
        plans/kept.py sql/publish/tested.sql
        dbt_project/tests/plan/* sql/verify/* sql/publish/close_shelters.sql
        sql/publish/run.sql sql/publish/add_note.sql plans/figures.py sql/publish/*_figures.sql
        analysts/* sql/own_models/* plans/order.py plans/listed_plan.py sql/publish/listed_plan.sql
        """,
    # The solver is here because it also finds who the existing shelters serve.
    ("risks",): """
        dbt_project/* solver/* plans/risks.py sql/publish/* sql/risk/* stages/build.py
        stages/cover.py stages/dbt*.py stages/load.py stages/measure.py stages/publish.py
        stages/risk.py stages/layer_rows.py stages/people_tiles.py stages/changes.py
        stages/outcomes.py dbt_worker/*
        """,
    ("routes", "risks"): "stages/route.py plans/routes.py sql/route/* sql/functions/*",
    ("maps", "risks"): """
        inputs/* study/* stages/flood_tiles.py stages/raster_bytes.py sql/load/* wording.py
        doubts.py notices.py
        """,
}
_SUFFIXES = (".py", ".sql", ".toml", ".yml")


@cache
def code_hash(result: Result) -> str:
    """A hash of the version, and of the code that makes this kind of result."""
    digest = hashlib.sha256(__version__.encode())
    for name, file in sorted(source_files().items()):
        if result in dependents(name):
            digest.update(name.encode() + hashlib.sha256(file.read_bytes()).digest())
    return digest.hexdigest()


@cache
def dependents(name: str) -> tuple[Result, ...]:
    """The results that a file can change. `name` is its path within the installed package."""
    for results, patterns in _DEPENDENTS.items():
        if any(fnmatchcase(name, pattern) for pattern in patterns.split()):
            return results
    return get_args(Result)


@cache
def source_files() -> dict[str, Path]:
    """By their names in the installed package. In a checkout, some folders lie beside it."""
    found = {}
    for part in ("", "dbt_project", "solver", "sql"):
        spec = find_spec(f"highground.{part}".rstrip("."))
        root = Path(str(spec and spec.origin)).parent
        for file in root.rglob("*"):
            if file.suffix in _SUFFIXES and not file.name.startswith("."):
                found[Path(part, file.relative_to(root)).as_posix()] = file
    return found
