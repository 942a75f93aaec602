"""Bars on a terminal, plain lines in a pipe, and --verbose."""

import json
import os
import pty
import re
import subprocess
import sys
from contextlib import suppress
from types import SimpleNamespace

import pytest

from highground import bars, events, stages
from highground.demo import TINY, write_region
from tests.faults.processes import complete

pytestmark = pytest.mark.slow
HIDE_CURSOR, SHOW_CURSOR = "\x1b[?25l", "\x1b[?25h"
WORK = (
    "Checking a map's depths",
    "Flood tiles, by row of the grid",
    "People",
    "dbt's models and tests",
    "Walks, by area",
    "Routes, by area",
)


@pytest.fixture(scope="module")
def study(database, tmp_path_factory):
    file = write_region(tmp_path_factory.mktemp("watched"), TINY, name="watched")
    stages.run(file)
    return file


def on_a_terminal(*words, term="xterm"):
    """Run Python with a terminal for its standard error. Returns what it drew, and its output."""
    screen, its_end = pty.openpty()
    env = {name: value for name, value in os.environ.items() if not name.startswith("TTY_")}
    with subprocess.Popen(
        [sys.executable, *map(str, words)],
        stdout=subprocess.PIPE,
        stderr=its_end,
        env=env | {"TERM": term, "COLUMNS": "100"},
    ) as process:
        os.close(its_end)
        drawn = b""
        with suppress(OSError):  # Linux ends a terminal with an error
            while chunk := os.read(screen, 65536):
                drawn += chunk
        os.close(screen)
        return drawn.decode(), process.stdout.read().decode()


def test_a_terminal_gets_a_bar_for_each_kind_of_work(study):
    words = ("run", study, "--direct", "--force", "--no-report", "--json")
    drawn, printed = on_a_terminal("-m", "highground", *words)

    assert json.loads(printed)["study"] == "watched"
    assert [work for work in WORK if work not in drawn] == []
    assert re.findall(r"\[(\d)/8\]", drawn) == list("12345678")
    assert drawn.rindex(SHOW_CURSOR) > drawn.rindex(HIDE_CURSOR)


SLOW = """
import time
from highground.events import progress, say

with progress("outer"):
    with progress("[red]name\\x1b[2J", 1000) as unfinished:
        for done in range(8):
            unfinished.reach(done)
            time.sleep(0.1)
        say("[bold]a warning")
say("after")
"""


def test_a_bar_gives_the_time_left_and_ends_with_the_work_round_it():
    drawn, _ = on_a_terminal("-c", SLOW)

    assert re.search(r"\d:\d\d:\d\d left.* of 1,000", drawn)
    assert r"[red]name\x1b[2J" in drawn
    assert "[bold]a warning" in drawn
    assert drawn.endswith("after\r\n")
    assert drawn.rindex(SHOW_CURSOR) > drawn.rindex(HIDE_CURSOR)


def test_the_time_left_runs_down_during_a_slow_step_and_then_gives_way(monkeypatch):
    task = SimpleNamespace(time_remaining=5, elapsed=60, fields={"news_at": 100})
    shown = []
    for now in (100, 103, 106):
        monkeypatch.setattr(bars, "time", SimpleNamespace(monotonic=lambda now=now: now))
        shown.append(bars._Clock().render(task).plain)

    assert shown == ["0:00:05 left", "0:00:02 left", "0:01:00"]


def test_a_terminal_that_cannot_draw_gets_plain_lines():
    assert on_a_terminal("-c", SLOW, term="dumb")[0] == "[bold]a warning\r\nafter\r\n"


def test_a_pipe_gets_a_line_now_and_then(monkeypatch, capsys):
    clock = [0]
    monkeypatch.setattr(events.time, "monotonic", lambda: clock[0])
    with events.progress("Steps", 7) as steps:
        for done in range(1, 8):
            clock[0] += 4
            steps.reach(done)

    assert capsys.readouterr().err == "  Steps: 3 of 7\n  Steps: 6 of 7\n"


def test_each_kind_of_work_is_counted_to_its_end(study, command, monkeypatch):
    monkeypatch.setattr(events, "LINE_EVERY_S", 0)
    said = command("run", study, "--direct", "--force", "--no-report").stderr
    said += command("sweep", study, "--shelters", "1..3").stderr
    said += command("stress", study, "--draws", 2).stderr

    assert "\x1b" not in said
    last = {work: counts for work, *counts in re.findall(r"(?m)^  (.+): (\S+) of (\S+)$", said)}
    assert (last["Plans"], last["Draws"]) == (["3", "3"], ["2", "2"])
    assert set(WORK) <= set(last)
    del last["Flood tiles, by row of the grid"]  # the last rows may be dry
    assert {work: done for work, (done, total) in last.items() if done != total} == {}


def test_verbose_logs_each_stage_statement_and_model(study):
    result = complete("run", study, "--direct", "--force", "--no-report", "--json", "--verbose")

    assert json.loads(result.stdout)["study"] == "watched"
    for logged in (
        r"INFO highground\.pipeline\.build: route took",
        r"DEBUG highground\.database\.queries: sql/pipeline/route/time_area\.sql took",
        r"DEBUG highground\.pipeline\.dbt\.runner: mart_cell_risk took",
    ):
        assert re.search(rf"(?m)^\d{{4}}-\d\d-\d\d [\d:,]+ {logged}", result.stderr)


def test_a_solve_tells_of_its_best_plan_and_gap(study, command, monkeypatch):
    monkeypatch.setattr(events, "LINE_EVERY_S", 0)
    result = command("solve", study, "--shelters", 4, "--json")

    best = re.findall(r"(?m)^  Solver: choosing sites: best (\S+), gap [\d.]+%$", result.stderr)
    assert float(best[-1]) == pytest.approx(json.loads(result.stdout)["objective"], rel=1e-5)
