"""Build and test dbt's models for the stages, in a process that parses the project once."""

import logging
import re
from collections.abc import Callable
from typing import Any, Self

from sqlalchemy import Connection

from highground.database.working_schemas import drop_working_schemas, marts_are_untouched
from highground.errors import DataTestError, HighgroundError, InputError, RetryableError
from highground.events import progress
from highground.inputs.layers.dbt_folder import OwnFolder, packages_of
from highground.pipeline.dbt.outcomes import Outcome, with_sample
from highground.pipeline.dbt.process import DbtProcess

_log = logging.getLogger(__name__)

# dbt passes on the driver's words, but not the code of the error.
_TEMPORARY = re.compile(
    "server closed the connection|terminating connection|connection to server|SSL SYSCALL"
    "|connection already closed|could not receive data|deadlock detected|canceling statement"
    "|No space left on device|out of memory"
)
_QUIET = {"DBT_LOG_LEVEL": "none", "DBT_WRITE_JSON": "false", "DBT_CACHE_SELECTED_ONLY": "true"}
_OWN = "package:own"
_READS_THE_PLAN = "highground.external.plan+"


class Dbt:
    """dbt, aimed at one working schema of the database that `connection` is in."""

    def __init__(
        self,
        connection: Connection,
        schema: str,
        own_folder: OwnFolder | None,
        warn: Callable[[str], None],
    ) -> None:
        self._warn = warn
        self.outcomes: list[Outcome] = []
        self._connection, self._schema, self._own_folder = connection, schema, own_folder
        self._process = DbtProcess(connection, schema)
        self.folder = self._process.folder
        self._is_busy = False

    def __enter__(self) -> Self:
        self._process.install(packages_of(self._own_folder))
        with (self.folder / "stderr.log").open("w") as log:
            self._process.start(variables=_QUIET, stdout=log, stderr=log)
        return self

    def __exit__(self, *_: object) -> None:
        self._process.stop(is_busy=self._is_busy)

    def build(self, tag: str) -> None:
        """Build and test Highground's models of one tag. Raises DataTestError if a test fails."""
        # The tests of the plan read the marts too, but must wait for a plan.
        later = [] if tag == "plan" else ["tag:plan"]
        chosen = ["--select", f"tag:{tag}", "--exclude", "test_type:unit", _OWN, *later]
        # Unlike an analyst's, they replace no table, and leave a session as they found it.
        self._build(*chosen, "--no-populate-cache", shares_sessions=True)

    def build_own(self, *, on_plan: bool) -> None:
        """The same for the analyst's: first those that need only the marts, then the rest."""
        if on_plan:
            chosen = ["--select", f"{_OWN},{_READS_THE_PLAN}"]
        else:
            chosen = ["--select", _OWN, "--exclude", _READS_THE_PLAN]
            with self._connection.begin():
                for warning in drop_working_schemas(self._connection, self._schema, only_own=True):
                    self._warn(warning)
        self._build(*chosen, "--indirect-selection", "empty")
        with self._connection.begin():
            if not marts_are_untouched(self._connection, self._schema):
                raise InputError(
                    "a hook or macro in [dbt] path changed Highground's marts after they were "
                    "tested, so nothing was published. Let it write only to its own models."
                )

    def invoke(self, *arguments: str, shares_sessions: bool = False) -> list[Outcome]:
        """Run one dbt command, and return what became of each model and test."""
        self._is_busy = True
        self._process.send({"words": arguments, "shares_sessions": shares_sessions})
        answer = self._answer()
        if answer.get("is_unparsed") and self._own_folder:
            raise InputError(
                f"dbt cannot use [dbt] path, {self._own_folder.path}, so nothing was published:\n"
                f"{answer['error']}"
            )
        if "error" in answer:
            self._process.check_connection()
            raise RetryableError(f"dbt stopped: {answer['error']}\nIts logs: {self.folder}")
        self._is_busy = False
        engine = self._connection.engine
        outcomes = [with_sample(engine, Outcome(**outcome)) for outcome in answer["outcomes"]]
        self.outcomes += outcomes
        return outcomes

    def _answer(self) -> dict[str, Any]:
        with progress("dbt's models and tests") as steps:
            for done, message in enumerate(iter(self._process.answer, None), 1):
                if "step" not in message:
                    return message
                _log.debug("%s took %.2f s", message["step"], message["seconds"])
                steps.reach(done, message["of"])
        return {"error": "its process ended"}

    def _build(self, *selection: str, shares_sessions: bool = False) -> None:
        outcomes = self.invoke("build", *selection, shares_sessions=shares_sessions)
        errors = [outcome for outcome in outcomes if outcome.status == "error"]
        failures = [outcome for outcome in outcomes if outcome.status == "fail"]
        if errors:
            self._process.check_connection()
            is_temporary = any(_TEMPORARY.search(error.message) for error in errors)
            message = self._explain("dbt could not build", errors + failures)
            raise (RetryableError if is_temporary else HighgroundError)(message)
        if failures:
            raise DataTestError(self._explain("a data test failed", failures))

    def _explain(self, what: str, outcomes: list[Outcome]) -> str:
        lines = [f"  {outcome.in_full()}" for outcome in outcomes]
        if any(outcome.sample for outcome in outcomes):
            lines.append("The rows are in highground.data_test_failures.")
        lines.append(f"dbt's log and SQL: {self.folder}")
        return "\n".join([f"{what}, so nothing was published:", *lines])
