"""A run as a Prefect flow, one task a stage."""

from prefect import task
from prefect.cache_policies import NO_CACHE

from highground.events import say
from highground.stages import STAGES, Build

from .artifacts import show_outcome
from .patience import FlowNotStartedError, as_flow


def run_as_flow(build: Build) -> None:
    def run(study_file: str, force: bool) -> None:
        """Turn a study's files into a published plan."""
        do_stages(build)

    try:
        as_flow(run, "highground-run", run_name(build.study.name))(
            str(build.refresh.study_file), build.refresh.force
        )
    except FlowNotStartedError as error:
        say(f"warning: {error} The stages are done without it.")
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
