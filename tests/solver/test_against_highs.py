"""The reduced and tuned models against the paper's formulation as written, in HiGHS."""

import os

import pytest

from benchmarks.formulation import model_1, model_3, solve_in_highs, solve_in_scip
from highground.solver import Infeasible, Request, plan
from tests.solver.regions import generated, generated_request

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


@pytest.mark.parametrize("weights", [(0.33, 0.33, 0.33), (0, 0, 1)])
def test_the_two_baselines_agree(weights):
    region = generated(2, cells=30, candidates=10, existing=0)
    model = model_1(region, Request(weights=weights, budget=1200))
    assert solve_in_scip(model).objective == pytest.approx(solve_in_highs(model).objective)
