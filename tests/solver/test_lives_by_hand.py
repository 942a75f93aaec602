"""Lives plans that are small enough to work out on paper."""

import pickle
from dataclasses import replace

import pandas as pd
import pyscipopt
import pytest

from highground.errors import InputError
from highground.solver import Infeasible, Lives, Request, judge, plan, plan_many, write_model
from tests.solver.lives_regions import by_hand, generated_case

# Today the school takes 60 from cell 1: 60 * 0.01 * 0.75 = 0.45 deaths.
VALLEY = by_hand(
    [(1, 100, 0.01), (2, 80, 0.004)],
    [("old school", 60, None), ("near", 100, 500), ("far", 100, 300)],
    [(1, "old school", 1), (2, "old school", 0), (1, "near", 0), (2, "far", 2)],
)


def lives(**keys):
    return Request(model="lives", **keys)


def built(found):
    return sorted(found.sites.site_id[found.sites.built])


def sent(found):
    return found.assignments.groupby(["cell_id", "site_id"]).people.sum().to_dict()


def test_a_new_shelter_frees_old_places_for_others():
    found = plan(VALLEY, lives(shelters=1))

    assert sent(found) == pytest.approx({(1, "near"): 100, (2, "old school"): 60})
    assert found.deaths_avoided_today == pytest.approx(0.45)
    assert found.objective == pytest.approx(100 * 0.01 + 60 * 0.004 - 0.45)


def test_those_who_must_leave_early_gain_less():
    region = by_hand(
        [(1, 10, 0.01)], [("cut off", 10, 1), ("far", 10, 1)], [(1, "cut off", 0), (1, "far", 1)]
    )
    region = replace(region, pairs=region.pairs.assign(leave_early=[True, False]))

    mild, harsh = (plan(region, lives(shelters=1, lives=Lives(early_loss=e))) for e in (0.1, 0.5))

    assert (built(mild), mild.objective) == (["cut off"], pytest.approx(0.1 * 0.9))
    assert (built(harsh), harsh.objective) == (["far"], pytest.approx(0.1 * 0.75))


@pytest.mark.parametrize("factor", [1e-3, 1e-9, 1e-15])
def test_the_size_of_the_gains_does_not_change_the_plan(factor):
    cells = VALLEY.cells.assign(expected_deaths=VALLEY.cells.expected_deaths * factor)

    found = plan(replace(VALLEY, cells=cells), lives(budget=400))

    assert built(found) == ["far"]
    assert found.objective == pytest.approx(80 * 0.004 * 0.5 * factor, rel=1e-12, abs=0)


def test_equity_changes_the_choice_and_not_the_count():
    region = by_hand(
        [(1, 10, 0.02), (2, 10, 0.01)], [("a", 10, 1), ("b", 10, 1)], [(1, "a", 0), (2, "b", 0)]
    )
    region = replace(region, cells=region.cells.assign(vulnerability=[1, 3]))

    alike, fair = (plan(region, lives(shelters=1, lives=Lives(equity=e))) for e in (0, 1))

    assert (built(alike), alike.objective) == (["a"], pytest.approx(0.2))
    assert (built(fair), fair.objective) == (["b"], pytest.approx(0.1))


def test_a_full_shelter_that_adds_nothing_is_not_built():
    region = by_hand(
        [(1, 50, 0.01)],
        [("old hall", 50, None), ("twin", 50, 1)],
        [(1, "old hall", 1), (1, "twin", 1)],
    )

    found = plan(region, lives(shelters=1))

    assert (built(found), found.objective) == ([], 0)
    assert found.nothing_built.reason == "enough"


def test_with_no_loss_on_the_way_people_still_go_to_the_nearest():
    region = by_hand(
        [(1, 10, 0.01), (2, 10, 0.01)],
        [("old a", 10, None), ("old b", 10, None)],
        [(1, "old a", 2), (1, "old b", 1), (2, "old a", 1), (2, "old b", 2)],
    )

    found = plan(region, lives(lives=Lives(walk_loss_per_hour=0)))

    assert sent(found) == {(1, "old b"): 10, (2, "old a"): 10}


