"""Serve the refresh flow on a cron, whatever happens to the Prefect server."""

import re
import signal
import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any, cast
from uuid import UUID

from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas.filters import FlowRunFilter
from prefect.deployments.runner import RunnerDeployment
from prefect.exceptions import ObjectNotFound
from prefect.schedules import Cron, Schedule
from prefect.states import Scheduled
from prefect.types.entrypoint import EntrypointType

from highground import __version__
from highground.errors import InputError
from highground.events import say, warn
from highground.pipeline.history import reason
from highground.service.studies import study_file

from .refresh import refresh, refresh_lock
from .runner import runner
from .server import (
    PATIENCE_S,
    impatient_client,
    named_server,
    server_error,
    server_failure,
)
from .studies import name_in, own_name

_CHECK_EVERY_S = 5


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


class Supervisor:
    """Deploys and starts a runner, and does both again each time that the server comes back."""

    def __init__(self, deployments: Sequence[RunnerDeployment], at_once: int) -> None:
        self._deployments, self._at_once = deployments, at_once
        self._ids: list[UUID] = []
        self._trouble: str | None = None

    def serve(self) -> None:
        """Carry out the runs until Ctrl-C or SIGTERM, and then pause the deployments."""
        usual = signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            while True:
                if self._deploy():
                    with runner(self._deployments, self._at_once) as process:
                        self._watch(process)
                        for its_id in self._ids:
                            with refresh_lock(its_id).acquire(blocking=True):
                                pass
                time.sleep(_CHECK_EVERY_S)
        except KeyboardInterrupt:
            self._pause()
        finally:
            signal.signal(signal.SIGTERM, usual)

    def _deploy(self) -> bool:
        if failure := server_failure():
            if not (failure.is_temporary or self._ids):  # a wrong address or password
                raise server_error(failure)
            self._warn(failure.words)
            return False
        try:
            with impatient_client() as client:
                if self._ids:
                    self._resume(client)
                self._ids = [cast(UUID, deployment.apply()) for deployment in self._deployments]
        except Exception as error:  # Prefect wraps a lost connection in errors of many types
            self._warn(f"did not take the deployments ({error})")
            return False
        if self._trouble:
            say("The Prefect server works, and the schedule continues.")
            self._trouble = None
        return True

    def _resume(self, client: SyncPrefectClient) -> None:
        """Keep a user's pauses, and queue again the runs that were taken but not begun."""
        for deployment, its_id in zip(self._deployments, self._ids, strict=True):
            with suppress(ObjectNotFound):
                deployment.paused = client.read_deployment(its_id).paused
        taken = {"deployment_id": {"any_": self._ids}, "state": {"type": {"any_": ["PENDING"]}}}
        for run in client.read_flow_runs(flow_run_filter=FlowRunFilter.model_validate(taken)):
            client.set_flow_run_state(run.id, Scheduled(), force=True)

    def _watch(self, process: "subprocess.Popen[bytes]") -> None:
        """Return when the runner has ended, or the server is lost or has lost a deployment."""
        while process.poll() is None:
            time.sleep(_CHECK_EVERY_S)
            try:
                with impatient_client() as client:
                    for its_id in self._ids:
                        client.read_deployment(its_id)
            except Exception:
                failure = server_failure()
                self._warn(failure.words if failure else "did not return a deployment")
                return

    def _pause(self) -> None:
        if not self._ids:
            return
        try:
            with impatient_client(PATIENCE_S) as client:
                for its_id in self._ids:
                    client.pause_deployment(its_id)
        except Exception:
            warn(f"the Prefect server at {named_server()} did not pause the schedule.")

    def _warn(self, trouble: str) -> None:
        if trouble != self._trouble:
            warn(f"the Prefect server at {named_server()} {trouble}. Waiting for it.")
        self._trouble = trouble
