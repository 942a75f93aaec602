"""What a lives plan publishes, in a region whose answers are worked out in valley.py."""

import re

import pytest

from tests.keys.cases import edited
from tests.lives.valley import COST, TWO_FLOODS

RAISED = [
    {"name": "plain", "area_m2": 300, "cost": COST},
    {"name": "raised", "area_m2": 300, "cost": 700_000, "floor_m": 0.6},
]


def pairs(frame):
    return dict(frame.to_numpy())


def test_only_a_shelter_that_adds_something_is_built(valley, printed, query):
    run_id = valley()

    plan = printed("solve", "valley")

    assert (plan["sites"], plan["cost"], plan["demand"]) == (["a"], COST, pytest.approx(180))
    assert (plan["objective"], plan["deaths_avoided_today"]) == pytest.approx((0.4, 0.6))
    unserved = query("select reason, people from unserved where run_id = :id", id=run_id)
    assert pairs(unserved) == {"shelters in range flooded": pytest.approx(80)}
    unused = query("select site_id, reason from unused_sites where run_id = :id", id=run_id)
    assert pairs(unused) == {
        "b": "floor under water",
        "hall": "floor under water",
        "c": "too few people",
        "school": "not needed",  # a is nearer, and has room for the whole village
    }


def test_the_json_keeps_every_field_of_the_papers_model(valley, printed):
    valley()

    lives, risk = printed("solve", "valley"), printed("solve", "valley", "--weights", "1,1,1")

    assert (lives["model"], risk["model"]) == ("lives", "risk")
    assert lives.keys() == risk.keys()
    assert (risk["demand"], risk["deaths_avoided_today"]) == (pytest.approx(530), None)


@pytest.mark.parametrize(("model", "left_out"), [("lives", 80), ("risk", 0)])
def test_every_summary_opens_with_who_is_in_water(valley, said, model, left_out):
    valley()

    summary = said("solve", "valley", "--model", model, "--shelters", 3, "--fill")

    assert re.match(
        r"valley, run \d+ In this flood, about 1,800 of 5,300 people live in water, and 800 in "
        r"deep water \(over 1.2 m\)\. Build",
        summary,
    )
    assert (f"About {left_out} of the people left without a shelter" in summary) == (left_out > 0)


def test_the_papers_plan_says_when_it_uses_a_flooded_shelter(valley, printed):
    valley()

    risk = printed("solve", "valley", "--model", "risk", "--shelters", 0, "--fill")
    lives = printed("solve", "valley", "--shelters", 0, "--fill")

    assert "1 shelter of this plan, for 80 people, stands in water above floor level: Hall" in str(
        risk["dangers"]
    )
    assert "Hall" not in str(lives["dangers"])


def test_existing_shelters_show_what_is_lost_and_who_depends_on_it(valley, query, said):
    valley()

    shelters = query(
        "select site_id, state, usable_places, places_lost, people_displaced, need, "
        "need_with_no_shelter from existing_shelters where study = 'valley' order by 1"
    )

    assert shelters.round(3).to_numpy().tolist() == [
        ["hall", "flooded", 0, 100, 800, 80, 80],
        ["school", "usable", 60, 0, 1000, 100, 0],
    ]
    assert (
        "Existing shelters 2 Places that stay usable 60 Shelters lost to the water 1 "
        "Places lost to the water 100 People who depend on a lost shelter 80 "
        "Those who can walk to no other existing shelter 80"
    ) in said("solve", "valley", "--verbose")


def test_a_shelter_that_the_study_leaves_out_as_flooded_is_still_reported(valley, query):
    valley({"shelters.max_depth_m": 0.3})

    lost = query("select site_id, need from existing_shelters where study = 'valley'")

    assert pairs(lost) == pytest.approx({"hall": 80, "school": 100})


def test_a_districts_need_is_where_its_displaced_live(valley, query):
    valley({"plan.shelters": 0})

    def by_district(column, view):
        return pairs(query(f"select district, {column} from {view} where study = 'valley'"))

    need = pytest.approx({"shore": 100, "inland": 80})
    assert by_district("demand", "district_totals") == need
    assert by_district("need", "district_exposure") == need
    unserved = by_district("people_unserved", "district_totals")
    assert unserved == pytest.approx({"shore": 40, "inland": 80})
    assert by_district("people", "district_exposure") == {"shore": 1000, "inland": 4300}


def test_a_fair_share_is_a_share_of_the_districts_need(valley, printed, said):
    """One shelter would avoid more deaths in the middle. The rule sends it west."""
    valley({"design": RAISED, "plan.shelters": 1, "fairness.min_share": {"shore": 1}})

    plan = printed("solve", "valley")

    assert (plan["sites"], plan["objective"]) == (["a"], pytest.approx(0.4))
    assert "min_share 300%" in said("solve", "valley", "--verbose")  # (1.6 - 0.4) / 0.4


