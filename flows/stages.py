"""A run as a Prefect flow, one task a stage. Its page shows the plan and dbt's tests."""

import re
from collections.abc import Sequence

from prefect import task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE

from highground.background import in_background
from highground.database.working_schemas import work_schema
from highground.events import warn
from highground.messages import Language
from highground.pipeline.dbt.outcomes import Outcome
from highground.present.text.plan import plan_in_full
from highground.service.results import read_result
from highground.stages import STAGES, Build
from highground.terminal import printable, table

from .server import PATIENCE_S, FlowNotStartedError, as_flow


def run_as_flow(build: Build) -> None:
    def run(study_file: str, force: bool) -> None:
        """Turn a study's files into a published plan."""
        do_stages(build)

    flow = as_flow(run, "highground-run", run_name(build.study.name))
    try:
        flow(str(build.refresh.study_file), build.refresh.force)
    except FlowNotStartedError as error:
        warn(f"{error} The stages are done without it.")
        build.finish()


def do_stages(build: Build) -> None:
    try:
        for stage in build.pending:
            _stage.with_options(name=stage, description=STAGES[stage])(build, stage)
    finally:
        show_outcome(build)


def run_name(study_name: str) -> str:
    """A study's name as Prefect wants a run's: it fills in whatever stands between braces."""
    return study_name.replace("{", "{{").replace("}", "}}")


# What may be skipped is the build's to say, from the content of the files, so nothing is cached.
@task(cache_policy=NO_CACHE, persist_result=False)
def _stage(build: Build, stage: str) -> None:
    build.do(stage)


def show_outcome(build: Build) -> None:
    """Attach to the current run the dbt tests that have run, and the plan if it is published."""
    artifacts = []
    if tests := [outcome for outcome in build.refresh.dbt_outcomes if outcome.is_test]:
        artifacts.append((_test_results(tests), _key("tests", build), "dbt's tests"))
    if not build.pending:
        with build.refresh.connection.begin():
            plan = read_result(build.refresh.connection, build.published_run_id)
        summary = plan_in_full(plan, Language())
        artifacts.append((verbatim(summary), _key("plan", build), "The published plan"))
    sent = in_background(lambda: [create_markdown_artifact(*each) for each in artifacts])
    try:
        sent.result(PATIENCE_S)
    except Exception:  # this must neither fail a good run nor hide why a bad one failed
        warn(f"the Prefect server did not take the artifacts of {build.study.name}.")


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
