from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from highground.errors import InputError
from highground.solver import Lives, Request, Rules, build_order, judge, plan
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


@pytest.mark.parametrize("seed", range(0, 24, 2))  # the odd ones have ties
def test_the_steps_agree_with_a_new_assignment_of_everyone_after_each(seed):
    region = generated(seed, cells=24, candidates=5, existing=6, floods=2)
    region = replace(with_exposure(seed, region, "alike"), district_needs=None)
    deaths, by_cell = region.cells.expected_deaths, 1 + region.cells.cell_id % 3
    cells = region.cells.assign(expected_deaths_slow=deaths, expected_deaths_rapid=deaths * by_cell)
    region, request = replace(region, cells=cells), Request(model="lives")

    (order,) = build_order(region, [sites(*(f"S{number}" for number in range(5)))])

    for step, judged in enumerate(judge(region, [order[:n] for n in range(6)], request)):
        so_far, floods = order[:step], judged.indicators
        people = floods.people_new + floods.people_existing - floods.people_sheltered_today
        rapid = np.average(floods.deaths_avoided_rapid, weights=list(region.floods.values()))
        assert so_far.people_added.sum() == pytest.approx(people[0], abs=1e-6)
        assert so_far.deaths_avoided_rapid.sum() == pytest.approx(rapid, abs=1e-9)


def fewest_people_of_an_optimum(cells, shelters, pairs):
    pairs = [pair for pair in pairs if pair[1] in {name for name, _, _ in shelters}]
    gain = np.array([1000 * cells[cell][2] * (1 - hours / 4) for cell, _, hours in pairs])
    rows = [[row[0] in pair[:2] for pair in pairs] for row in (*cells, *shelters)]
    most = [row[1] for row in (*cells, *shelters)]
    best = linprog(-gain, rows, most).fun
    return linprog(np.ones(len(pairs)), [*rows, -gain], [*most, best + 1e-7]).fun


@pytest.mark.parametrize("seed", [4, 262, 438, 624, 794, 952, 972, 1106])  # each has such a tie
def test_of_equal_assignments_the_one_that_shelters_fewer_people_counts(seed):
    rng = np.random.default_rng(seed)
    standing = [(f"old{number}", rng.choice([10, 20, 40]), 0) for number in range(3)]
    new = {f"n{number}": (f"n{number}", rng.choice([10, 20]), 1) for number in range(3)}
    every = [*standing, *new.values()]
    cells = [(cell, rng.choice([10, 20]), rng.choice([0.01, 0.02, 0.04])) for cell in range(7)]
    pairs = [
        (cell, name, rng.choice([0.0, 1, 2]))
        for cell in range(7)
        for name, _, _ in every
        if rng.random() < 0.4
    ]

    (order,) = build_order(by_hand(cells, every, pairs), [sites(*new)])

    built = [new[name] for name in order.site_id]
    people = [fewest_people_of_an_optimum(cells, standing + built[:n], pairs) for n in range(4)]
    assert list(order.people_added) == pytest.approx(np.diff(people), abs=1e-4)
