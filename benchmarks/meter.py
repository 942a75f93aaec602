"""Time a command, and find the peak memory of its processes and the database's together."""

import json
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


def measure(command: Sequence[str | Path], server_pid: int | None = None) -> Reading:
    """Run a command that prints JSON."""
    peak, done = [0], Event()
    with tempfile.TemporaryFile("w+") as progress:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=progress, text=True)

        def watch() -> None:
            while not done.wait(_SAMPLE_EVERY_S):
                peak.append(sum(map(_memory, filter(None, [process.pid, server_pid]))))

        Thread(target=watch, daemon=True).start()
        output, _ = process.communicate()
        seconds = time.perf_counter() - started
        done.set()
        if process.returncode:
            progress.seek(0)
            raise RuntimeError(f"{command} failed:\n{progress.read()}")
    return Reading(seconds, max(peak) / 1e9, json.loads(output))


def typical(readings: Sequence[Reading]) -> Reading:
    """The median time, the highest peak, and the last answer."""
    return Reading(
        median(reading.seconds for reading in readings),
        max(reading.peak_gb for reading in readings),
        readings[-1].answer,
    )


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
