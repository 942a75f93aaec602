"""Find a study that has been run, by its file or by its name."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sqlalchemy import Engine

from highground.database.connection import open_database
from highground.database.queries import execute
from highground.doubts import refuse_unless_accepted
from highground.errors import InputError
from highground.events import warn
from highground.pipeline.changes import what_changed
from highground.pipeline.plans.runs import find_run
from highground.service.results import rows_of
from highground.study import Study, read_study
from highground.study.file import with_defaults
from highground.study.fingerprints import LATER_TABLES
from highground.study.ranges import unusual_numbers
from highground.wording import did_you_mean


@dataclass(frozen=True)
class PublishedStudy:
    """A study's plan and its snapshot, and the settings that new plans start from."""

    engine: Engine
    name: str
    snapshot_id: int
    run_id: int
    study_file: Path
    settings: dict[str, Any]
    outdated: str | None = None  # the warning, if the snapshot no longer matches the files


def names_a_file(study: str | Path) -> bool:
    """Whether STUDY, as given on the command line, is meant as a file rather than a name."""
    return isinstance(study, Path) or study.endswith(".toml") or Path(study).is_file()


def find_study(
    study: str | Path,
    run_id: int | None = None,
    *,
    to_plan: bool = False,
    database: Engine | None = None,
) -> PublishedStudy:
    """Look up a study, with its latest plan or with run `run_id`.

    Given its file, the file's own [plan], [fairness], [lives] and [stress] apply, and the risks are
    checked against it. Given its name and `to_plan`, they are checked against its last file.
    """
    from_file = read_study(study) if names_a_file(study) else None
    name = from_file.name if from_file else str(study)
    engine = database or open_database()
    with engine.connect() as connection:
        known = {row.study: row for row in execute(connection, "results/studies")}
        if name not in known:
            fix = did_you_mean(name, () if from_file else known) or "Run its study file first."
            raise InputError(f"no study named {name} has been run in this database. {fix}")
        latest = known[name]
        run = latest if run_id is None else find_run(connection, run_id, name)
        (snapshot,) = rows_of(connection, "snapshots", "snapshot_id", run.snapshot_id)

    last_file, settings, outdated = Path(latest.study_file), with_defaults(latest.settings), None
    file = Path(study) if from_file else last_file
    if (from_file or to_plan) and (change := what_changed(file, snapshot)):
        if from_file and not _is_same_region(engine, from_file, file, last_file, run.snapshot_id):
            raise InputError(
                f"run {run.run_id} of {name} does not match the region of {study}. That "
                f"name was last run from {last_file}. Give each region a name of its own, and run "
                "it."
            )
        since = "the last run" if run.snapshot_id == latest.snapshot_id else f"run {run_id}"
        outdated = (
            f"The risks of {snapshot.created_at:%Y-%m-%d} may be out of date: {change} after "
            f"{since}. `highground run` refreshes them."
        )
        warn(outdated)
    if from_file:
        later = from_file.model_dump(mode="json", include=set(LATER_TABLES))
        refuse_unless_accepted(unusual_numbers(later) if to_plan else (), from_file.accept)
        settings = settings | later
        # The snapshot's deaths are by its own curve.
        settings["lives"]["mortality"] = with_defaults(snapshot.settings)["lives"]["mortality"]
    return PublishedStudy(engine, name, run.snapshot_id, run.run_id, last_file, settings, outdated)


def study_file(study: str | Path) -> Path:
    """The file of STUDY: itself, or the one that a study of that name last ran from."""
    return Path(study) if names_a_file(study) else find_study(study).study_file


def _is_same_region(
    engine: Engine, study: Study, file: Path, last_file: Path, snapshot_id: int
) -> bool:
    """An edited study may grow or shrink. Another file with the same name must match closely."""
    from highground.pipeline.regions import is_region_of  # GDAL is slow to import

    is_another_file = file.resolve() != last_file.resolve()
    with engine.connect() as connection:
        is_same = is_region_of(connection, study, snapshot_id, closely=is_another_file)
    return not is_another_file if is_same is None else is_same
