"""The table of the knapsack against every choice of options."""

from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest

from highground.solver.formulation.problem import Budget
from highground.solver.presolve import knapsack

SITE = np.array([0, 0, 1, 2, 2, 2, 3, 4, 5])
CHOICES = np.array(list(product([False, True], repeat=len(SITE))))


def generated(seed, prices):
    """The knapsack, and its value for each choice that is allowed."""
    rng = np.random.default_rng(seed)
    price, values = rng.choice(prices, len(SITE)), rng.uniform(-10, 3, len(SITE))
    usable, required = rng.random(len(SITE)) < 0.9, (SITE == 2) & (seed % 2 == 1)
    usable[3] = True
    total = float(price[3] + price[rng.random(len(SITE)) < 0.3].sum())
    budget = Budget(price, total)
    problem = SimpleNamespace(site=SITE, usable=usable, required=required, budget=budget)
    choices = np.array(
        [
            choice
            for choice in CHOICES
            if (choice <= usable).all()
            and len(set(SITE[choice])) == choice.sum()
            and set(SITE[required]) <= set(SITE[choice])
            and price @ choice <= total * (1 + 1e-14)
        ]
    )
    return knapsack.Knapsack(problem, values), usable, choices, choices @ values


def true_bounds(usable, choices, values):
    options = np.flatnonzero(usable)
    if_opened = [values[choices[:, j]].min(initial=np.inf) for j in options]
    if_shut = [values[~choices[:, SITE[j] == SITE].any(1)].min(initial=np.inf) for j in options]
    return np.array([if_opened, if_shut])


@pytest.mark.parametrize("seed", range(20))
def test_prices_with_a_common_step_give_the_optimum(seed):
    found, usable, choices, values = generated(seed, [0.0, 200e3, 560e3, 1300e3])
    assert found.value == pytest.approx(values.min())
    assert found.chosen.tolist() == choices[values.argmin()].tolist()
    bounds = np.array(found.if_opened_and_if_shut())[:, usable]
    expected = true_bounds(usable, choices, values)
    is_possible = np.isfinite(expected)  # a required site is never shut
    assert np.isfinite(bounds[0]).tolist() == is_possible[0].tolist()
    np.testing.assert_allclose(bounds[is_possible], expected[is_possible], atol=1e-12)


@pytest.mark.parametrize("seed", range(20))
def test_rounded_prices_give_lower_bounds(seed, monkeypatch):
    monkeypatch.setattr(knapsack, "_MOST_CELLS", 100)
    found, usable, choices, values = generated(seed, [0.1, 0.7, np.pi, 2.3])
    assert found.value <= values.min() + 1e-12
    bounds = np.array(found.if_opened_and_if_shut())[:, usable]
    assert (bounds <= true_bounds(usable, choices, values) + 1e-12).all()
