"""Lives plans on the reference region, against an independent calculation."""

import json
import shutil

import pytest
from sqlalchemy import text

from highground import stages
from highground.errors import DataTestError
from tests.conftest import REFERENCE
from tests.keys.cases import edited

pytestmark = pytest.mark.slow
PLANS = json.loads((REFERENCE / "expected/lives.json").read_text())
TWO_FLOODS = [
    {"name": "100", "path": "flood.tif", "return_period": 100},
    {"name": "10", "path": "flood_10y.tif", "return_period": 10},
]


@pytest.fixture(scope="module")
def study_file(tmp_path_factory):
    return shutil.copytree(REFERENCE, tmp_path_factory.mktemp("lives") / "region") / "study.toml"


@pytest.mark.parametrize("expected", sorted(PLANS, key=lambda p: (p["floods"], p["spread_m"])))
def test_the_deaths_avoided_match(expected, study_file, printed):
    changes = {"name": "lives", "plan": {"model": "lives"}}
    if "given" in expected:
        changes["plan.sites"] = expected["given"]
    else:
        changes["plan.shelters"] = expected["shelters"]
    if expected["spread_m"]:
        changes["population.spread_m"] = expected["spread_m"]
    if expected["floods"] == "two":
        changes["flood"] = TWO_FLOODS

    plan = printed("run", edited(study_file, changes, "lives.toml"), "--direct", "--no-report")

    tolerance = 1e-4 if expected["spread_m"] else 1e-5
    for figure in ("objective", "deaths_avoided_today"):
        assert plan[figure] == pytest.approx(expected[figure], rel=tolerance), figure
    assert plan["deaths_avoided"] == pytest.approx(plan["objective"])
    assert plan["status"] == "optimal"


def test_a_comparison_judges_the_papers_plan_by_lives_and_the_reverse(study_file, printed):
    stages.run(edited(study_file, {"name": "lives"}, "lives.toml"))
    best, papers = PLANS[1], PLANS[-1]

    lives, risk = printed("compare", "lives", "--model", "lives")
    given = printed("solve", "lives", "--sites", ",".join(lives["sites"]))

    assert (lives["label"], risk["label"], risk["sites"]) == ("lives", "risk", papers["given"])
    assert lives["deaths_avoided"] == pytest.approx(best["objective"], rel=1e-5)
    assert risk["deaths_avoided"] == pytest.approx(papers["objective"], rel=1e-5)
    assert given["model"] == "risk"
    for figure in ("pr", "sr", "er", "covered_pct"):
        assert lives[f"paper_{figure}"] == pytest.approx(given[figure]), figure
        assert risk[f"paper_{figure}"] == risk[figure]
    assert lives["covered_pct"] > 4 * lives["paper_covered_pct"]


def test_dbt_refuses_a_lives_plan_that_uses_a_flooded_shelter(database, study_file):
    file = edited(study_file, {"name": "lives", "plan.model": "lives"}, "lives.toml")
    with stages.Build(file, force=True) as build:
        for stage in build.pending[:-1]:
            build.do(stage)
        with build.refresh.connection.begin():
            build.refresh.connection.execute(text("update mart_site_risk set usable_places = 0"))

        with pytest.raises(DataTestError, match="capacity_is_respected"):
            build.refresh.dbt.build("plan")
