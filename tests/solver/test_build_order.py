from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from highground.errors import InputError
from highground.solver import Lives, Request, Rules, build_order, plan
from tests.solver.brute_force import LivesBruteForce
from tests.solver.lives_regions import by_hand, with_exposure
from tests.solver.regions import generated
from tests.solver.test_phases import ROW, z_of


def sites(*ids, **columns):
    return pd.DataFrame({"site_id": ids, **columns})


def test_each_shelter_adds_only_what_those_before_it_leave():
    (order,) = build_order(ROW, [sites("east", "middle", "west")], Lives(0))
    assert list(order.site_id) == ["middle", "east", "west"]
    assert list(order.people_added) == pytest.approx([100, 30, 30])
    assert list(order.deaths_avoided) == pytest.approx([1.0, 0.3, 0.3])


def test_a_cheap_shelter_comes_before_a_better_one_that_costs_far_more():
    region = by_hand(
        [(1, 100, 0.01), (2, 40, 0.01), (3, 5, 0.01)],
        [("large", 100, 10), ("small", 40, 2), ("free", 5, 0), ("wet", 50, 1)],
        [(1, "large", 0), (2, "small", 0), (3, "free", 0), (1, "wet", 0)],
    )
    (order,) = build_order(region, [sites("large", "small", "free", "wet")])
    assert list(order.site_id) == ["free", "small", "large", "wet"]
    assert list(order.deaths_avoided) == pytest.approx([0.05, 0.4, 1.0, 0])


def test_a_shelter_that_frees_a_place_in_an_existing_one_is_credited_with_it():
    region = by_hand(
        [(1, 10, 0.02), (2, 10, 0.01)],
        [("old", 10, 0), ("new", 10, 1)],
        [(1, "old", 0), (2, "old", 0), (1, "new", 0)],
    )
    (order,) = build_order(region, [sites("new")])
    assert (order.people_added.item(), order.deaths_avoided.item()) == pytest.approx((10, 0.1))


def test_phases_come_first():
    (order,) = build_order(ROW, [sites("west", "middle", "east", phase=[3, 3, 1])], Lives(0))
    assert list(zip(order.site_id, order.phase, strict=True)) == [
        *(("east", 1), ("west", 3), ("middle", 3))
    ]
    with pytest.raises(InputError, match="phase must be a whole number from 1"):
        build_order(ROW, [sites("west", phase=[0])])


def test_a_plan_that_builds_nothing_has_no_steps():
    assert [len(order) for order in build_order(ROW, [sites(), sites("west")])] == [0, 1]


@pytest.mark.parametrize("seed", range(24))
def test_each_step_is_the_best_for_its_money_and_they_add_up_to_the_plan(seed):
    region = generated(seed, cells=24, candidates=7, existing=3, floods=2, designs=seed % 3 > 0)
    region = replace(with_exposure(seed, region, "alike"), district_needs=None)
    request = Request(model="lives", shelters=5)
    found, brute = plan(region, request), LivesBruteForce(region, request)
    rows = found.sites[found.sites.built & (found.sites.flood == brute.first)]

    (order,) = build_order(region, [rows])

    options = list(order[["kind", "site_id", "design"]].itertuples(index=False, name=None))
    assert len(options) == len(rows)
    for step, added in enumerate(order.deaths_avoided):
        before = z_of(brute, options[:step], Rules())
        adds = [before - z_of(brute, [*options[:step], each], Rules()) for each in options[step:]]
        assert added == pytest.approx(adds[0], abs=1e-9)
        assert added / order.cost[step] >= max(np.array(adds) / order.cost[step:]) - 1e-10
    assert order.deaths_avoided.sum() == pytest.approx(found.objective)
