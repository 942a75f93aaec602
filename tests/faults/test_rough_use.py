"""Signals and folders that cannot be written end a command with a sentence, and leave nothing."""

import os
import shutil
import signal
import stat
import sys

import pytest

from highground.home import home
from tests.conftest import REFERENCE
from tests.faults.processes import Process, complete, is_alive, start, wait_until
from tests.faults.tiny import TinyStudy

pytestmark = pytest.mark.slow
# Presses Ctrl-C when a module is first imported: plainly, or as libraries treat it.
PRESS_CTRL_C = """
import signal, sys, time
from highground.cli import console

def plainly():
    signal.raise_signal(signal.SIGINT)

def as_another_error():
    try:
        plainly()
    except KeyboardInterrupt:
        raise ImportError("a C extension failed to load") from None

def in_a_finaliser():
    type("Garbage", (), {"__del__": lambda _: plainly()})()
    time.sleep(100)

how = globals()[sys.argv.pop(1)]
sys.addaudithook(lambda event, about: event == "import" and about[0] == "sqlalchemy" and how())
sys.exit(console())
"""


@pytest.mark.parametrize("how", ["plainly", "as_another_error", "in_a_finaliser"])
def test_ctrl_c_during_imports(how):
    with Process(sys.executable, "-c", PRESS_CTRL_C, how, "solve", "reference") as process:
        result = process.finish()

    assert (result.returncode, result.stderr) == (1, "Stopped. Published results are unharmed.\n")


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_a_sweep_that_is_ended_leaves_no_worker(reference_run, ending):
    with start("sweep", "reference", "--weights", "paper", "--shelters", "1..25") as sweep:
        sweep.wait_for(
            lambda: any(p.cpu_times().user > 2 for p in sweep.descendants("LokyProcess")),
            "a busy worker",
        )
        started = sweep.descendants()
        sweep.popen.send_signal(ending)

        assert sweep.finish().returncode == -ending
        wait_until(lambda: not any(map(is_alive, started)), "the end of its workers")
        assert "Traceback" not in sweep.output()


@pytest.fixture
def refused_by(tmp_path):
    """Run a command that may not write to `tmp_path`. Root first gives up its right to."""
    as_anyone = ("setpriv", "--bounding-set=-dac_override") if os.geteuid() == 0 else ()

    def run(*words, env=os.environ):
        tmp_path.chmod(0o555)
        with Process(*as_anyone, sys.executable, "-m", "highground", *words, env=env) as process:
            result = process.finish()
        tmp_path.chmod(0o700)
        assert "Traceback" not in result.stderr
        assert str(tmp_path) in result.stderr.partition("error: ")[2]
        return result.returncode

    return run


def test_a_read_only_folder(refused_by, tmp_path):
    shutil.copytree(REFERENCE, tmp_path, dirs_exist_ok=True)

    assert refused_by("demo", tmp_path / "demo") == 2
    assert refused_by("init", tmp_path, "--out", tmp_path / "draft.toml") == 2
    assert refused_by("check", tmp_path / "study.toml", "--map", tmp_path / "map.html") == 2
    env = os.environ | {"HIGHGROUND_HOME": str(tmp_path / "home")}
    assert refused_by("run", tmp_path / "study.toml", env=env) == 1


def test_reports_and_logs_in_the_home_are_private(database, tmp_path):
    for name in "reports", "dbt":  # as an earlier release left them
        (home() / name).mkdir(exist_ok=True)
        (home() / name).chmod(0o755)

    assert complete("run", TinyStudy(tmp_path).file, "--force").returncode == 0

    kept = [*home().glob("*.log"), home() / "dbt", home() / "reports", *home().glob("reports/*")]
    assert len(kept) >= 4
    assert [path for path in kept if stat.S_IMODE(path.stat().st_mode) & 0o077] == []
