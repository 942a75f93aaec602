"""The reduced and tuned models against the paper's formulation as written, in HiGHS."""

import os
from dataclasses import replace

import pandas as pd
import pytest

from benchmarks.formulation import Extended, model_1, model_3, solve_in_highs, solve_in_scip
from benchmarks.lives_formulation import in_highs
from highground.solver import Infeasible, Request, Rules, plan
from tests.solver.regions import generated, generated_request

pytestmark = pytest.mark.slow
SEEDS = 25 * int(os.environ.get("HIGHGROUND_TEST_SEEDS", "8"))


def check(region, request):
    expected = solve_in_highs(model_1(region, request))
    if expected is None:
        with pytest.raises(Infeasible):
            plan(region, request)
        return
    found = plan(region, request)
    coverage = request.model == "coverage"
    assert found.status == "optimal"
    assert found.objective * (-1 if coverage else 1) == pytest.approx(expected.objective, abs=1e-4)

    rows = found.assignments
    sent = rows[rows.step == "new"].groupby("cell_id").people.sum()
    left = (region.cells.demand - region.cells.cell_id.map(sent).fillna(0)).clip(lower=0)
    expected = solve_in_highs(model_3(region, request, left.to_numpy()))
    rows = rows[rows.step == "existing"].merge(region.pairs)
    rows["gross"] = rows.cell_id.map(region.cells.set_index("cell_id").gross_risk_norm)
    used = region.sites[(region.sites.kind == "existing") & region.sites.site_id.isin(rows.site_id)]
    terms = -rows.people @ rows.gross, used.capacity @ used.risk_norm, rows.people @ rows.risk_norm
    objective = sum(weight * term for weight, term in zip(request.weights, terms, strict=True))
    assert (-rows.people.sum() if coverage else objective) == pytest.approx(
        expected.objective, abs=1e-4
    )


@pytest.mark.usefixtures("every_reduction")
@pytest.mark.parametrize("seed", range(SEEDS))
def test_small_regions(seed):
    region = generated(seed, cells=30, candidates=10, existing=4, reach_m=3000)
    check(region, generated_request(seed, region))


@pytest.mark.parametrize("seed", range(SEEDS // 50))
def test_regions_large_enough_for_the_price_search(seed):
    region = generated(seed, cells=400, candidates=60, existing=25, reach_m=1300)
    check(region, generated_request(seed, region))


def with_designs_everywhere(region):
    """Two designs for each candidate and an upgrade for each existing shelter, at three prices."""
    new, old = (region.sites[region.sites.kind == kind] for kind in ("candidate", "existing"))
    designs = [
        new.assign(design="standard", capacity=20, cost=560),
        new.assign(design="large", capacity=64, cost=1300),
        old.assign(design="upgrade", capacity=10, cost=200),
    ]
    districts = region.cells[["cell_id", "district"]].drop_duplicates().dropna().assign(share=1.0)
    return replace(region, designs=pd.concat(designs), districts=districts)


@pytest.mark.usefixtures("every_reduction")
@pytest.mark.parametrize("seed", range(SEEDS // 5))
def test_designs_at_every_site(seed):
    region = generated(seed, cells=40, candidates=8, existing=3, floods=1 + seed % 2, reach_m=3000)
    region = with_designs_everywhere(region)
    rules = [Rules(), Rules(max_shelters=2), Rules(min_distance_m=2500), Rules(min_share=0.2)]
    asked = [
        {"model": "coverage"},
        {},
        {"weights": (0.7, 0.3, 0)},
        {"weights": (0.7, 0, 0.3)},
        {"weights": (0, 0.5, 0.5), "exclude": ("S0", "S1", "S2", "S3", "S4")},
    ]
    request = Request(budget=1500 + 100 * seed, rules=rules[seed % 4], **asked[seed % 5])
    plain = Extended(region, request, in_highs)
    best = plain.best(plain.program(request), plain.weights)
    if best is None:
        with pytest.raises(Infeasible):
            plan(region, request)
        return
    found, gain = plan(region, request), plain.gain(plain.weights) @ best
    assert found.status == "optimal"
    assert found.objective == pytest.approx(-gain if request.model == "risk" else gain, abs=1e-5)


@pytest.mark.parametrize("weights", [(0.33, 0.33, 0.33), (0, 0, 1)])
def test_the_two_baselines_agree(weights):
    region = generated(2, cells=30, candidates=10, existing=0)
    model = model_1(region, Request(weights=weights, budget=1200))
    assert solve_in_scip(model).objective == pytest.approx(solve_in_highs(model).objective)
