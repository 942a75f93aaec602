"""A search that is stopped gives a sound plan, and a gap that is true."""

from dataclasses import replace

import pytest

from highground.solver import Request, Rules, cover, plan
from tests.solver.regions import built, generated

REGION = generated(4, cells=250, candidates=40, existing=20, reach_m=1800)


@pytest.mark.parametrize(
    "settings",
    [
        {"budget": 6000},
        {"shelters": 12, "weights": (0, 0.5, 0.5)},
        {"shelters": 30, "rules": Rules(min_share=0.52)},  # the greedy start misses this share
    ],
)
def test_no_time_at_all_still_gives_a_plan(settings):
    best = plan(REGION, Request(**settings))
    found = plan(REGION, Request(**settings, time_limit_s=0))
    assert (best.status, found.status) == ("optimal", "time limit")
    assert "stopped at its time limit" in found.notes[0]
    assert built(found)
    assert found.objective >= best.objective - 1e-9
    assert found.gap > 0
    assert found.objective - found.gap * abs(found.objective) <= best.objective + 1e-9


def test_a_gap_limit_is_kept_and_reported():
    request = Request(budget=6000, weights=(0.6, 0.1, 0.3))
    best, found = plan(REGION, request), plan(REGION, replace(request, gap=0.05))
    assert found.status == "gap limit"
    assert 0 < found.gap <= 0.05
    assert found.objective - found.gap * abs(found.objective) <= best.objective + 1e-9


def test_the_worst_regret_under_a_time_limit():
    region = generated(4, cells=100, candidates=20, existing=0, floods=2)
    found = plan(region, Request(shelters=8, floods="regret", time_limit_s=0))
    assert found.status == "time limit"
    assert len(built(found)) == 8


def test_cover_under_a_time_limit():
    found = cover(REGION, (0.33, 0.33, 0.33), time_limit_s=0)
    assert found.status == "time limit"
    assert found.gap > 0
    assert found.shares.uncovered_share.between(0, 1).all()
    assert found.shares.uncovered_share.min() < 1
