"""Serve the refresh flow on a cron."""

import re
from collections.abc import Sequence
from hashlib import sha256
from pathlib import Path
from typing import Any

from prefect.deployments.runner import RunnerDeployment
from prefect.schedules import Cron, Schedule
from prefect.types.entrypoint import EntrypointType

from highground import __version__
from highground.errors import InputError
from highground.events import say, warn
from highground.flows.refresh import refresh
from highground.flows.server import named_server
from highground.flows.studies import name_in, own_name
from highground.flows.supervisor import Supervisor
from highground.pipeline.history import reason
from highground.service.studies import study_file


def cron_schedule(cron: str, timezone: str) -> Schedule:
    """The schedule. Raises InputError if Prefect cannot read `cron`."""
    try:
        return Cron(cron, timezone=timezone)
    except ValueError:
        raise InputError(
            f'--cron "{cron}" is not a cron schedule. Give minute, hour, day, month and weekday '
            'in quotes, such as "0 3 * * *" for 03:00 each day.'
        ) from None


def serve_refreshes(
    files: Sequence[str], schedule: Schedule, at_once: int, **parameters: Any
) -> None:
    """Deploy the study files, and carry out their runs until this process is stopped."""
    if not named_server():
        raise InputError(
            "a schedule needs a Prefect server that stays up, and PREFECT_API_URL names none. "
            "Start one with\n  PREFECT_SERVER_ANALYTICS_ENABLED=false prefect server start\n"
            "and set PREFECT_API_URL=http://127.0.0.1:4200/api. Or add --once, to refresh now."
        )
    studies = _by_label(files)
    # On Dask one run fans all the studies out. Otherwise each has a history of its own.
    groups = [list(studies)] if parameters.get("dask") else [[name] for name in studies]
    shared = {"all_files": list(files), **parameters}
    deployments = [
        RunnerDeployment.from_flow(
            refresh,
            name=deployment_name(names),
            schedule=schedule,
            paused=False,
            parameters={"study_files": [studies[name] for name in names], **shared},
            tags=["highground"],
            version=__version__,
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
        for names in groups
    ]
    say(
        f'Refreshing {", ".join(studies)} at "{schedule.cron}" ({schedule.timezone}), '
        f"through {named_server()}. Ctrl-C stops, and pauses the schedule."
    )
    Supervisor(deployments, at_once).serve()


def _by_label(files: Sequence[str]) -> dict[str, str]:
    """Each file under its study's name. One that has a mistake goes under its path instead."""
    readable = [file for file in files if name_in(file)]
    labelled = {}
    for position, file in enumerate(files, 1):
        try:
            labelled[own_name(str(study_file(file)), readable)] = file
        except Exception as error:  # no one file may keep the others from starting
            warn(f"{reason(error)}\nThe refreshes of {file} fail until this is fixed.")
            labelled[f"{Path(*Path(file).parts[-2:])} (file {position})"] = file
    return labelled


def deployment_name(study_names: list[str]) -> str:
    """The study's name, if Prefect takes it as it is. Else one like it that no other shares."""
    plain = re.sub(r"[^\w .-]+", "-", " and ".join(study_names))[:60]
    if [plain] == study_names:
        return plain
    return f"{plain}-{sha256(repr(sorted(study_names)).encode()).hexdigest()[:6]}"
