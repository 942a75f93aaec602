"""From a study file to a published plan, stage by stage, without Prefect. See docs/commands.md."""

from pathlib import Path

from highground.pipeline.build import STAGES, Build

__all__ = ["STAGES", "Build", "adopt", "run"]


def run(study_file: str | Path, *, force: bool = False, accept_drift: bool = False) -> int:
    """Do the stages that the study's changes call for, or with `force` all. Returns the run id."""
    return _finished(Build(study_file, force=force, accept_drift=accept_drift))


def adopt(study_file: str | Path, run: int | str) -> int:
    """Test a stored plan, by its id or name, and make it the latest. Returns the latest run's id.

    That is a new run with the same shelters, if the study's data has changed since.
    """
    return _finished(Build(study_file, adopt=run))


def _finished(build: Build) -> int:
    with build:
        build.finish()
    return build.published_run_id
