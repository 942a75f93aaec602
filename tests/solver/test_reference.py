"""The reference region's known answers, from its expected risks."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from highground.solver import Region, Request, cover, plan

EXPECTED = Path(__file__).parents[1] / "reference" / "expected"
PLANS = json.loads((EXPECTED / "plans.json").read_text())


def normalised(risk):
    first, third = np.quantile(risk, [0.25, 0.75])
    assert third > first
    clamped = risk.clip(first - 1.5 * (third - first), third + 1.5 * (third - first))
    return (clamped - clamped.min()) / (clamped.max() - clamped.min())


@pytest.fixture(scope="module")
def region():
    cells = pd.read_csv(EXPECTED / "cell_risk.csv").rename_axis("cell_id").reset_index()
    gross_risk = cells.flood_depth_m * cells.vulnerability * cells.flooded_area_m2
    pairs = pd.read_csv(EXPECTED / "path_risk.csv").merge(cells[["x", "y", "cell_id"]])
    sites = pd.read_csv(EXPECTED / "site_risk.csv").assign(cost=560_000)
    return Region(cells.assign(gross_risk_norm=normalised(gross_risk)), sites, pairs)


def test_cover_gives_the_uncovered_shares(region):
    found = cover(region, (0.33, 0.33, 0.33))
    assert (found.status, found.gap) == ("optimal", 0)
    assert list(found.shares.columns) == ["flood", "cell_id", "uncovered_share"]
    np.testing.assert_allclose(
        found.shares.uncovered_share, region.cells.uncovered_share, atol=1e-5
    )


@pytest.mark.parametrize("expected", PLANS, ids=range(len(PLANS)))
def test_plan_gives_the_known_answer(region, expected):
    request = Request(
        model=expected["model"],
        weights=tuple(expected.get("weights", Request.weights)),
        shelters=expected.get("shelters"),
        sites=expected.get("given"),
    )
    found = plan(region, request)
    assert found.status == "optimal"
    assert found.objective == pytest.approx(expected["objective"], abs=1e-5)
    for name in expected.keys() & set(found.indicators.columns):
        assert found.indicators[name].item() == pytest.approx(expected[name], abs=1e-5), name
    if "sites" in expected:
        assert list(found.sites.site_id[found.sites.built]) == expected["sites"]


def test_a_budget_buys_whole_shelters(region):
    found = plan(region, Request(budget=3_400_000))
    assert list(found.sites.site_id[found.sites.built]) == PLANS[0]["sites"]
    assert found.sites.cost.sum() == 6 * 560_000


def test_coverage_with_designs_and_a_budget(region):
    """Six large shelters and one upgrade spend all the money, and all of them fill."""
    new, old = (region.sites[region.sites.kind == kind] for kind in ("candidate", "existing"))
    designs = [
        new.assign(design="standard", capacity=100, cost=560_000),
        new.assign(design="large", capacity=320, cost=1_300_000),
        old.assign(design="upgrade", capacity=50, cost=200_000),
    ]
    region = replace(region, designs=pd.concat(designs))
    found = plan(region, Request(model="coverage", budget=8_000_000, time_limit_s=60))
    assert (found.status, found.gap) == ("optimal", 0)
    assert found.objective == pytest.approx(1970)
