"""Find a study that has been run, by its file or by its name."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sqlalchemy import Engine

from highground.database.connection import open_database
from highground.database.queries import execute
from highground.errors import InputError
from highground.inputs.fingerprint import input_hashes
from highground.study import Study, read_study
from highground.study.fingerprints import PLAN_TABLES, snapshot_fingerprint
from highground.study.settings import Fairness, PlanSettings
from highground.terminal import say
from highground.wording import did_you_mean


@dataclass(frozen=True)
class PublishedStudy:
    """A study's latest snapshot and plan, and the settings that new plans start from."""

    engine: Engine
    name: str
    snapshot_id: int
    run_id: int
    study_file: Path
    settings: dict[str, Any]

    @property
    def plan(self) -> PlanSettings:
        """[plan]"""
        return PlanSettings.model_validate(self.settings["plan"])

    @property
    def fairness(self) -> Fairness:
        """[fairness]"""
        return Fairness.model_validate(self.settings["fairness"])


def names_a_file(study: str | Path) -> bool:
    """Whether STUDY, as given on the command line, is meant as a file rather than a name."""
    return isinstance(study, Path) or study.endswith(".toml") or Path(study).is_file()


def find_study(study: str | Path) -> PublishedStudy:
    """Look up a study. Given its file, the file's own [plan] and [fairness] apply."""
    from_file = read_study(study) if names_a_file(study) else None
    name = from_file.name if from_file else str(study)
    engine = open_database()
    with engine.connect() as connection:
        known = {row.study: row for row in execute(connection, "results/studies")}
    if name not in known:
        fix = did_you_mean(name, () if from_file else known) or "Run its study file first."
        raise InputError(f"no study named {name} has been run in this database. {fix}")

    row = known[name]
    settings = row.settings
    if from_file:
        settings = settings | from_file.model_dump(mode="json", include=set(PLAN_TABLES))
        if _has_changed(from_file, row.fingerprint):
            say(
                f"warning: {study}, its files or Highground itself changed after the last run. "
                "This uses the risks published then; `highground run` refreshes them."
            )
    return PublishedStudy(engine, name, row.snapshot_id, row.run_id, Path(row.study_file), settings)


def study_file(study: str | Path) -> Path:
    """The file of STUDY: itself, or the one that a study of that name last ran from."""
    return Path(study) if names_a_file(study) else find_study(study).study_file


def _has_changed(study: Study, published: str) -> bool:
    try:
        return not published.startswith(snapshot_fingerprint(study, input_hashes(study)))
    except InputError:  # a file has gone, which a plan from the published risks can do without
        return True
