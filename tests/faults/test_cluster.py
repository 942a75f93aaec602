"""The private cluster, in awkward homes and after rough ends."""

import os
import pwd
import re
import shutil
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import psutil
import psycopg
import pytest

from highground.database.cluster import Cluster
from highground.errors import HighgroundError
from tests.faults.processes import complete, is_alive, start, wait_until
from tests.faults.tiny import TinyStudy

pytestmark = pytest.mark.slow
as_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can be another user")


def ask(cluster, query):
    with psycopg.connect(cluster.url, autocommit=True) as connection:
        cursor = connection.execute(query)
        return cursor.fetchall() if cursor.description else None


def postmaster(cluster):
    return psutil.Process(int((cluster.data / "postmaster.pid").read_text().split()[0]))


@contextmanager
def stopped_afterwards(cluster):
    try:
        yield cluster
    finally:
        cluster.stop()
        shutil.rmtree(cluster.socket_folder, ignore_errors=True)


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    """A cluster in a long path full of signs, under a folder that only its owner can enter."""
    closed = tmp_path_factory.mktemp("closed")
    closed.chmod(0o700)
    with stopped_afterwards(Cluster(closed / ('Données d\'Haïti, "$HOME" 100% ' * 4))) as cluster:
        cluster.start()
        ask(cluster, "create table kept as select 42 as answer")
        yield cluster


def test_a_long_closed_home_with_spaces_works(awkward):
    assert ask(awkward, "table kept") == [(42,)]
    assert awkward.folder.parent.parent.stat().st_mode & 0o777 == 0o700
    assert postmaster(awkward).uids().effective != 0
    assert ask(awkward, "show listen_addresses") == [("",)]


@pytest.mark.parametrize("pid_is_reused", [False, True])
def test_it_starts_again_after_kill_9(awkward, pid_is_reused):
    server = postmaster(awkward)
    family = [server, *server.children()]
    for process in family:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    wait_until(lambda: not any(map(is_alive, family)), "the server to die")
    assert (awkward.data / "postmaster.pid").exists()

    # After a power cut, the number in the lock files can belong to another of the user's programs.
    user = awkward.data.stat().st_uid if os.geteuid() == 0 else None
    with psutil.Popen(["sleep", "600"], user=user) as bystander:
        try:
            locks = [awkward.data / "postmaster.pid", *awkward.socket_folder.glob(".s.*.lock")]
            for lock in locks * pid_is_reused:
                lock.write_text(lock.read_text().replace(str(server.pid), str(bystander.pid), 1))
            awkward.start()
            assert is_alive(bystander)
        finally:
            bystander.kill()
    assert ask(awkward, "table kept") == [(42,)]


def test_it_starts_again_while_a_query_of_the_killed_server_runs_on(awkward):
    with psycopg.connect(awkward.url, autocommit=True) as busy:
        backend = psutil.Process(busy.info.backend_pid)
        busy.pgconn.send_query(
            b"do $$ begin while clock_timestamp() < now() + '2s' loop end loop; end $$"
        )
        wait_until(lambda: "DO" in " ".join(backend.cmdline()), "the query to start")
        server = postmaster(awkward)
        server.kill()
        wait_until(lambda: not is_alive(server), "the server to die")
        awkward.start()
        busy.close()
    assert ask(awkward, "table kept") == [(42,)]


def test_it_starts_again_after_its_socket_is_swept_out_of_tmp(awkward):
    shutil.rmtree(awkward.socket_folder)
    awkward.start()
    assert ask(awkward, "table kept") == [(42,)]


def test_a_socket_folder_that_others_can_enter_is_refused(awkward):
    awkward.socket_folder.chmod(0o755)
    try:
        with pytest.raises(HighgroundError, match="must be private"):
            awkward.start()
    finally:
        awkward.socket_folder.chmod(0o700)


def test_the_advice_works_when_its_postgresql_is_gone(tmp_path):
    env = {**os.environ, "HIGHGROUND_HOME": str(tmp_path / "a home")}
    with stopped_afterwards(Cluster(tmp_path / "a home")) as cluster:
        cluster.start()
        cluster.stop()
        (cluster.data / "PG_VERSION").write_text("99\n")
        refusal = complete("db", "start", env=env)
        assert refusal.returncode == 1
        assert "only PostgreSQL 99 can open" in refusal.stderr

        subprocess.run(re.search(r"(?m)^  mv .*", refusal.stderr)[0], shell=True, check=True)
        backup = Path(__file__).parents[1] / "dumps/0.1.0.dump"
        assert complete("db", "restore", backup, env=env).returncode == 0
        assert ask(cluster, "select study from highground.latest_plans") == [("demo",)]
        assert (tmp_path / "a home/cluster-99/data/PG_VERSION").exists()


@as_root
def test_it_works_for_an_ordinary_user():
    # Run by anyone but root, every other test shows this.
    nobody = pwd.getpwnam("nobody")
    with tempfile.TemporaryDirectory() as folder:
        os.chown(folder, nobody.pw_uid, nobody.pw_gid)
        # A fork, since that user may have no way to this interpreter's files.
        if not (child := os.fork()):
            try:
                os.setgroups([])
                os.setgid(nobody.pw_gid)
                os.setuid(nobody.pw_uid)
                with stopped_afterwards(Cluster(Path(folder, "my home"))) as cluster:
                    cluster.start()
                    seen = ask(cluster, "select 42"), postmaster(cluster).username()
                Path(folder, "seen").write_text(repr(seen))
            except BaseException as error:
                Path(folder, "seen").write_text(repr(error))
            finally:
                os._exit(0)
        os.waitpid(child, 0)
        assert Path(folder, "seen").read_text() == "([(42,)], 'nobody')"


def test_two_studies_start_the_cluster_migrate_and_run_together(tmp_path):
    studies = [TinyStudy(tmp_path / name, name) for name in ("north", "south")]
    env = {**os.environ, "HIGHGROUND_HOME": str(tmp_path / "a home")}
    with stopped_afterwards(Cluster(tmp_path / "a home")) as cluster, ExitStack() as stack:
        runs = [
            stack.enter_context(start("run", study.file, "--direct", "--no-report", env=env))
            for study in studies
        ]
        for run in runs:
            run.wait_to_say("] measure")
        assert not any("] publish" in run.output() for run in runs)
        results = [run.finish() for run in runs]

        assert [result.returncode for result in results] == [0, 0], results
        assert sum("Creating a private database" in result.stderr for result in results) == 1
        north, south = ask(cluster, "select study, objective from highground.runs order by study")
        assert (north[0], south[0]) == ("north", "south")
        assert north[1] == pytest.approx(south[1])