def test_each_reason():
    cells = {
        "full": (1, 30, 0.01),
        "too little risk": (2, 10, 0),
        "walk too long": (3, 10, 0.01),
        "shelters in range flooded": (4, 10, 0.01),
        "no shelter open in range": (5, 10, 0.01),
        "no site in range": (6, 10, 0.01),
    }
    sites = {
        "old wet": ("floor under water", 4, 0),
        "safe cell": ("too little risk", 2, 0),
        "distant": ("walk too long", 3, 4),
        "dear": ("over budget", 5, 0),
        "second": ("not chosen", 5, 1),
        "empty cell": ("too few people", 7, 0),
        "old spare": ("not needed", 8, 2),
    }
    pairs = [(cell, site, hours) for site, (_, cell, hours) in sites.items()]
    region = by_hand(
        [*cells.values(), (7, 0, 0.01), (8, 5, 0.01)],
        [(site, 20, 9 if site == "dear" else 1) for site in ["best", "old near", *sites]],
        [*pairs, (1, "best", 0), (8, "old near", 0)],
    )

    found = plan(region, lives(budget=1))

    assert dict(zip(found.unserved.reason, found.unserved.cell_id, strict=True)) == {
        reason: cell[0] for reason, cell in cells.items()
    }
    assert dict(zip(found.unused.site_id, found.unused.reason, strict=True)) == {
        site: reason for site, (reason, _, _) in sites.items()
    }


@pytest.mark.parametrize(
    ("places", "out_of_reach", "note"),
    [
        (100, 0, "The existing shelters are enough: they have a place for everyone"),
        (97, 0, "The existing shelters are nearly enough:"),
        (100, 50, "Little is left to gain here:"),
        (90, 0, None),
    ],
)
def test_a_note_says_when_little_is_left_to_gain(places, out_of_reach, note):
    region = by_hand(
        [(1, 100, 0.01), (2, out_of_reach, 0.01)],
        [("old hall", places, None), ("new", 100, 1)],
        [(1, "old hall", 0.1), (1, "new", 0.1)],
    )

    said = [each for each in plan(region, lives(shelters=1)).notes if "95%" in each]

    assert [each[: len(note or "")] for each in said] == ([note] if note else [])


@pytest.mark.parametrize(
    ("share", "sites"), [(1 / 3, []), (0.34, ["far"]), (0.8, ["near"]), (1, ["far", "near"])]
)
def test_the_least_cost_of_a_share(share, sites):
    assert built(plan(VALLEY, lives(cover_share=share))) == sites


def test_a_share_out_of_reach_names_the_largest_in_reach():
    with pytest.raises(Infeasible, match=r"can be reached is 77\.7%\. Ask for 0\.777 or less"):
        plan(VALLEY, lives(cover_share=0.9, exclude=("near",)))


def test_any_plans_can_be_judged():
    lists = [pd.DataFrame({"site_id": ids}) for ids in ([], ["far"], ["near", "far"])]

    judged = judge(VALLEY, lists, lives(budget=1))

    assert [each.objective for each in judged] == pytest.approx([0, 0.16, 0.83])
    with pytest.raises(InputError, match="builds the candidate site nowhere"):
        judge(VALLEY, [pd.DataFrame({"site_id": ["nowhere"]})], lives())


def test_the_written_model_has_the_plans_objective(tmp_path):
    write_model(VALLEY, lives(shelters=1), tmp_path / "lives.lp")
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(tmp_path / "lives.lp"))
    scip.optimize()

    assert scip.getObjVal() == pytest.approx(0.79)


@pytest.mark.parametrize(
    ("column", "value", "fault"),
    [
        ("need", None, "the lives model needs need"),
        ("expected_deaths", 1000, "expected_deaths is more than people_displaced"),
        ("people_displaced", 0, "there is a need, but nobody is displaced"),
    ],
)
def test_exposure_that_cannot_be_true_is_refused(column, value, fault):
    with pytest.raises(InputError, match=fault):
        plan(replace(VALLEY, cells=VALLEY.cells.assign(**{column: value})), lives())


def test_a_sweep_of_both_models_gives_the_plans_made_one_by_one():
    region, _ = generated_case(4)
    requests = [Request(model=model, shelters=n) for model in ("lives", "risk") for n in (1, 2, 3)]

    swept = pickle.loads(pickle.dumps(plan_many(region, requests, processes=2)))

    for found, request in zip(swept, requests, strict=True):
        pd.testing.assert_frame_equal(found.assignments, plan(region, request).assignments)
