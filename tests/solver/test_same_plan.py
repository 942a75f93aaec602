"""The same input gives the same plan: in any row order, in any process, and in any thread."""

import pickle
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pandas as pd
import pytest

from highground.errors import InputError
from highground.solver import (
    PAPER_WEIGHTS,
    Infeasible,
    Request,
    attempt_many,
    cover,
    plan,
    plan_many,
    sweep,
)
from tests.solver.regions import assert_same_plan, generated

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


@pytest.mark.parametrize("helper_dies", [False, True])
def test_a_sweep_shared_with_a_helper(plans, monkeypatch, helper_dies):
    """This process is held back until the helper has answered, so that both take part."""
    ask, solve, answered = sweep._Helper.ask, sweep._solve, threading.Event()

    def watched(helper, question, **options):
        if helper_dies and answered.is_set():
            helper.process.kill()
        answer = ask(helper, question, **options)
        if isinstance(answer, dict):
            answered.set()
        return answer

    def held_back(*arguments):
        assert answered.wait(60)
        return solve(*arguments)

    monkeypatch.setattr(sweep._Helper, "ask", watched)
    monkeypatch.setattr(sweep, "_solve", held_back)
    assert_same_plans(plan_many(REGION, REQUESTS, processes=2), plans)


def test_a_script_with_no_main_guard_runs_once(tmp_path):
    (tmp_path / "input").write_bytes(pickle.dumps((REGION, REQUESTS)))
    (tmp_path / "script.py").write_text(
        "import pickle, sys\n"
        "from highground.solver import plan_many\n"
        "print('started')\n"
        "print(len(plan_many(*pickle.load(open('input', 'rb')), processes=2)))\n"
        "print(sorted({'dbt', 'prefect', 'psycopg', 'scipy'} & set(sys.modules)))\n"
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
