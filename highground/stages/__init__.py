"""From a study file to a published plan, stage by stage, without Prefect. See docs/commands.md."""

from pathlib import Path

from highground.stages.build import STAGES, Build

__all__ = ["STAGES", "Build", "run"]


def run(study_file: str | Path, *, force: bool = False) -> int:
    """Do the stages that the study's changes call for, or with `force` all. Returns the run id."""
    with Build(study_file, force=force) as build:
        build.finish()
    return build.published_run_id
