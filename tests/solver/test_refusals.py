"""Bad input is refused with its row and its fix; an odd region gets a plan and a note."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from highground.errors import InputError
from highground.solver import Infeasible, Request, Rules, plan
from tests.solver.regions import built, by_hand, generated

REGION = by_hand(
    cells=[(1, 150, 1.0), (2, 20, 0.5)],
    sites=[("A", 100, 0, 500), ("B", 100, 0, 600), ("C", 100, 0, 700)],
    pairs=[(1, "A", 0.1), (1, "B", 0.2), (2, "C", 0.6)],
)
FLOODS = generated(1, cells=6, candidates=3, existing=2, floods=2)


def changed(region=REGION, **changes):
    return replace(region, **{key: change(getattr(region, key)) for key, change in changes.items()})


def setting(**columns):
    return lambda frame: frame.assign(**columns)


def repeating(frame):
    return pd.concat([frame, frame[-1:]])


def emptying(frame):
    return frame[:0]


@pytest.mark.parametrize(
    ("region", "message"),
    [
        (changed(cells=lambda f: f.drop(columns="demand")), "region.cells has no column demand"),
        (changed(cells=setting(demand=[1, -1])), "cell_id 2: demand is negative"),
        (changed(cells=setting(demand=[1, np.nan])), "cell_id 2: demand is missing"),
        (changed(cells=setting(demand=["many", 1])), "cell_id 1: demand is missing or is not"),
        (changed(cells=setting(risk_norm=[1, 7])), "cell_id 2: risk_norm lies outside 0 to 1"),
        (changed(cells=setting(cell_id=[1, 2.5])), "cell_id is not a whole number"),
        (changed(cells=repeating), "cell_id 2: the row is repeated"),
        (changed(sites=repeating), "site_id C: the row is repeated"),
        (changed(pairs=repeating), "cell_id 2, site_id C: the row is repeated"),
        (changed(sites=setting(kind="new")), "kind must be"),
        (changed(sites=setting(capacity=np.inf)), "site_id A: capacity is missing or is not"),
        (changed(sites=setting(site_id=["A", "B", None])), "site_id is missing"),
        (changed(sites=setting(cost=[1, None, 1])), "no cost for B"),
        (changed(pairs=setting(cell_id=[1, 1, 9])), "cell_id 9.*no such cell"),
        (changed(pairs=setting(site_id=["A", "B", "Z"])), "site_id Z.*no such site"),
        (changed(pairs=lambda f: f.to_dict()), "region.pairs must be a pandas DataFrame"),
        (replace(REGION, floods={"a": 1, "b": 1}), "region.cells has no column flood"),
        (changed(FLOODS, pairs=lambda f: f.drop(columns="kind")), "share this id"),
        (changed(FLOODS, cells=lambda f: f[:-1]), "no such row for flood flood 1"),
        (changed(FLOODS, sites=setting(capacity=range(10))), "capacity differs from flood"),
        (replace(FLOODS, floods={"flood 0": 1}), "none of the region's floods"),
        (replace(FLOODS, floods={"flood 0": 2, "flood 1": -1}), "weights of 0 or more"),
    ],
)
def test_a_bad_frame(region, message):
    with pytest.raises(InputError, match=message):
        plan(region, Request(budget=1000))


@pytest.mark.parametrize(
    ("region", "settings", "message"),
    [
        (REGION, {"budget": 1, "shelters": 1}, "only one of budget and shelters"),
        (REGION, {"shelters": 1.5}, "should be a whole number"),
        (REGION, {"budget": np.nan}, "budget is nan"),
        (REGION, {"weights": (1, -1, 0)}, "weights is -1"),
        (REGION, {"weights": (1, 1)}, "three numbers"),
        (REGION, {"weights": (0, 0, 0)}, "one of the three weights must be above 0"),
        (REGION, {"weights": (0, 1, 1)}, "Give shelters or a budget"),
        (REGION, {"model": "best"}, "'risk', 'coverage' or 'lives'"),
        (REGION, {"sites": "AB"}, "sites is 'AB', but should be a list"),
        (REGION, {"exclude": ("Z", "A")}, "exclude names Z, but no candidate"),
        (REGION, {"rules": Rules(min_share=30)}, "less than or equal to 1"),
        (REGION, {"rules": Rules(min_share={"North": 30})}, "min_share is 30"),
        (REGION, {"rules": Rules(max_shelters=1)}, "needs districts"),
        (REGION, {"rules": Rules(min_distance_m=1)}, "needs x and y"),
        (FLOODS, {"rules": Rules(min_shelters={"Norht": 1})}, "Did you mean North"),
    ],
)
def test_a_bad_request(region, settings, message):
    with pytest.raises(InputError, match=message) as refusal:
        plan(region, Request(**settings))
    assert not isinstance(refusal.value, Infeasible)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"shelters": 1, "require": ("A", "B")}, "A and B breaks the limit of 1 shelter"),
        ({"budget": 1000, "require": ("A", "B")}, "costs 1,100, which breaks the budget of 1,000"),
        ({"require": ("A",), "exclude": ("A",)}, "A cannot be both required and excluded"),
        ({"sites": ("A",), "exclude": ("A",)}, "in the given plan and excluded"),
        ({"sites": ("A",), "require": ("B",)}, "required and left out of the given plan"),
        ({"weights": (0, 1, 1), "shelters": 2}, "fixed at 2, but that many cannot all be filled"),
        ({"weights": (0, 1, 1), "sites": ("C",)}, "too few people can reach C"),
    ],
)
def test_an_impossible_request(settings, message):
    with pytest.raises(Infeasible, match=message):
        plan(REGION, Request(**settings))


EMPTY_PLANS = [
    (
        REGION,
        {"budget": 499},
        "budget of 499 is too small for one, as the cheapest costs 500",
        "budget",
    ),
    (REGION, {"budget": 499, "weights": (0, 0, 1)}, "too small for one", "budget"),
    (REGION, {"shelters": 0}, "the limit is 0 shelters", "none_asked"),
    (REGION, {"sites": ()}, "names no site", "none_asked"),
    (REGION, {"exclude": ("A", "B", "C")}, "every candidate is excluded", "no_site"),
    (REGION, {"exclude": ("A", "B")}, "no site would remove more risk", "no_gain"),
    (changed(pairs=emptying), {}, "no cell has a route", "no_route"),
    (changed(pairs=emptying, sites=emptying), {"budget": 1}, "there are no candidates", "no_site"),
    (
        changed(pairs=emptying, sites=emptying, cells=emptying),
        {},
        "there are no candidates",
        "no_site",
    ),
    (changed(cells=setting(risk_norm=0)), {"fill": True}, "every cell's risk is 0", "dry"),
    (changed(cells=setting(demand=0)), {"floods": "regret"}, "nobody needs shelter", "no_need"),
    (changed(cells=setting(risk_norm=0, gross_risk_norm=1)), {}, "shelters are counted", "covered"),
]


@pytest.mark.parametrize(("region", "settings", "note", "reason"), EMPTY_PLANS)
def test_an_empty_plan_says_why(region, settings, note, reason):
    found = plan(region, Request(**settings))
    assert (found.status, found.objective, built(found)) == ("optimal", 0, [])
    assert note in found.notes[0]
    assert found.nothing_built == (reason, 500 if reason == "budget" else None)
    assert "There are no existing shelters" in found.notes[1]
    assert found.indicators[["pr", "sr", "er"]].isna().all(axis=None)
    assert found.unserved.people.sum() == region.cells.demand.sum()
    assert list(found.assignments) == [
        "flood",
        "cell_id",
        "kind",
        "site_id",
        "step",
        "people",
        "people_leave_early",
    ]


@pytest.mark.parametrize(
    ("settings", "note"),
    [({"shelters": 3}, "builds 2 of the 3"), ({"budget": 2000}, "900 of the budget is unspent")],
)
def test_a_plan_that_builds_less_than_it_may_says_so(settings, note):
    assert note in plan(REGION, Request(**settings)).notes[0]
