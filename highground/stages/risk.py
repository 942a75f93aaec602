"""Stage 5: the normalised risk tables, gated by dbt's tests."""

from collections.abc import Iterator
from typing import Any

from sqlalchemy import Row

from highground.database.queries import execute
from highground.stages.build import Build
from highground.wording import counted

_SITES = {"candidate": "candidate", "existing": "existing shelter"}


def risk(build: Build) -> None:
    """Step 3 of the method. Marks the marts as fit for later plans."""
    build.dbt.build("risk")
    with build.connection.begin():
        found = execute(build.connection, "risk/findings", flood=build.study.design_flood).one()
        build.warnings += _warnings(found)
        key = build.fingerprint if build.cover_is_optimal else build.timed_fingerprint
        execute(build.connection, "risk/mark_built", fingerprint=key, warnings=build.warnings)


def _warnings(found: Row[Any]) -> Iterator[str]:
    if found.is_dry:
        yield "Every inhabited cell is dry on this map, so nobody is at risk. Check [flood]."
    if found.lacks_wealth:
        yield "The study has no wealth, so every cell counts as equally vulnerable."
    for group in found.left_out:
        sites = counted(group["sites"], _SITES[group["kind"]])
        yield f"{sites} left out: {group['left_out_reason']}. See highground.sites_left_out."
    if found.borrowed_wealth:
        yield f"{counted(found.borrowed_wealth, 'cell')} had no wealth value, and took the nearest."
    if found.dropped_pairs:
        pairs = counted(found.dropped_pairs, "cell-site pair")
        yield f"{pairs} within the radius had no route that can be walked."
