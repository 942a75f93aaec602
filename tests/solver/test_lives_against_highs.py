"""Lives plans against the plain formulation in HiGHS, with the extensions combined."""

import os
import re
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.lives_formulation import Formulation, in_highs
from highground.solver import Infeasible, Request, Rules, plan
from highground.solver.search import fixing, optimum
from highground.solver.search.assignment import assign
from highground.solver.search.optimum import search
from highground.solver.search.stopping import Proof
from tests.solver.lives_regions import ALL_THE_GAIN, generated_case

pytestmark = pytest.mark.slow
SEEDS = 25 * int(os.environ.get("HIGHGROUND_TEST_SEEDS", "8"))


def check(region, request):
    plain = Formulation(region, request, in_highs, scale=1e6)
    limited = request
    if request.cover_share is not None:
        limited = replace(request, budget=plain.least_cost())
        if limited.budget is None:
            return check_refusal(plain, region, request)
    best = plain.best(plain.program(limited), plain.weights)
    if best is None:
        return check_refusal(plain, region, request)

    found, today = plan(region, request), plain.today()
    assert found.status == "optimal"
    sent = as_columns(plain, found)
    for columns, values, least, most in plain.program(limited).rows:
        assert least - 1e-6 <= values @ sent[columns.astype(int)] <= most + 1e-6

    # Only what a plan adds sets the tolerance. Today's total may be 10^8 times as much.
    rounding = 1e-13 * plain.by_flood(today).max()
    assert found.deaths_avoided_today == pytest.approx(
        plain.weights @ plain.by_flood(today, "gain"), rel=1e-9, abs=0
    )
    added = plain.by_flood(sent - today, "gain")
    assert found.indicators.deaths_avoided.to_numpy() == pytest.approx(
        added.to_numpy(), rel=1e-9, abs=rounding
    )
    if request.floods == "expected":
        expected = plain.weights @ plain.by_flood(best - today)
        close = pytest.approx(expected, rel=1e-9, abs=rounding)
        assert plain.weights @ plain.by_flood(sent - today) == close
        assert found.objective == pytest.approx(plain.weights @ added, rel=1e-9, abs=rounding)
        return None

    alone = dict(zip(plain.weights.index, plain.best_of_each_flood(limited), strict=True))
    most = plain.weights * 0 + [plain.by_flood(values)[f] for f, values in alone.items()]
    # The worst regret is held by constraints, which a solver meets only within its tolerance.
    rounding += 1e-7 * (most - plain.by_flood(today)).max()
    least = plain.fixed(limited, plain.least_regret(limited, most))
    expected = (most - plain.by_flood(least)).max()
    assert (most - plain.by_flood(sent)).max() == pytest.approx(expected, rel=1e-9, abs=rounding)
    regret = max(plain.by_flood(values - sent, "gain")[f] for f, values in alone.items())
    assert found.objective == pytest.approx(max(regret, 0), rel=1e-9, abs=rounding)
    return None


def check_refusal(plain, region, request):
    with pytest.raises(Infeasible) as refusal:
        plan(region, request)
    share = None if request.cover_share is None else plain.largest_share()
    said = re.search(r"can be reached is ([\d.]+)%", str(refusal.value))
    assert (said is None) == (share is None)
    if said:
        assert -1e-9 <= share - float(said[1]) / 100 < 0.001


def as_columns(plain, found):
    """A plan as a solution of the plain formulation."""
    values = np.zeros(plain.worst + 1)
    built = found.sites[found.sites.built].fillna({"design": ""})[["kind", "site_id", "design"]]
    values[plain.options.reset_index().merge(built).y] = 1
    keys = ["flood", "cell_id", "kind", "site_id"]
    people = found.assignments.groupby(keys).people.sum()
    values[plain.pairs.index] = plain.pairs.join(people, on=keys).people.fillna(0)
    assert values[plain.pairs.index].sum() == pytest.approx(people.sum())
    return values


@pytest.mark.parametrize("seed", range(SEEDS))
def test_small_regions(seed):
    check(*generated_case(seed))


@pytest.mark.usefixtures("every_reduction")
@pytest.mark.parametrize("seed", range(SEEDS, SEEDS + SEEDS // 3))
def test_small_regions_with_every_bound(seed):
    check(*generated_case(seed))


@pytest.mark.parametrize("seed", range(SEEDS // 40))
def test_regions_large_enough_for_the_price_search(seed):
    check(*generated_case(seed, cells=250, candidates=30, existing=12, reach_m=2000))


@pytest.fixture(params=range(SEEDS // 5))
def case_in_parts(request, monkeypatch):
    """Short walks leave clusters of sites, which the rate search solves apart."""
    monkeypatch.setattr(fixing, "_FEW_PAIRS", 1)
    monkeypatch.setattr(fixing, "_ROUNDS", (3,))
    seed = request.param
    region, asked = generated_case(seed, cells=150, candidates=30, existing=15, reach_m=800)
    limit = {"budget": 450 * (2 + seed % 5)} if seed % 3 else {"shelters": 2 + seed % 5}
    return region, Request(
        model="lives", rules=replace(asked.rules, min_share=None), lives=ALL_THE_GAIN, **limit
    )


def test_regions_that_fall_into_parts(case_in_parts):
    check(*case_in_parts)


def search_as_badly_as_allowed(problem, stop, hint=None):
    """Small parts are solved exactly at once. This stops short, as large ones do."""
    best, proof = search(problem, replace(stop, slack=0.0), hint)
    for option in np.flatnonzero(best.opened & ~problem.required):
        worse = assign(problem, best.opened & (np.arange(len(best.opened)) != option))
        if worse and worse.objective <= proof.bound + stop.slack:
            return worse, Proof("gap limit", worse.objective, proof.bound)
    return best, proof


def test_a_plan_is_as_near_the_optimum_as_its_gap_says(case_in_parts, monkeypatch):
    monkeypatch.setattr(optimum, "search", search_as_badly_as_allowed)
    monkeypatch.setattr(fixing, "_ROUNDS", ())
    region, request = case_in_parts
    request = replace(request, rules=Rules())
    plain = Formulation(region, request, in_highs, scale=1e6)
    best = plain.best(plain.program(request), plain.weights)
    today = plain.today()
    most = plain.weights @ plain.by_flood(best - today) - 1e-13 * plain.by_flood(today).max()

    for gap in (0.001, 0.01, 0.03, 0.1):
        found = plan(region, replace(request, gap=gap))
        assert found.gap <= gap + 1e-9
        assert found.objective * (1 + found.gap) >= most * (1 - 1e-9)
