"""Time a command, and find the peak memory of its processes and the database's together."""

import json
import math
import subprocess
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from threading import Event, Thread
from typing import Any

import psutil

_SAMPLE_EVERY_S = 0.25


@dataclass(frozen=True)
class Reading:
    seconds: float
    peak_gb: float
    answer: dict[str, Any]
    cpu_seconds: dict[str, float]  # of the command, the processes that it started, and the database


def measure(
    command: Sequence[str | Path], server_pid: int | None = None, *, memory: bool = False
) -> Reading:
    """Run a command that prints JSON.

    Reading its memory takes up to a quarter of a core, which slows a command that uses them all.
    So of several runs, only the first asks for it.
    """
    peak, done = [0], Event()
    with tempfile.TemporaryFile("w+") as progress:
        server_before, started = _cpu_of_server(server_pid), time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=progress, text=True)

        def watch() -> None:
            while not done.wait(_SAMPLE_EVERY_S):
                peak.append(sum(map(_memory, filter(None, [process.pid, server_pid]))))

        if memory:
            Thread(target=watch, daemon=True).start()
        output = process.stdout.read()
        own = _cpu_at_end(process.pid)
        process.communicate()
        seconds = time.perf_counter() - started
        done.set()
        if process.returncode:
            progress.seek(0)
            raise RuntimeError(f"{command} failed:\n{progress.read()}")
    cpu = own | {"PostgreSQL": _cpu_of_server(server_pid) - server_before}
    return Reading(seconds, max(peak) / 1e9, json.loads(output), cpu)


def typical(readings: Sequence[Reading]) -> Reading:
    """The median times, the highest peak, and the last answer."""
    return Reading(
        median(reading.seconds for reading in readings),
        max(reading.peak_gb for reading in readings),
        readings[-1].answer,
        {
            part: round(median(reading.cpu_seconds[part] for reading in readings), 1)
            for part in readings[0].cpu_seconds
        },
    )


def _cpu_at_end(pid: int) -> dict[str, float]:
    """Its output has closed, so its work is done. It is read before the system forgets it."""
    with suppress(psutil.Error):
        times = psutil.Process(pid).cpu_times()
        children = times.children_user + times.children_system
        return {"Python": times.user + times.system, "its children": children}
    return {"Python": math.nan, "its children": math.nan}


def _cpu_of_server(pid: int | None) -> float:
    """With that of its sessions, those that have ended and those that have not."""
    total = 0.0
    for process in [server := psutil.Process(pid), *server.children()] if pid else ():
        with suppress(psutil.Error):
            total += sum(process.cpu_times()[:4])
    return total


def _memory(pid: int) -> int:
    """Proportional set size where the system has it, so that shared pages count once."""
    total = 0
    with suppress(psutil.Error):
        root = psutil.Process(pid)
        for process in [root, *root.children(recursive=True)]:
            with suppress(psutil.Error):
                memory = process.memory_full_info()
                total += getattr(memory, "pss", memory.uss)
    return total
