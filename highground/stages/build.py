"""One run of one study: what it must redo, and the lock and processes it holds meanwhile."""

import importlib
import logging
import time
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from itertools import dropwhile
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from sqlalchemy import Row

from highground.analysts.own_folder import read_own_folder
from highground.database.connection import open_database
from highground.database.locks import lock_study, search_first, work_schema
from highground.database.queries import execute
from highground.doubts import refuse_unless_accepted
from highground.inputs.fingerprint import input_hashes
from highground.notices import Notice
from highground.progress import progress
from highground.stages.adoption import run_to_adopt, still_adopted
from highground.stages.changes import work_to_do
from highground.stages.dbt import Dbt
from highground.stages.history import History, recording_refusal
from highground.stages.outcomes import Outcome
from highground.stages.retryable import RetryableError
from highground.study import read_study
from highground.study.fingerprints import LATER_TABLES, snapshot_fingerprint
from highground.study.ranges import unusual_numbers
from highground.terminal import say

if TYPE_CHECKING:
    from concurrent.futures import Future

    from pandas import DataFrame

    from highground.inputs.loaded import Inputs
    from highground.plans.listed_plan import ListedPlan
    from highground.plans.risks import Risks
    from highground.solver import Plan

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
    """Holds the study's lock while open. Each stage is a function of it, in its own module."""

    last: Row[Any] | None  # of the study's last good refresh; these two are set when it is opened
    adopted: Row[Any] | None  # the run whose shelters are kept
    risks: "Risks"  # these are set by the plan stage
    plan: "Plan"
    order: "Future[DataFrame | None]"
    listed_plan: "ListedPlan | None"

    def __init__(
        self,
        study_file: str | Path,
        *,
        force: bool = False,
        accept_drift: bool = False,
        adopt: int | str | None = None,
    ) -> None:
        self.study_file = Path(study_file).absolute()
        with recording_refusal(self.study_file):
            self.study = read_study(study_file)
            later = self.study.model_dump(include=set(LATER_TABLES))  # the load stage has the rest
            refuse_unless_accepted(unusual_numbers(later), self.study.accept)
        self.settings = self.study.model_dump(mode="json")
        self.force, self.accept_drift, self.to_adopt = force, accept_drift, adopt
        self._hash_files()
        self.schema = work_schema(self.study.name)
        self.snapshot_id: int | None = None
        self.run_id: int | None = None
        self.pending: tuple[str, ...] = ()
        self.warnings: list[str] = []
        self.notices: list[Notice] = []
        self.run_warnings: list[str] = []  # about this plan, and not about its snapshot
        self.unstored_warnings: list[str] = []  # about this command, and not about its plan
        self.cover_is_optimal = True
        self.seconds: dict[str, float] = {}
        self.inputs: Inputs | None = None  # from `read_ahead`, until they are loaded
        self._seconds_ahead = 0.0

    def __enter__(self) -> Self:
        engine = open_database(write=True)
        with ExitStack() as held:
            # Whatever is published goes through this connection, so a run that has lost its lock
            # cannot publish.
            self.connection = held.enter_context(engine.connect())
            if lock_study(self.connection, self.study.name):
                self._hash_files()  # the wait may have been long
            with self.connection.begin():
                search_first(self.connection, self.schema)
                self._recall()
                first, cause, self.snapshot_id, self.run_id = work_to_do(self)
                self.history = History(self, cause)
            self.pending = tuple(dropwhile(lambda stage: stage != first, STAGES))
            held.push(self.history.close)
            # Started now, so that dbt imports and parses while the files load.
            if "verify" in self.pending:
                self.dbt = held.enter_context(
                    Dbt(self.connection, self.schema, self.own_folder, self.warn)
                )
            self._held = held.pop_all()
        return self

    def __exit__(self, *raised: Any) -> None:
        self._held.__exit__(*raised)

    @property
    def fingerprint(self) -> str:
        """A hash of all that the risks depend on."""
        return snapshot_fingerprint(self.study, self.input_hashes)

    @property
    def timed_fingerprint(self) -> str:
        """The same for risks whose cover stage ran out of time, and so depend on the limit."""
        return f"{self.fingerprint} {self.study.plan.time_limit_s}"

    @property
    def run_settings(self) -> dict[str, Any]:
        """What is stored with the plan. Kept shelters come with the [plan] that chose them."""
        return self.settings | ({"plan": self.adopted.settings["plan"]} if self.adopted else {})

    @property
    def adopted_run_id(self) -> int | None:
        """The id of `adopted`."""
        return self.adopted.run_id if self.adopted else None

    @property
    def published_run_id(self) -> int:
        """The run that this build published, or found already published."""
        if self.pending or self.run_id is None:
            raise RuntimeError("nothing is published until the last stage is done")
        return self.run_id

    @property
    def dbt_outcomes(self) -> list[Outcome]:
        """What became of each dbt model and test so far."""
        return self.dbt.outcomes if hasattr(self, "dbt") else []

    @property
    def own_warnings(self) -> list[str]:
        """From the analyst's folder. They stay with the plan, so they show none of its rows."""
        warned = [test for test in self.dbt_outcomes if test.is_own and test.status == "warn"]
        unused = self.own_folder.warnings if self.own_folder else []
        return [*unused, *(f"The test {test.finding}" for test in warned)]

    def do(self, stage: str) -> None:
        """Do one stage, which must be the first of `pending`."""
        if self.pending[:1] != (stage,):
            raise ValueError(f"{stage} is not next; these are still to do: {self.pending}")
        started, earlier = time.perf_counter() - self._seconds_ahead, len(self.dbt_outcomes)
        self._seconds_ahead = 0.0
        say(f"[{list(STAGES).index(stage) + 1}/{len(STAGES)}] {stage}: {STAGES[stage]}")
        with self.history.during(stage), progress(stage):
            try:
                # Imported late: an unchanged refresh needs neither GDAL nor SCIP.
                getattr(importlib.import_module(f"{__package__}.{stage}"), stage)(self)
                if stage == "load":
                    self._check_files_held_still()
            finally:
                self.seconds[stage] = round(time.perf_counter() - started, 2)
                _log.info("%s took %.2f s", stage, self.seconds[stage])
                self._tell_of_warnings(self.dbt_outcomes[earlier:])
        self.pending = self.pending[1:]

    def read_ahead(self) -> None:
        """Read the files now, if the stage load is next. It then takes that much less time."""
        if self.pending[:1] == ("load",) and self.inputs is None:
            from highground.inputs.read import read_inputs

            started = time.perf_counter()
            with suppress(Exception):  # the stage meets it again, and its failure is recorded
                self.inputs = read_inputs(self.study)
            self._seconds_ahead = time.perf_counter() - started

    def finish(self) -> None:
        """Do all the pending stages."""
        for stage in self.pending:
            self.do(stage)

    def keep(self, warnings: Iterable[str] = (), notices: Iterable[Notice] = ()) -> None:
        """Store these with the snapshot. Tell of the warnings and the decisions now, once."""
        for notice in notices:
            self.notices.append(notice)
            if notice.kind == "decision":
                say(f"decided: {notice.message}")
        for warning in warnings:
            self.warnings.append(warning)
            say(f"warning: {warning}")

    def warn(self, warning: str) -> None:
        """Tell of something about this refresh, which is not stored with its plan."""
        self.unstored_warnings.append(warning)
        say(f"warning: {warning}")

    def warn_of_plan(self, warnings: Iterable[str]) -> None:
        """Tell of these, and store them with the run, unless an earlier one is used again."""
        for warning in warnings:
            (self.run_warnings if self.run_id is None else self.unstored_warnings).append(warning)
            say(f"warning: {warning}")

    def _recall(self) -> None:
        connection, name = self.connection, self.study.name
        self.last = execute(connection, "refreshes/last_good", study=name).one_or_none()
        if self.to_adopt is None:
            self.adopted = still_adopted(connection, self.last, self.settings)
        else:
            self.adopted = run_to_adopt(connection, name, self.to_adopt)

    def _hash_files(self) -> None:
        with recording_refusal(self.study_file):
            self.input_hashes = input_hashes(self.study)
            self.own_folder = read_own_folder(self.study)
        if self.own_folder:
            self.settings["dbt"]["files_hash"] = self.own_folder.hash

    def _tell_of_warnings(self, outcomes: list[Outcome]) -> None:
        """Highground's own test of drift is told of by the plan stage."""
        for test in outcomes:
            if test.is_own and test.status == "warn":
                say(f"warning: the test {test.in_full()}")

    def _check_files_held_still(self) -> None:
        """What is stored under the hash of other content would be reused wrongly ever after."""
        now = input_hashes(self.study)
        if changed := [layer for layer in now if now[layer] != self.input_hashes[layer]]:
            with self.connection.begin():
                execute(self.connection, "publish/discard_unused", study=self.study.name)
            raise RetryableError(
                f"the files of [{changed[0].partition(':')[0]}] changed while they were being "
                "read, so nothing was published. Run again."
            )
