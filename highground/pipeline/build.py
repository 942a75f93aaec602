"""Do the stages of a refresh, under the study's lock."""

import importlib
import logging
import time
from contextlib import ExitStack, suppress
from itertools import dropwhile
from pathlib import Path
from typing import Any, Self

from highground.database.connection import open_database
from highground.database.working_schemas import lock_study, search_first
from highground.events import progress, say, warn
from highground.pipeline import history
from highground.pipeline.changes import recall, work_to_do
from highground.pipeline.dbt.runner import Dbt
from highground.pipeline.refresh import Refresh

_log = logging.getLogger(__name__)

STAGES = {
    "load": "reading the files into PostGIS",
    "measure": "flood depths, people and the walking network (dbt)",
    "route": "walking times (pgRouting)",
    "cover": "who the existing shelters serve (dbt, SCIP)",
    "risk": "normalised risks and their tests (dbt)",
    "plan": "choosing shelters (SCIP)",
    "verify": "testing the plan (dbt)",
    "publish": "routes, and one transaction into the schema highground",
}


class Build:
    """Holds the study's lock while open. Each stage is a function in pipeline/stages/."""

    def __init__(
        self,
        study_file: str | Path,
        *,
        force: bool = False,
        accept_drift: bool = False,
        adopt: int | str | None = None,
    ) -> None:
        with history.recording_refusal(Path(study_file).absolute()):
            self.refresh = Refresh(Path(study_file), force, accept_drift, adopt)
        self.study, self.seconds = self.refresh.study, self.refresh.seconds
        self.pending: tuple[str, ...] = ()
        self._seconds_ahead = 0.0

    def __enter__(self) -> Self:
        refresh = self.refresh
        with ExitStack() as held:
            engine = open_database(write=True)
            connection = refresh.connection = held.enter_context(engine.connect())
            if lock_study(connection, self.study.name):
                with history.recording_refusal(refresh.study_file):
                    refresh.hash_files()  # the wait may have been long
            with connection.begin():
                search_first(connection, refresh.schema)
                recall(refresh)
                first, refresh.cause, refresh.snapshot_id, refresh.run_id = work_to_do(refresh)
                self._history = history.History(refresh)
            self.pending = tuple(dropwhile(lambda stage: stage != first, STAGES))
            held.push(lambda _, error, __: self._history.give_up(error) if self.pending else None)
            # Started now, so that dbt imports and parses while the files load.
            if "verify" in self.pending:
                dbt = Dbt(connection, refresh.schema, refresh.own_folder, refresh.warn)
                refresh.dbt = held.enter_context(dbt)
            self._held = held.pop_all()
        return self

    def __exit__(self, *raised: Any) -> None:
        self._held.__exit__(*raised)

    @property
    def published_run_id(self) -> int:
        """The run that this build published, or found already published."""
        if self.pending or self.refresh.run_id is None:
            raise RuntimeError("nothing is published until the last stage is done")
        return self.refresh.run_id

    def do(self, stage: str) -> None:
        """Do one stage, which must be the first of `pending`."""
        if self.pending[:1] != (stage,):
            raise ValueError(f"{stage} is not next; these are still to do: {self.pending}")
        started, self._seconds_ahead = time.perf_counter() - self._seconds_ahead, 0.0
        earlier = len(self.refresh.dbt_outcomes)
        say(f"[{list(STAGES).index(stage) + 1}/{len(STAGES)}] {stage}: {STAGES[stage]}")
        with self._history.during(stage), progress(stage):
            try:
                # Imported late: an unchanged refresh needs neither GDAL nor SCIP.
                module = importlib.import_module(f"{__package__}.stages.{stage}")
                getattr(module, stage)(self.refresh)
            finally:
                self.seconds[stage] = round(time.perf_counter() - started, 2)
                _log.info("%s took %.2f s", stage, self.seconds[stage])
                for test in self.refresh.dbt_outcomes[earlier:]:
                    if test.is_own and test.status == "warn":  # the plan stage tells of drift
                        warn(f"the test {test.in_full()}")
        self.pending = self.pending[1:]

    def read_ahead(self) -> None:
        """Read the files now, if the stage load is next. It then takes that much less time."""
        if self.pending[:1] == ("load",) and self.refresh.inputs is None:
            from highground.inputs.examination import read_inputs

            started = time.perf_counter()
            with suppress(Exception):  # the stage meets it again, and its failure is recorded
                self.refresh.inputs = read_inputs(self.study)
            self._seconds_ahead = time.perf_counter() - started

    def finish(self) -> None:
        for stage in self.pending:
            self.do(stage)
