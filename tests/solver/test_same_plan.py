"""The same input gives the same plan: in any row order, in any process, and in any thread."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from highground.errors import InputError
from highground.solver import (
    PAPER_WEIGHTS,
    Infeasible,
    Request,
    attempt_many,
    cover,
    fan_out,
    plan,
    plan_many,
)
from tests.solver.regions import assert_same_plan, built, by_hand, generated

pytestmark = pytest.mark.slow
# An odd seed, so that plans tie.
REGION = generated(3, cells=60, candidates=14, existing=8, floods=2, designs=True, reach_m=2500)
REQUESTS = [
    *(Request(weights=weights, shelters=n) for n in (2, 4) for weights in PAPER_WEIGHTS[::4]),
    Request(model="coverage", budget=1500, fill=True),
    Request(weights=(1, 0, 0), shelters=3, floods="regret"),
]


@pytest.fixture(scope="module")
def plans():
    return [plan(REGION, request) for request in REQUESTS]


def assert_same_plans(found, plans):
    for one, other in zip(found, plans, strict=True):
        assert_same_plan(one, other)


def test_row_order_changes_nothing(plans):
    frames = {
        name: getattr(REGION, name).sample(frac=1, random_state=1)
        for name in ("cells", "sites", "pairs", "designs")
    }
    shuffled = replace(REGION, **frames)
    assert_same_plans([plan(shuffled, request) for request in REQUESTS], plans)
    pd.testing.assert_frame_equal(cover(shuffled).shares, cover(REGION).shares, check_exact=True)


def test_a_sweep_in_one_process(plans):
    region, requests = pickle.loads(pickle.dumps((REGION, REQUESTS)))
    assert_same_plans(plan_many(region, requests, processes=1), plans)


def test_plans_in_threads(plans):
    with ThreadPoolExecutor(4) as threads:
        assert_same_plans(threads.map(lambda request: plan(REGION, request), REQUESTS), plans)


@pytest.mark.parametrize("worker_dies", [False, True])
def test_a_sweep_shared_with_a_worker(plans, monkeypatch, worker_dies):
    solve, solved_here = fan_out._do_here, []

    def watched(job, batch):
        solved_here.extend(batch)
        for worker in multiprocessing.active_children() if worker_dies else ():
            os.kill(worker.pid, signal.SIGKILL)
        return solve(job, batch)

    monkeypatch.setattr(fan_out, "_do_here", watched)
    assert_same_plans(plan_many(REGION, REQUESTS, processes=2), plans)
    assert solved_here
    assert (len(solved_here) == len(REQUESTS)) == worker_dies
    assert multiprocessing.active_children() == []


def test_workers_end_when_their_parent_is_killed(tmp_path):
    """They inherit its standard output, which closes only when the last of them has gone."""
    (tmp_path / "input").write_bytes(pickle.dumps((REGION, REQUESTS)))
    script = (
        "import os, pickle, signal\n"
        "from highground.solver import fan_out, plan_many\n"
        "fan_out._do_here = lambda *_: os.kill(os.getpid(), signal.SIGKILL)\n"
        "plan_many(*pickle.load(open('input', 'rb')), processes=2)\n"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script], cwd=tmp_path, stdout=subprocess.PIPE, start_new_session=True
    ) as parent:
        try:
            parent.communicate(timeout=120)
        except subprocess.TimeoutExpired:
            os.killpg(parent.pid, signal.SIGKILL)
            raise
    assert parent.returncode == -signal.SIGKILL


def test_a_sweep_in_a_process_that_may_have_no_children(plans, monkeypatch):
    monkeypatch.setitem(multiprocessing.current_process()._config, "daemon", True)
    assert_same_plans(plan_many(REGION, REQUESTS[:3], processes=2), plans[:3])


def test_a_programs_own_types_give_the_same_plan():
    region = by_hand([(1, 9, 1.0)], [("7", 5, 0, 1), ("8", 6, 0, 1)], [(1, "7", 0), (1, "8", 0)])
    request = Request(weights=[np.float32(1), 1, 1], shelters=np.float64(1), require=np.array([7]))
    found = plan(region, request)
    assert built(found) == ["7"]
    assert found.request is request


def test_a_script_with_no_main_guard_runs_once(tmp_path):
    (tmp_path / "input").write_bytes(pickle.dumps((REGION, REQUESTS)))
    (tmp_path / "script.py").write_text(
        "import pickle, sys\n"
        "from highground.solver import plan_many\n"
        "print('started')\n"
        "print(len(plan_many(*pickle.load(open('input', 'rb')), processes=2)))\n"
        "print(sorted({'dbt', 'prefect', 'psycopg'} & set(sys.modules)))\n"
    )
    run = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert (run.stdout, run.stderr) == (f"started\n{len(REQUESTS)}\n[]\n", "")


def test_an_impossible_request_in_a_sweep():
    requests = [Request(shelters=1), Request(shelters=1, require=("S1", "S2"))]
    found, refusal = attempt_many(REGION, requests)
    assert found.status == "optimal"
    assert isinstance(refusal, Infeasible)
    with pytest.raises(Infeasible, match="S1 and S2"):
        plan_many(REGION, requests)
    with pytest.raises(InputError, match="no candidate"):
        attempt_many(REGION, [Request(require=("nowhere",))])
    assert plan_many(REGION, []) == []
