"""Sweeps, comparisons, why-nots and exports under the lives model, in valley.py's region."""

import json

import openpyxl
import pandas as pd
import pytest

from highground import analyses
from highground.export import write_export
from tests.lives.valley import COST

# With this floor, b stays usable: it adds 1.6, and a 0.4. The hall is still lost.
DRY_B = {"design": [{"name": "raised", "area_m2": 300, "cost": COST, "floor_m": 0.6}]}


@pytest.fixture(autouse=True)
def published(valley):
    return valley(DRY_B)


def test_the_budget_curve_says_what_each_sum_buys_and_where_it_flattens(said, query):
    text = said("sweep", "valley", "--budget", f"0..{4 * COST}:{COST}")

    curve = query(
        "select * from budget_curve where sweep_id = (select max(sweep_id) from sweeps) "
        "order by budget"
    )
    assert curve.extra_cost.tolist() == [0, COST, COST, 0, 0]
    assert curve.extra_people.tolist() == pytest.approx([0, 80, 40, 0, 0])
    assert curve.extra_deaths_avoided.tolist() == pytest.approx([0, 1.6, 0.4, 0, 0])
    assert curve.is_flat.tolist() == [False, False, True, True, True]
    assert "The curve flattens at a cost of 1,120,000." in text
    assert "not a forecast" in text


def test_a_sweep_of_the_papers_model_is_judged_by_lives_too(query):
    sweep_id = analyses.sweep("valley", shelters=[0, 3], model="coverage")

    curve = query("select * from budget_curve where sweep_id = :id order by cost", id=sweep_id)
    assert curve.deaths_avoided.tolist() == pytest.approx([0, 2.0])


def test_a_sweep_over_weights_is_the_papers_and_has_no_curve(printed, query, command):
    plans = printed("sweep", "valley", "--weights", "1,0,0;1,1,1", "--shelters", "1,2")

    assert {plan["model"] for plan in plans} == {"risk"}
    assert query("select * from budget_curve where sweep_id = :id", id=plans[0]["sweep_id"]).empty
    refused = command("sweep", "valley", "--model", "lives", "--weights", "paper")
    assert (refused.returncode, "has no weights" in refused.stderr) == (2, True)


def test_the_least_cost_of_each_share_of_the_need(printed):
    """Of a need of 180, today's shelters hold 60. With b they hold 140, and with a too, all."""
    plans = printed("sweep", "valley", "--cover-share", "0.3,0.5,0.77,0.78,1")

    assert [plan["sites"] for plan in plans] == [[], ["b"], ["b"], ["a", "b"], ["a", "b"]]
    assert [plan["cover_share"] for plan in plans] == [0.3, 0.5, 0.77, 0.78, 1]


def test_a_share_that_no_plan_reaches_says_what_can_be_reached(command):
    refused = command("solve", "valley", "--cover-share", 0.9, "--exclude", "b")
    swept = command("sweep", "valley", "--cover-share", "0.5,0.9", "--exclude", "b")

    assert (refused.returncode, "55.5%" in refused.stderr) == (2, True)
    assert (swept.returncode, "no plan for 90% of the need" in swept.stderr) == (0, True)


def test_a_ministrys_list_is_judged_beside_both_models(printed, said):
    lives, risk, given = printed("compare", "valley", "--sites", "a")

    assert [plan["label"] for plan in (lives, risk, given)] == ["lives", "risk", "given"]
    assert (lives["deaths_avoided"], given["deaths_avoided"]) == pytest.approx((1.6, 0.4))
    assert None not in (risk["deaths_avoided"], given["paper_covered_pct"])
    text = said("compare", "valley", "--sites", "a")
    assert text.partition("As a share of the best")[2].split()[:3:2] == ["100%", "25%"]


def test_the_papers_plan_gets_the_money_that_a_share_of_the_need_costs(printed, query):
    lives, risk = printed("compare", "valley", "--cover-share", 0.5)

    budget = query("select budget from runs where run_id = :id", id=risk["run_id"]).budget[0]
    assert lives["cost"] == budget == COST


def test_a_rule_that_only_the_lives_model_can_meet_leaves_the_papers_plan_out(valley, command):
    valley(DRY_B | {"fairness.min_share": {"shore": 1}})

    result = command("compare", "valley", "--json")

    assert [plan["label"] for plan in json.loads(result.stdout)] == ["lives"]
    assert "there is no risk plan to compare with" in result.stderr


def test_stored_runs_are_judged_once_and_keep_their_own_figures(published, printed):
    papers = analyses.solve("valley", model="risk", sites=("a",))

    first, again = (printed("compare", "--runs", f"{published},{papers}") for _ in range(2))

    assert [plan["deaths_avoided"] for plan in first] == pytest.approx([2.0, 0.4])
    assert [plan["deaths_avoided"] for plan in again] == pytest.approx([2.0, 0.4])
    assert first[1]["demand"] == pytest.approx(530)


def test_runs_with_different_assumptions_are_judged_on_one(valley, published, said):
    other = valley(DRY_B | {"lives.walk_loss_per_hour": 1})

    assert "was made for other" in said("compare", "--runs", f"{published},{other}")


def test_why_not_prices_a_site_in_deaths_avoided(printed, said):
    asked = "why-not", "valley", "a", "--run", analyses.solve("valley", shelters=1)

    (answer,) = printed(*asked)

    assert (answer["objective_lost"], answer["displaces"]) == (pytest.approx(1.2), ["b"])
    assert "replaces b (b), and avoids fewer deaths, by 75%" in said(*asked)


def test_an_export_has_exposure_shelters_and_ranges(published, tmp_path):
    analyses.sweep("valley", shelters=[1, 2])
    write_export(published, tmp_path / "plan.xlsx")

    sheets = pd.read_excel(tmp_path / "plan.xlsx", sheet_name=None)
    assert sheets["Exposure"].people_in_water.tolist() == pytest.approx([1800])
    assert sheets["District exposure"].need.tolist() == pytest.approx([80, 100])
    assert sheets["Existing shelters"].places_lost.tolist() == [100, 0]
    assert sheets["Budget curve"].extra_people.tolist()[-2:] == pytest.approx([80, 40])
    # By the two curves, 40 x 0.286% + 80 x 0.601% = 0.595, and 40 x 0.722% + 80 x 2.898% = 2.61.
    ends = sheets["Lives"][["deaths_avoided_low", "deaths_avoided_high"]]
    assert ends.to_numpy().tolist() == [[0.6, 3]]

    summary = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"]
    lines = {label: value for label, value, _ in summary.values if label}
    assert lines["Live in deep water"] == pytest.approx(800)
    assert "Further deaths that this plan avoids: 0.6 to 3" in lines
    assert any("not a forecast" in line for line in lines)
    assert not {"Objective", "Population risk (PR)"} & set(lines)
