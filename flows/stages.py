"""A run as a Prefect flow, one task a stage."""

import httpx
from prefect import flow, task
from prefect.cache_policies import NO_CACHE

from highground.errors import HighgroundError
from highground.stages import STAGES, Build
from highground.terminal import say

from .artifacts import show_summary, show_tests
from .server import named_server


def run_as_flow(build: Build) -> None:
    """Do the pending stages of an open build, as one flow run."""

    @flow(name="highground-run", flow_run_name=run_name(build.study.name), persist_result=False)
    def run(study_file: str, force: bool) -> None:
        """Turn a study's files into a published plan."""
        do_stages(build)

    try:
        run(str(build.study_file), build.force)
    except httpx.HTTPError:
        lost = f"the Prefect server at {named_server()} failed during the run"
        if build.pending:
            raise HighgroundError(f"{lost}. Run again, or add --direct.") from None
        say(f"warning: {lost}, so its record there is incomplete. The plan is published.")


def do_stages(build: Build) -> None:
    """Do each pending stage as a task, and show the outcome on the run's page."""
    try:
        for stage in build.pending:
            _stage.with_options(name=stage, description=STAGES[stage])(build, stage)
    finally:
        show_tests(build)
    show_summary(build)


def run_name(study_name: str) -> str:
    """A study's name as Prefect wants a run's: it fills in whatever stands between braces."""
    return study_name.replace("{", "{{").replace("}", "}}")


# What may be skipped is the build's to say, from the content of the files, so nothing is cached.
@task(cache_policy=NO_CACHE, persist_result=False)
def _stage(build: Build, stage: str) -> None:
    build.do(stage)
