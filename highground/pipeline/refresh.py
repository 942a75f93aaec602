"""One refresh of one study: what the stages read, and what each passes on to the next."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sqlalchemy import Connection, CursorResult, Row

from highground import __version__
from highground.database.queries import execute
from highground.database.working_schemas import work_schema
from highground.doubts import Notice, refuse_unless_accepted
from highground.events import say, warn
from highground.inputs.fingerprint import input_hashes
from highground.inputs.layers.dbt_folder import read_own_folder
from highground.pipeline.dbt.outcomes import Outcome
from highground.pipeline.dbt.runner import Dbt
from highground.pipeline.plans.runs import Run
from highground.study.file import read_study
from highground.study.fingerprints import LATER_TABLES, snapshot_fingerprint
from highground.study.ranges import unusual_numbers

if TYPE_CHECKING:
    from highground.inputs.loaded import Inputs
    from highground.pipeline.plans.drafts import Draft

NOTHING_CHANGED = "nothing changed"


class Refresh:
    """A study with the hashes of its files. `Build` gives it a connection, and does its stages."""

    # Whatever is published goes through this, so a refresh that has lost its lock cannot publish.
    connection: Connection
    dbt: Dbt
    refresh_id: int
    cause: str
    last: Row[Any] | None  # of the study's last good refresh
    adopted: Run | None  # the run whose shelters are kept
    draft: "Draft"  # from the plan stage

    def __init__(
        self, file: Path, force: bool, accept_drift: bool, adopt: int | str | None
    ) -> None:
        self.study_file, self.study = file.absolute(), read_study(file)
        later = self.study.model_dump(include=set(LATER_TABLES))  # the load stage has the rest
        refuse_unless_accepted(unusual_numbers(later), self.study.accept)
        self.settings = self.study.model_dump(mode="json")
        self.force, self.accept_drift, self.to_adopt = force, accept_drift, adopt
        self.hash_files()
        self.schema = work_schema(self.study.name)
        self.snapshot_id: int | None = None  # these two, once they are published
        self.run_id: int | None = None
        self.warnings: list[str] = []
        self.notices: list[Notice] = []
        self.run_warnings: list[str] = []  # about this plan, and not about its snapshot
        self.unstored_warnings: list[str] = []  # about this command, and not about its plan
        self.cover_is_optimal = True
        self.seconds: dict[str, float] = {}
        self.inputs: Inputs | None = None  # if they were read ahead, until they are loaded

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
        return self.adopted.run_id if self.adopted else None

    @property
    def dbt_outcomes(self) -> list[Outcome]:
        return self.dbt.outcomes if hasattr(self, "dbt") else []

    @property
    def own_warnings(self) -> list[str]:
        """From the analyst's folder. They stay with the plan, so they show none of its rows."""
        warned = [test for test in self.dbt_outcomes if test.is_own and test.status == "warn"]
        unused = self.own_folder.warnings if self.own_folder else []
        return [*unused, *(f"The test {test.finding}" for test in warned)]

    def execute(self, name: str, /, **values: Any) -> CursorResult[Any]:
        """Run sql/NAME.sql, which is also given the study's name and file, and this version."""
        known = {
            "study": self.study.name,
            "study_file": str(self.study_file),
            "version": __version__,
        }
        return execute(self.connection, name, **known | values)

    def keep(self, warnings: Iterable[str] = (), notices: Iterable[Notice] = ()) -> None:
        """Store these with the snapshot. Tell of the warnings and the decisions now, once."""
        for notice in notices:
            self.notices.append(notice)
            if notice.kind == "decision":
                say(f"decided: {notice.message}")
        for warning in warnings:
            self.warnings.append(warning)
            warn(warning)

    def warn(self, warning: str) -> None:
        """Tell of something about this refresh, which is not stored with its plan."""
        self.unstored_warnings.append(warning)
        warn(warning)

    def warn_of_plan(self, warnings: Iterable[str]) -> None:
        """Tell of these, and store them with the run, unless an earlier one is used again."""
        for warning in warnings:
            (self.run_warnings if self.run_id is None else self.unstored_warnings).append(warning)
            warn(warning)

    def hash_files(self) -> None:
        self.input_hashes = input_hashes(self.study)
        self.own_folder = read_own_folder(self.study)
        if self.own_folder:
            self.settings["dbt"]["files_hash"] = self.own_folder.hash
