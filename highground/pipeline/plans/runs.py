from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import Connection

from highground.database.queries import rows_as
from highground.errors import InputError
from highground.messages.message import from_json
from highground.study.file import with_defaults
from highground.study.models import MODELS, Model


class Run(NamedTuple):
    """A row of highground.runs, where each field has its meaning."""

    run_id: int
    study: str
    snapshot_id: int
    name: str | None
    kept_from_run_id: int | None
    created_at: datetime
    version: str
    is_generated: bool
    is_outdated: bool
    settings: dict[str, Any]
    input_hashes: dict[str, dict[str, str]]
    seconds: dict[str, float]
    method: str
    model: str
    currency: str | None
    budget: float | None
    shelter_limit: int | None
    cover_share: float | None
    status: str
    gap: float | None
    objective: float
    shelters: int
    upgrades: int
    cost: float
    spare_places: float
    pr: float | None
    sr: float | None
    er: float | None
    demand: float
    people_new: float
    people_existing: float
    people_filled: float
    people_unserved: float
    people_too_deep: float
    people_leave_early: float
    covered_pct: float | None
    covered_early_pct: float | None
    deaths_avoided: float | None
    deaths_avoided_today: float | None
    notes: list[str]
    key_notes: list[str]
    warnings: list[str]
    messages: dict[str, Any]  # the code and values of each note

    @property
    def chosen_by(self) -> Model:
        return MODELS[self.model]

    def coded(self, notes: list[str]) -> list[str]:
        """Its notes as Messages. Those that were stored without a code stay text."""
        return [from_json(self.messages.get(note, note)) for note in notes]


def find_run(connection: Connection, run_id: int, study: str | None = None) -> Run:
    """The run must belong to `study`, if that is given."""
    if not (found := rows_as(Run, connection, "results/run", run_id=run_id)):
        raise InputError(f"there is no run {run_id}. The table highground.runs lists them.")
    if study not in (None, (run := found[0]).study):
        raise InputError(f"run {run_id} belongs to the study {run.study}, not to {study}.")
    return run._replace(settings=with_defaults(run.settings))
