"""Serve the refresh flow on a cron."""

import re
from collections.abc import Mapping
from hashlib import sha256
from typing import Any

from prefect import serve
from prefect.deployments.runner import RunnerDeployment
from prefect.schedules import Cron, Schedule
from prefect.types.entrypoint import EntrypointType

from highground import __version__
from highground.errors import InputError
from highground.terminal import say

from .refresh import refresh
from .server import check_server, named_server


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
    studies: Mapping[str, str], schedule: Schedule, at_once: int, **parameters: Any
) -> None:
    """Deploy the studies (name: file), and carry out their runs until this process is stopped."""
    if not named_server():
        raise InputError(
            "a schedule needs a Prefect server that stays up, and PREFECT_API_URL names none. "
            "Start one with\n  PREFECT_SERVER_ANALYTICS_ENABLED=false prefect server start\n"
            "and set PREFECT_API_URL=http://127.0.0.1:4200/api. Or add --once, to refresh now."
        )
    check_server()
    # On Dask one run fans all the studies out. Otherwise each has a history of its own.
    groups = [list(studies)] if parameters.get("dask") else [[name] for name in studies]
    deployments = [
        RunnerDeployment.from_flow(
            refresh,
            name=deployment_name(names),
            schedule=schedule,
            paused=False,
            parameters={"study_files": [studies[name] for name in names], **parameters},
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
    serve(*deployments, limit=at_once, print_starting_message=False)


def deployment_name(study_names: list[str]) -> str:
    """The study's name, if Prefect takes it as it is. Else one like it that no other shares."""
    plain = re.sub(r"[^\w .-]+", "-", " and ".join(study_names))[:60]
    if [plain] == study_names:
        return plain
    return f"{plain}-{sha256(repr(sorted(study_names)).encode()).hexdigest()[:6]}"
