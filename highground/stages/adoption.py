"""Which run's shelters a study keeps. They stay until its [plan] changes, or another is adopted."""

from typing import Any

from sqlalchemy import Connection, Row

from highground.database.queries import execute
from highground.errors import InputError
from highground.plans.outdated import are_alike
from highground.plans.summary import find_run
from highground.terminal import say


def run_to_adopt(connection: Connection, study: str, run: int | str) -> Row[Any]:
    """By its id, or the newest of that name."""
    if str(run).isdecimal():
        return find_run(connection, int(run), study)
    if (run_id := execute(connection, "results/named_run", study=study, name=run).scalar()) is None:
        raise InputError(f"{study} has no run named {run}. The table highground.runs lists them.")
    return find_run(connection, run_id)


def still_adopted(
    connection: Connection, last: Row[Any] | None, settings: dict[str, Any]
) -> Row[Any] | None:
    """The run that was adopted at the study's `last` refresh, if that still holds."""
    if last is None or last.adopted_run_id is None:
        return None
    if are_alike(settings["plan"], last.last_settings["plan"]):
        return find_run(connection, last.adopted_run_id)
    say(f"[plan] has changed, so a fresh plan replaces the adopted run {last.adopted_run_id}.")
    return None
