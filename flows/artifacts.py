"""What a run's page in Prefect shows: the plan's summary, and the results of dbt's tests."""

import re
from collections.abc import Sequence

import httpx
from prefect.artifacts import create_markdown_artifact
from prefect.settings import temporary_settings

from highground.database.locks import work_schema
from highground.plans.summary import plan_summary
from highground.stages import Build
from highground.stages.dbt import Outcome
from highground.terminal import printable, say, table


def show_summary(build: Build) -> None:
    """Attach the summary of the published plan to the current run."""
    with build.connection.begin():
        summary = plan_summary(build.connection, build.published_run_id)
    _attach(build, "plan", "The published plan", verbatim(summary))


def show_tests(build: Build) -> None:
    """Attach the results of the dbt tests that have run, if any have."""
    if tests := [outcome for outcome in build.dbt_outcomes if outcome.is_test]:
        _attach(build, "tests", "dbt's tests", _test_results(tests))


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


def _attach(build: Build, topic: str, description: str, markdown: str) -> None:
    # Prefect keeps a history for each key. A key may hold only a-z, digits and dashes.
    name = re.sub("[^a-z0-9]+", "-", build.study.name.lower())[:40]
    key = f"{topic}-{name}-{work_schema(build.study.name)[-6:]}"
    try:
        # The study's lock is held meanwhile, and Prefect's usual retries last a minute.
        with temporary_settings({"client.max_retries": 1}):
            create_markdown_artifact(markdown, key, description)
    except httpx.HTTPError:  # this must neither fail a good run nor hide why a bad one failed
        say(f"warning: the Prefect server did not take the artifact {key}.")
