"""The private PostgreSQL cluster, for users who have no server."""

import hashlib
import os
import pwd
import re
import shlex
import shutil
import subprocess
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

from filelock import FileLock
from psycopg import pq

from highground.database.binaries import (
    OLDEST_VERSION,
    find_binaries,
    install_command,
    reinstall_commands,
)
from highground.database.lock_files import disown, is_held_by
from highground.errors import HighgroundError
from highground.events import say
from highground.home import writing_in

OWNER = DATABASE = "highground"
_SOCKET_PORT = 5432  # only names the socket, so a server on TCP port 5432 is no obstacle
_LONGEST_SOCKET_FOLDER = 85  # a socket's whole path may have 103 bytes
_WAIT_S = 120
_PID_FILE = "postmaster.pid"

# The owner has no password, so it gets in only through the socket, whose folder is private.
_ACCESS_RULES = f"""\
local all {OWNER} trust
local all all scram-sha-256
host  all all 127.0.0.1/32 scram-sha-256
"""
_SETTINGS = """
shared_buffers = 256MB
wal_level = minimal
max_wal_senders = 0
max_wal_size = 2GB
unix_socket_permissions = 0700
include 'listen.conf'
"""


class Cluster:
    """The cluster under one home folder. Any number of processes may start it at once."""

    def __init__(self, home: Path) -> None:
        self.folder = home / "cluster"
        self.data = self.folder / "data"
        self.log = self.folder / "server.log"
        self._lock = FileLock(home / "cluster.lock")
        self._account = _server_account()
        self._handles: tuple[int, ...] = ()
        self._digest = hashlib.sha256(bytes(self.folder)).hexdigest()[:16]
        self._mark = f"cluster_name=highground-{self._digest}"  # tells its process from others

    @property
    def socket_folder(self) -> Path:
        """A folder that only this user, and the server, can enter."""
        if len(bytes(self.folder)) <= _LONGEST_SOCKET_FOLDER and "," not in str(self.folder):
            return self.folder
        return Path(f"/tmp/highground-{os.geteuid()}-{self._digest}")

    @property
    def loopback_port(self) -> int | None:
        """The TCP port on 127.0.0.1, if the cluster has been opened to other programs."""
        file = self.data / "listen.conf"
        port = re.search(r"^port = (\d+)", file.read_text(), re.M) if file.exists() else None
        return int(port[1]) if port else None

    @property
    def url(self) -> str:
        host = quote(str(self.socket_folder), safe="/")
        port = self.loopback_port or _SOCKET_PORT
        return f"postgresql://{OWNER}@/{DATABASE}?host={host}&port={port}"

    def is_running(self) -> bool:
        return self._ping() == pq.Ping.OK

    def start(self) -> None:
        if self.is_running():
            return
        with self._locked():
            self._create()
            self._start()

    def stop(self) -> None:
        """Stop the server, if it runs. The data stays."""
        if self.data.exists():
            with self._locked():
                self._stop()

    def listen(self, port: int | None) -> None:
        """Accept password logins on 127.0.0.1:`port`, or with None on the socket alone."""
        with self._locked():
            self._create()
            before = self.loopback_port
            if port != before:
                self._stop()
                _write_listening(self.data, port)
            try:
                self._start()
            except HighgroundError:
                _write_listening(self.data, before)
                with suppress(HighgroundError):  # the first failure is the one to report
                    self._start()
                raise

    def _locked(self) -> AbstractContextManager[object]:
        with writing_in(self.folder.parent):
            return self._lock.acquire()

    def _ping(self) -> int:
        if not self.socket_folder.exists():
            return pq.Ping.NO_RESPONSE
        self._check_private(self.socket_folder)
        return pq.PGconn.ping(self.url.encode())

    def _create(self) -> None:
        if self.data.exists():
            return
        say(f"Creating a private database in {self.folder}")
        self._make_private(self.folder)
        # Built aside and then renamed, so that a killed first run leaves no half-made cluster.
        draft = self.folder / f"draft-{os.getpid()}"
        for abandoned in self.folder.glob("draft-*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        with self._as_server_sees_it() as folder:
            data = f"--pgdata={folder / draft.name}"
            self._run("initdb", data, f"--username={OWNER}", "--encoding=UTF8", "--locale=C")
            single = ("postgres", "--single", "-D", str(folder / draft.name), "postgres")
            self._run(*single, stdin=f"create database {DATABASE}\n")
        (draft / "pg_hba.conf").write_text(_ACCESS_RULES)
        with (draft / "postgresql.conf").open("a") as settings:
            settings.write(_SETTINGS)
        _write_listening(draft, None)
        (draft / "listen.conf").chmod(0o644)
        draft.rename(self.data)

    def _start(self) -> None:
        # A server that is recovering or shutting down answers, but turns connections away.
        deadline = time.monotonic() + _WAIT_S
        while (state := self._ping()) == pq.Ping.REJECT and time.monotonic() < deadline:
            time.sleep(0.2)
        if state == pq.Ping.OK:
            return None
        self._make_private(self.socket_folder)
        if state == pq.Ping.NO_RESPONSE:
            self._stop()  # a server that has lost its socket
        for lock_file in (self.data / _PID_FILE, *self.socket_folder.glob(".s.PGSQL.*.lock")):
            if is_held_by(lock_file, self._mark) is False:
                disown(lock_file)
        while True:
            try:
                return self._launch()
            except HighgroundError as error:
                # The queries of a killed server run on for a while, and bar a new one.
                last_words = "".join(str(error).splitlines()[-3:])
                if "is still in use" not in last_words or time.monotonic() > deadline:
                    raise
                time.sleep(0.5)

    def _launch(self) -> None:
        with self._as_server_sees_it() as folder:
            sockets = folder if self.socket_folder == self.folder else self.socket_folder
            # pg_ctl passes its options through a shell, so the paths go by the environment.
            self._run(
                *("pg_ctl", "start", "--wait", f"--timeout={_WAIT_S}", "--log=$LOG"),
                f'--options=-k "$SOCKETS" -c {self._mark}',
                PGDATA=str(folder / "data"),
                LOG=str(folder / self.log.name),
                SOCKETS=f'"{sockets}"',
            )

    def _stop(self) -> None:
        if self._ping() != pq.Ping.NO_RESPONSE or is_held_by(self.data / _PID_FILE, self._mark):
            with self._as_server_sees_it() as folder:
                self._run("pg_ctl", "stop", "--wait", "--mode=fast", f"--pgdata={folder / 'data'}")

    @contextmanager
    def _as_server_sees_it(self) -> Iterator[Path]:
        """A path by which the server reaches the cluster's folder.

        Under root the server runs as another user, who cannot pass through /root. It inherits
        a handle on its own folder instead, and no permission has to be loosened.
        """
        if self._account is None or not Path("/proc/self/fd").is_dir():
            yield self.folder
            return
        handle = os.open(self.folder, os.O_RDONLY | os.O_DIRECTORY)
        self._handles = (handle,)
        try:
            yield Path(f"/proc/self/fd/{handle}")
        finally:
            self._handles = ()
            os.close(handle)

    def _run(self, program: str, *arguments: str, stdin: str = "", **environment: str) -> None:
        account = self._account
        result = subprocess.run(
            [self._binaries() / program, *arguments],
            input=stdin,
            capture_output=True,
            text=True,
            cwd="/",
            env={"PATH": os.defpath, "LC_ALL": "C", **environment},
            pass_fds=self._handles,
            user=account and account.pw_uid,
            group=account and account.pw_gid,
            extra_groups=[] if account else None,
            start_new_session=True,
        )
        if result.returncode:
            log = self.log.read_text(errors="replace") if self.log.exists() else ""
            details = "\n".join([result.stderr.strip(), *log.splitlines()[-4:]])
            if self.loopback_port and "could not create any TCP/IP sockets" in details:
                details = f"port {self.loopback_port} is in use. Run `highground db close`."
            raise HighgroundError(f"the private database in {self.folder} failed:\n{details}")

    def _binaries(self) -> Path:
        made_by = self.data / "PG_VERSION"
        version = int(made_by.read_text()) if made_by.exists() else None
        if folder := find_binaries(version):
            return folder
        if version:
            raise HighgroundError(self._advice_without(version))
        raise HighgroundError(
            f"PostgreSQL {OLDEST_VERSION} or later, with PostGIS and pgRouting, is not installed. "
            f"Install it with\n  {install_command()}\nor name a server in HIGHGROUND_DATABASE_URL."
        )

    def _advice_without(self, version: int) -> str:
        aside = self.folder.with_name(f"cluster-{version}")
        install = [] if find_binaries() else [install_command()]
        move = shlex.join(["mv", str(self.folder), str(aside)])
        keep = (
            f"only PostgreSQL {version} can open the private database, and it is not installed "
            "with PostGIS and pgRouting. The data is unharmed.\n"
            f"To keep using it, install version {version} and both extensions again."
        )
        leave = "Or put it aside, and start a new database:"
        return "\n".join(
            [
                "\n  ".join([keep, *reinstall_commands(version)]),
                "\n  ".join([leave, *install, move]),
                "Then run `highground db restore FILE` if you have a backup, or else run each "
                "study file again.",
            ]
        )

    def _make_private(self, folder: Path) -> None:
        folder.mkdir(mode=0o700, exist_ok=True)
        self._check_private(folder)
        if self._account:
            os.chown(folder, self._account.pw_uid, self._account.pw_gid)

    def _check_private(self, folder: Path) -> None:
        # Under /tmp, someone else could have made the folder first.
        status = folder.stat() if folder == self.folder else folder.lstat()
        owners = {os.geteuid(), self._account and self._account.pw_uid}
        if status.st_uid not in owners or status.st_mode & 0o077:
            raise HighgroundError(
                f"{folder} must be private (mode 700), as it holds the database's socket. "
                "Fix that, or set HIGHGROUND_HOME to another folder."
            )


def _server_account() -> pwd.struct_passwd | None:
    """The user the server runs as, if not this one: PostgreSQL refuses to run as root."""
    if os.geteuid() != 0:
        return None
    try:
        return pwd.getpwnam("postgres")
    except KeyError:
        return pwd.getpwnam("nobody")


def _write_listening(data: Path, port: int | None) -> None:
    rule = f"listen_addresses = '127.0.0.1'\nport = {port}" if port else "listen_addresses = ''"
    (data / "listen.conf").write_text(rule + "\n")
