"""The services of docker-compose.yml as local processes, with that file's commands and settings."""

import json
import os
import re
import secrets
import shutil
import time
from pathlib import Path
from urllib.parse import quote

import httpx
import psycopg
import yaml
from sqlalchemy import NullPool, create_engine

from highground.database.binaries import find_binaries
from highground.database.cluster import Cluster
from tests.faults.processes import SCRIPTS, Process, free_port, is_alive, wait_until

ROOT = Path(__file__).parents[2]
PASSWORDS = re.findall(r"(?m)^(\w*PASSWORD)=", (ROOT / ".env.example").read_text())


def watched_environment(folder):
    """Inherits nothing that would turn telemetry off, as CI does, or hand it to a proxy."""
    paths = [str(Path(__file__).with_name("watch")), os.environ.get("PYTHONPATH")]
    (folder / "highground").mkdir(exist_ok=True)
    return {
        "PATH": f"{SCRIPTS}{os.pathsep}{os.environ['PATH']}",
        "HOME": str(folder / "highground"),
        "PYTHONPATH": os.pathsep.join(filter(None, paths)),
        "WATCH_LOG": str(folder / "watch.log"),
    }


def what_was_watched(folder):
    return [json.loads(line) for line in (folder / "watch.log").read_text().splitlines()]


def messages(result):
    """The lines of standard error, without those of progress, which a slow machine adds."""
    return [line for line in result.stderr.splitlines() if not line.startswith("  ")]


def finish_in_time(command):
    """The command must end within 30 s, without a traceback, and leave no process behind."""
    started, left = time.monotonic(), command.descendants()
    result = command.finish()
    assert time.monotonic() - started < 30
    assert "Traceback" not in result.stdout + result.stderr
    wait_until(lambda: not any(map(is_alive, left)), f"the end of {left}")
    return result


class Team:
    """A database that wants passwords, and a Prefect server. Every Python process is watched."""

    def __init__(self, folder):
        self.folder = folder
        self.home = folder / "highground/data"
        self.cluster = Cluster(folder / "database")
        self.secret = secrets.token_hex(8)
        self.dotenv = {name: f"{self.secret}@/'{name}" for name in PASSWORDS} | {
            "STUDIES_FOLDER": str(folder / "studies"),
            "REFRESH_CRON": "* * * * * */5",  # a sixth field is seconds
            "REFRESH_TIMEZONE": "America/Port-au-Prince",
        }
        self.ports = {inside: free_port() for inside in ("5432", "4200", "8080")}
        self.services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
        self.api = httpx.Client(
            base_url=f"http://127.0.0.1:{self.ports['4200']}/api",
            auth=("admin", self.dotenv["PREFECT_PASSWORD"]),
            timeout=60,
            trust_env=False,
        )
        password = quote(self.dotenv["HIGHGROUND_PASSWORD"], safe="")
        self.url = (
            f"postgresql://highground_owner:{password}@127.0.0.1:{self.ports['5432']}/highground"
        )
        self.database = create_engine(
            "postgresql+psycopg://", creator=lambda: psycopg.connect(self.url), poolclass=NullPool
        )

    def start_database(self):
        self.cluster.listen(self.ports["5432"])
        maintenance = self.cluster.url.replace("@/highground", "@/postgres")
        with psycopg.connect(maintenance, autocommit=True) as connection:
            connection.execute("drop database highground")  # the image has none
        script = ROOT / "docker/databases.sql"
        psql = (find_binaries() / "psql", maintenance, "-Xv", "ON_ERROR_STOP=1", "-f", script)
        with Process(*psql, env=self.environment("database")) as process:
            assert process.finish().returncode == 0, process.output()

    def start(self, service, **more):
        words = map(self._local, self.services[service]["command"])
        return Process(*words, env=self.environment(service) | more)

    def is_healthy(self, service):
        _, program, *words = map(self._local, self.services[service]["healthcheck"]["test"])
        program = shutil.which(program, path=f"{SCRIPTS}:{find_binaries()}")
        with Process(program, *words, env=self.environment(service)) as check:
            return check.finish().returncode == 0

    def environment(self, service):
        settings = self.services[service]["environment"]
        return watched_environment(self.folder) | {k: self._local(v) for k, v in settings.items()}

    @property
    def analyst(self):
        """The environment of someone who runs commands by hand, with the password in the URL."""
        worker = self.environment("worker")
        kept = {k: v for k, v in worker.items() if not re.match("PG|PREFECT_RUNNER", k)}
        return kept | {"HIGHGROUND_DATABASE_URL": self.url}

    def ask(self, things, **filters):
        """What the Prefect server holds of one kind."""
        return self.api.post(f"/{things}/filter", json=filters).raise_for_status().json()

    def of_run(self, things, flow_run):
        return self.ask(things, flow_runs={"id": {"any_": [flow_run["id"]]}})

    def last_run(self):
        started = {"start_time": {"is_null_": False}}
        return self.ask("flow_runs", sort="START_TIME_DESC", flow_runs=started)[0]

    def _local(self, value):
        for inside, here in {
            r"^database$|\b(database|prefect)(?=:\d)|0\.0\.0\.0": "127.0.0.1",
            r"^/home/highground": str(self.folder / "highground"),
            r"^/opt/worker.sh": str(ROOT / "docker/worker.sh"),
            r"^/studies": self.dotenv["STUDIES_FOLDER"],
            **{rf"(^|(?<=[:=])){port}\b": str(free) for port, free in self.ports.items()},
        }.items():
            value = re.sub(inside, here, value)
        return re.sub(r"\$\{(\w+).*?\}", lambda variable: self.dotenv[variable[1]], value)
