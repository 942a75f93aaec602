"""A scratch folder with its own database and generated regions, and the commands run on them."""

import math
import os
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path

from benchmarks.meter import Reading, measure, typical
from highground.database.cluster import Cluster
from highground.database.connection import open_database
from highground.demo import NIPPES, Size, write_region

REPEATS = 3
_PLAIN_SCRIPT = Path(__file__).with_name("plain_script.py")


class Workbench:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        for name in ("HIGHGROUND_DATABASE_URL", "PREFECT_API_URL"):
            os.environ.pop(name, None)
        os.environ["HIGHGROUND_HOME"] = str(folder / "home")
        os.environ["PREFECT_HOME"] = str(folder / "prefect")
        self.cluster = Cluster(folder / "home")
        open_database()

    def region(self, name: str, size: Size = NIPPES, floods: int = 1, settings: str = "") -> Path:
        study = write_region(self.folder / name, size, name=name, floods=floods, method="paper")
        study.write_text(f"{study.read_text()}\n{settings}\n")
        return study

    def highground(self, *words: str | Path, memory: bool = False) -> Reading:
        server = int((self.cluster.data / "postmaster.pid").read_text().split()[0])
        return measure(
            [sys.executable, "-m", "highground", *words, "--json"], server, memory=memory
        )

    def full_run(self, study: Path, repeats: int = REPEATS) -> Reading:
        """From the files to the published plan and its report, with nothing reused from the data.

        With repeats the median is a run for which dbt has its parse of the project at hand.
        """
        words = ("run", study, "--direct", "--force")
        return typical([self.highground(*words, memory=turn == 0) for turn in range(repeats)])

    def by_turns(self, *runs: tuple[str | Path, ...]) -> list[Reading]:
        """Full runs that take turns, so that a machine whose speed drifts favours none."""
        rounds = [
            [self.highground("run", *run, "--force", memory=turn == 0) for run in runs]
            for turn in range(REPEATS)
        ]
        return [typical(readings) for readings in zip(*rounds, strict=True)]

    def plain_script(self, study: Path, product: Reading, *flags: str) -> Reading:
        """The baseline, which is also a second opinion on the product's answer."""
        plain = measure([sys.executable, _PLAIN_SCRIPT, study, *flags])
        if not math.isclose(plain.answer["objective"], product.answer["objective"], rel_tol=1e-5):
            raise AssertionError(f"the plain script finds {plain.answer}, not {product.answer}")
        return plain

    def beside_plain_script(self, study: Path, *flags: str) -> tuple[Reading, Reading]:
        """A full run and the plain script, by turns."""
        runs, plain = [], []
        for turn in range(REPEATS):
            runs.append(self.highground("run", study, *flags, "--force", memory=turn == 0))
            plain.append(self.plain_script(study, runs[-1]))
        return typical(runs), typical(plain)

    @cached_property
    def demo(self) -> Path:
        return self.region("demo")

    @cached_property
    def demo_run(self) -> Reading:
        return self.full_run(self.demo)

    @contextmanager
    def prefect_server(self) -> Iterator[None]:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        url = f"http://127.0.0.1:{port}/api"
        server = subprocess.Popen(
            [sys.executable, "-m", "prefect", "server", "start", "--no-ui", "--port", str(port)],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PREFECT_SERVER_ANALYTICS_ENABLED": "false", "DO_NOT_TRACK": "1"},
        )
        try:
            _wait_for(f"{url}/health")
            os.environ["PREFECT_API_URL"] = url
            yield
        finally:
            os.environ.pop("PREFECT_API_URL", None)
            server.terminate()
            server.wait()


def _wait_for(url: str) -> None:
    for _ in range(240):
        with suppress(OSError), urllib.request.urlopen(url, timeout=5):
            return
        time.sleep(0.5)
    raise TimeoutError(f"{url} does not answer")
