"""What became of dbt's models and tests, and the rows that a test found."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial

from sqlalchemy import Engine
from sqlalchemy.exc import DBAPIError

from highground.database.connection import database_failure
from highground.database.queries import run_script, script_of
from highground.wording import counted

_MOST_ROWS_SHOWN = 8


@dataclass(frozen=True)
class Outcome:
    """What became of one dbt model or test. `is_own` marks the analyst's."""

    name: str
    is_test: bool
    is_own: bool
    status: str
    message: str
    description: str
    # A model's:
    relation: str | None = None
    alias: str | None = None
    meanings: Mapping[str, str] = field(default_factory=dict)
    # A test's:
    severity: str = "error"
    failures: int | None = None
    query: str | None = None  # only if it found rows
    sample: tuple[str, ...] = ()  # each row as JSON

    @property
    def finding(self) -> str:
        """What went wrong, without any of the rows."""
        if self.query is None:
            return f"{self.name}: {self.message}"
        found = f"{self.name} found {counted(self.failures or 0, 'row')}."
        return f"{found} The rule: {self.description}" if self.description else found

    @property
    def shown_rows(self) -> list[str]:
        """The first rows of the sample, each as a line of text."""
        short = partial(json.loads, parse_float=lambda digits: f"{float(digits):.8g}")
        rows = map(short, self.sample[:_MOST_ROWS_SHOWN])
        return [
            ", ".join(f"{name} = {value!s:.60}" for name, value in row.items() if value is not None)
            for row in rows
        ]

    def in_full(self) -> str:
        return "\n    ".join([self.finding, *self.shown_rows])


def with_sample(engine: Engine, outcome: Outcome) -> Outcome:
    """Ask a test's query for its rows. dbt has only counted them."""
    if outcome.query is None:
        return outcome
    query = script_of("pipeline/refreshes/sample").replace("failing_rows", f"(\n{outcome.query}\n)")
    try:
        with engine.connect().execution_options(postgresql_readonly=True) as connection:
            return replace(outcome, sample=tuple(run_script(connection, query).scalars()))
    except DBAPIError as error:
        reason = f"Its rows could not be kept: {database_failure(error)}"
        return replace(outcome, message=f"{outcome.message}. {reason}")