@pytest.mark.parametrize(
    ("changes", "built", "objective"),
    [
        ({"design": RAISED}, {"a": "plain", "b": "raised"}, 2.0),
        ({"design": RAISED, "plan.budget": 700_000}, {"b": "raised"}, 1.6),
        # The hall's 100 old places come back. Its one new place would avoid only 0.02.
        (
            {"upgrade": {"cost": 9, "added_places": 1, "floor_m": 0.6}, "plan.budget": 9},
            {"hall": "upgrade"},
            1.6,
        ),
    ],
)
def test_a_raised_floor_stands_in_the_flood_plain(valley, query, changes, built, objective):
    run_id = valley(changes)

    sites = query("select site_id, design from run_sites where run_id = :id and built", id=run_id)
    assert pairs(sites) == built
    run = query("select objective from runs where run_id = :id", id=run_id)
    assert run.objective[0] == pytest.approx(objective)


def test_a_built_shelter_that_one_flood_takes_is_a_danger(valley, printed):
    valley({"flood": TWO_FLOODS})

    plan = printed("solve", "valley", "--require", "b")

    assert "floor of 1 shelter that this plan pays for: b (in rare)" in str(plan["dangers"])


def test_a_year_and_money(valley, query, said):
    """a avoids 0.4 deaths in both floods, so 0.4 x (1/10 - 1/100) + 0.4 x 1/100 in a year."""
    money = {"years": 2, "discount_rate": 0.25, "upkeep_share": 0.1, "value_of_life": 2e7}
    keys = {"flood": TWO_FLOODS, "accept": ["unusual-years", "unusual-discount_rate"]}
    run_id = valley(keys | {f"lives.{key}": got for key, got in money.items()})
    annuity = 1 / 1.25 + 1 / 1.25**2
    cost, deaths = COST * (1 + 0.1 * annuity), 0.04 * annuity

    (found,) = query("select * from run_appraisal where run_id = :id", id=run_id).itertuples()

    assert found.deaths_avoided_a_year == pytest.approx(0.04)
    assert found.cost_per_death_avoided == pytest.approx(cost / deaths)
    assert found.net_present_value == pytest.approx(2e7 * deaths - cost)
    assert found.benefit_cost_ratio == pytest.approx(2e7 * deaths / cost)
    # At 1 m, 0.286% die in slowly rising water. The study's own 1% is above both curves.
    assert found.deaths_avoided_a_year_low == pytest.approx(4 * 0.00286, rel=2e-3)
    summary = said("solve", "valley", "--verbose")
    assert "Further deaths that this plan avoids 0.1 to 0.4" in summary
    assert "Cost for each death avoided 11,000,000 to 39,000,000" in summary
    assert "over 2 years, and both are discounted at 25% a year" in summary


def test_nothing_is_said_of_years_or_of_a_lifes_value_unless_given(valley, query, said):
    run_id = valley()
    assert query("select * from run_appraisal where run_id = :id", id=run_id).empty
    assert "year" not in said("solve", "valley", "--verbose")

    valley({"flood": TWO_FLOODS})
    summary = said("solve", "valley", "--verbose")
    assert "Cost for each death avoided" in summary
    assert "present value" not in summary


def test_the_totals_in_sql_agree_in_every_flood(valley, query):
    run_id = valley({"flood": TWO_FLOODS, "design": RAISED, "plan.budget": 700_000})
    names = ["demand", "people_new", "people_existing", "people_unserved"]

    def totals(view):
        rows = query(f"select * from {view} where run_id = :id", id=run_id)
        return rows.groupby("flood")[names].sum().to_numpy()

    assert totals("run_floods")[:, 0] == pytest.approx([100, 180])
    assert totals("run_floods")[:, 1:].sum(axis=1) == pytest.approx([100, 180])
    for view in ("flood_run_cells", "flood_district_totals"):
        assert totals(view) == pytest.approx(totals("run_floods")), view


def test_a_changed_mortality_needs_a_run_and_until_then_is_not_claimed(
    valley, valley_file, command, query
):
    valley()
    file = edited(valley_file, {"lives.mortality": "rapid", "lives.years": 5}, "changed.toml")

    result = command("solve", file)

    assert "the settings of [lives] changed" in result.stderr
    (stored,) = query("select settings from runs order by run_id desc limit 1").settings
    assert (stored["lives"]["mortality"], stored["lives"]["years"]) == ([[1, 0.01], [2, 0.02]], 5)
