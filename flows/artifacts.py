"""What a run's page in Prefect shows: the plan's summary, and the results of dbt's tests."""

import re
from collections.abc import Sequence

from prefect.artifacts import create_markdown_artifact

from highground.background import in_background
from highground.database.locks import work_schema
from highground.events import say
from highground.messages import Language
from highground.pipeline.dbt.outcomes import Outcome
from highground.present.text.plan import plan_in_full
from highground.service.results import read_result
from highground.stages import Build
from highground.terminal import printable, table

from .patience import PATIENCE_S


def show_outcome(build: Build) -> None:
    """Attach to the current run the dbt tests that have run, and the plan if it is published."""
    artifacts = []
    if tests := [outcome for outcome in build.refresh.dbt_outcomes if outcome.is_test]:
        artifacts.append((_test_results(tests), _key("tests", build), "dbt's tests"))
    if not build.pending:
        with build.refresh.connection.begin():
            summary = plan_in_full(
                read_result(build.refresh.connection, build.published_run_id), Language()
            )
        artifacts.append((verbatim(summary), _key("plan", build), "The published plan"))
    sent = in_background(lambda: [create_markdown_artifact(*each) for each in artifacts])
    try:
        sent.result(PATIENCE_S)
    except Exception:  # this must neither fail a good run nor hide why a bad one failed
        say(f"warning: the Prefect server did not take the artifacts of {build.study.name}.")


def verbatim(text: str) -> str:
    """Markdown that shows `text` as it is: a code block with a fence that nothing in it closes."""
    fence = "`" * max([3, *(len(ticks) + 1 for ticks in re.findall("`+", text))])
    return f"{fence}\n{printable(text)}\n{fence}"


def _test_results(tests: Sequence[Outcome]) -> str:
    failures_first = sorted(tests, key=lambda test: (test.status == "pass", test.name))
    rows = [(test.status, test.name, test.message) for test in failures_first]
    passed = sum(test.status == "pass" for test in tests)
    listed = table(("Result", "Test", "Message"), rows, text_columns=3)
    return f"**{passed} of {len(tests)} dbt tests passed.**\n\n{verbatim(listed)}"


def _key(topic: str, build: Build) -> str:
    # Prefect keeps a history for each key. A key may hold only a-z, digits and dashes.
    name = re.sub("[^a-z0-9]+", "-", build.study.name.lower())[:40]
    return f"{topic}-{name}-{work_schema(build.study.name)[-6:]}"
