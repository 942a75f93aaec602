import json

import pandas as pd
import pytest

from highground.analyses import solve, sweep
from highground.solver import PAPER_WEIGHTS

pytestmark = pytest.mark.usefixtures("reference_run")
WEIGHTS = [(0.33, 0.33, 0.33), (0.15, 0.15, 0.7), (0.9, 0.05, 0.05), (0.3, 0.7, 0), (0, 0, 1)]


@pytest.fixture(scope="module")
def sweep_id(reference_run):
    return sweep("reference", weights=WEIGHTS, shelters=[6, 12])


@pytest.fixture(scope="module")
def plans(sweep_id, query):
    return query("select * from sweep_plans where sweep_id = :id order by run_id", id=sweep_id)


def test_each_plan_is_the_one_that_solve_makes(plans, query):
    alone = solve("reference", weights=WEIGHTS[1], shelters=12)

    expected = query(
        "select objective, pr, sr, er, covered_pct from runs where run_id = :r", r=alone
    )
    assert plans.shelter_limit.tolist() == [6] * 5 + [12] * 5
    assert plans.loc[6, expected.columns].tolist() == pytest.approx(expected.iloc[0].tolist())


def test_groups_average_their_plans(sweep_id, plans, query):
    groups = query(
        "select * from sweep_groups where sweep_id = :id and shelter_limit = 6", id=sweep_id
    )
    groups = groups.set_index("weight_group")

    assert groups.plans.to_dict() == {"non-extreme": 3, "extreme": 2, "all": 5}
    assert groups.pr_mean["non-extreme"] == pytest.approx(plans.pr[:3].mean())
    assert groups.covered_pct_std_dev["extreme"] == pytest.approx(plans.covered_pct[3:5].std())


def test_a_plan_is_marked_if_none_of_its_size_beats_it(command):
    # Scaled weights make the same plan, which must not beat itself; weight on SR alone is beaten.
    result = command("sweep", "reference", "--weights", "grid:0.25", "--shelters", 3, "--json")
    plans = pd.DataFrame(json.loads(result.stdout))

    merits = (plans[["pr", "sr", "er", "covered_pct"]] * [1, -1, -1, 1]).round(8)
    beaten = [
        ((merits >= own).all(axis=1) & (merits > own).any(axis=1)).any()
        for _, own in merits.iterrows()
    ]
    assert len(plans) == 15
    assert plans.is_unbeaten.tolist() == [not each for each in beaten]
    assert 0 < sum(beaten) < 15


def test_a_larger_plan_does_not_beat_a_smaller_one(command):
    result = command("sweep", "reference", "--shelters", "0,3", "--json")

    nothing, three = json.loads(result.stdout)
    assert three["covered_pct"] > nothing["covered_pct"]
    assert (nothing["is_unbeaten"], three["is_unbeaten"]) == (True, True)


def test_safe_bets_are_the_share_of_plans_that_choose_a_site(sweep_id, plans, query):
    shares = query("select * from sweep_sites where sweep_id = :id", id=sweep_id)
    built = query(
        "select site_id from run_sites where built and run_id = any(:r)", r=plans.run_id.tolist()
    )

    assert len(shares) == 36
    chosen = shares[shares.plans > 0].set_index("site_id").share_of_plans
    assert chosen.to_dict() == (built.site_id.value_counts() / 10).to_dict()


def test_a_sweep_leaves_the_latest_plan_alone(command, query):
    before = query("select run_id from studies where study = 'reference'")

    result = command("sweep", "reference", "--budget", "1e6..3e6:1e6", "--json")

    assert [plan["shelters"] for plan in json.loads(result.stdout)] == [1, 3, 5]
    assert query("select run_id from studies where study = 'reference'").equals(before)


def test_an_impossible_plan_is_reported_and_the_rest_are_kept(command):
    result = command("sweep", "reference", "--shelters", "1..3", "--require", "C0000,C0001")

    assert result.returncode == 0
    assert "2 plans" in result.stdout
    assert "warning: no plan for weights 0.33,0.33,0.33 and 1 shelters" in result.stderr


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "something to vary"),
        (["--weights", "paper", "--shelters", "1..100"], "2,500 plans"),
        (["--weights", "0,0,0"], "at least one of the three weights"),
        (["--weights", "paper", "--model", "coverage"], "no weights to vary"),
    ],
)
def test_a_bad_sweep_is_refused(command, flags, message):
    result = command("sweep", "reference", *flags)

    assert (result.returncode, message in result.stderr) == (2, True)


@pytest.mark.parametrize(
    "flags", [["--budget", "7,000,000"], ["--shelters", "9..4"], ["--weights", "1,2"]]
)
def test_a_misspelt_series_is_refused(command, flags):
    with pytest.raises(SystemExit, match="2"):
        command("sweep", "reference", *flags)


def test_the_papers_25_weight_vectors_run_on_a_real_city(marikina_run, command):
    result = command("sweep", "marikina", "--weights", "paper", "--shelters", 6, "--json")

    plans = json.loads(result.stdout)
    assert [tuple(plan["weights"]) for plan in plans] == list(PAPER_WEIGHTS)
    assert sum(plan["is_extreme"] for plan in plans) == 10
    assert {plan["status"] for plan in plans} == {"optimal"}
