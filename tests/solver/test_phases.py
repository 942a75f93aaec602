"""Phased plans against a search of every chain of choices, and by hand."""

import math
import os
from dataclasses import replace
from itertools import accumulate

import numpy as np
import pyscipopt
import pytest

from highground.errors import InputError
from highground.solver import Infeasible, Lives, Request, Rules, plan, write_model
from highground.solver.search import phases as phases_module
from tests.solver.brute_force import BruteForce, LivesBruteForce
from tests.solver.lives_regions import ALL_THE_GAIN, by_hand, with_exposure
from tests.solver.regions import built, generated

pytestmark = pytest.mark.slow
SEEDS = range(8 * int(os.environ.get("HIGHGROUND_TEST_SEEDS", "8")))
RULES = [
    Rules(),
    Rules(),
    Rules(min_shelters={"North": 1}),
    Rules(max_shelters=2, min_distance_m=2500),
    Rules(min_share={"South": 0.4}),
]


def generated_case(seed):
    rng = np.random.default_rng([seed, 4])
    shape = {"floods": int(rng.integers(1, 3)), "designs": rng.random() < 0.5, "reach_m": 5000}
    region = generated(seed, cells=16, candidates=6, existing=2, **shape)
    model = ("lives", "lives", "risk", "coverage")[seed % 4]
    if model == "lives":
        region = replace(with_exposure(seed, region, "alike"), district_needs=None)
    return region, Request(
        lives=ALL_THE_GAIN,
        model=model,
        weights=(0.6, 0.1, 0.3),
        phases=tuple(rng.choice([0, 300, 400, 500, 700], rng.integers(2, 5)).tolist()),
        require=("S1",) if rng.random() < 0.2 else (),
        exclude=("S2",) if rng.random() < 0.2 else (),
        rules=RULES[rng.integers(len(RULES))],
    )


def asked_of_each_year(request):
    """The minimums hold once all the money has come."""
    for money in accumulate(request.phases):
        if money == sum(request.phases):
            yield replace(request, phases=None, budget=money), request.rules
        else:
            rules = replace(request.rules, min_shelters=None, min_share=None)
            yield replace(request, phases=None, budget=money, require=()), rules


def z_of(brute, choice, rules):
    by_flood = brute.by_flood(choice, rules)
    if not np.isfinite(by_flood).all():
        return math.inf
    return np.average(by_flood, weights=list(brute.floods.values()))


def least_sum(brute, request):
    so_far = {frozenset(): 0.0}
    for limited, rules in asked_of_each_year(request):
        so_far = {
            frozenset(choice): z_of(brute, choice, rules)
            + min((z for before, z in so_far.items() if before <= set(choice)), default=math.inf)
            for choice in brute.choices(limited, rules)
        }
    return min(so_far.values(), default=math.inf)


def all_at_the_end(phases, bests, stop):
    nothing = [problem.required for problem in phases._problems[:-1]]
    yield phases._assigned([*nothing, bests[-1].opened])


@pytest.mark.parametrize("is_started_well", [True, False])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_phased_plan_is_the_best_chain_of_choices(seed, is_started_well, monkeypatch):
    if not is_started_well:  # so that the bounds and SCIP must find the optimum
        monkeypatch.setattr(phases_module._Phases, "starts", all_at_the_end)
    region, request = generated_case(seed)
    brute = (LivesBruteForce if request.model == "lives" else BruteForce)(region, request)
    best = least_sum(brute, request)
    if best == math.inf:
        with pytest.raises(Infeasible):
            plan(region, request)
        return

    found = plan(region, request)
    steps = found.phases.merge(found.sites[found.sites.flood == brute.first])
    z = []
    for year, (limited, rules) in enumerate(asked_of_each_year(request), 1):
        standing = steps.loc[steps.phase <= year, ["kind", "site_id", "design"]]
        choice = tuple(standing.itertuples(index=False, name=None))
        assert set(choice) in map(set, brute.choices(limited, rules))
        z.append(z_of(brute, choice, rules))
    assert (found.status, sum(z)) == ("optimal", pytest.approx(best, rel=1e-6, abs=1e-8))
    sign = 1 if request.model == "risk" else -1
    assert found.objective == pytest.approx(sign * z[-1], rel=1e-6, abs=1e-8)


@pytest.mark.parametrize("seed", [seed for seed in range(120) if seed % 4 < 3])
def test_the_bounds_keep_the_best_chain_even_beside_a_start_that_is_almost_as_good(
    seed, monkeypatch
):
    region, request = generated_case(seed)
    request, optima = replace(request, rules=Rules(), require=()), []
    improved, fixed = phases_module._Phases.improved, phases_module._Phases._fixed

    def watched(*arguments):
        plans, proof = improved(*arguments)
        optima.append(proof.objective)
        return plans, proof

    def with_no_room_to_spare(phases, plans, bounds, floors, room):
        return fixed(phases, plans, bounds, floors, optima[0] - phases._weights @ floors + 1e-6)

    monkeypatch.setattr(phases_module._Phases, "improved", watched)
    plan(region, request)
    monkeypatch.setattr(phases_module._Phases, "starts", all_at_the_end)
    monkeypatch.setattr(phases_module._Phases, "_fixed", with_no_room_to_spare)
    plan(region, request)
    assert optima[1] == pytest.approx(optima[0], rel=1e-7, abs=1e-7)


# Four villages in a row, whose people die at 1%. Alone, the middle site is best: it shelters 100.
# Together the two outer sites shelter all 160, and the middle with one of them only 130.
ROW = by_hand(
    [(1, 30, 0.01), (2, 50, 0.01), (3, 50, 0.01), (4, 30, 0.01)],
    [("west", 80, 1), ("middle", 100, 1), ("east", 80, 1)],
    [
        *((1, "west", 0), (2, "west", 0), (2, "middle", 0)),
        *((3, "middle", 0), (3, "east", 0), (4, "east", 0.1)),
    ],
)


def phased(region, *phases, **more):
    found = plan(region, Request(model="lives", phases=phases, **more))
    return dict(zip(found.phases.site_id, found.phases.phase, strict=True)), found


def test_the_first_phase_is_not_the_best_plan_for_its_money():
    """80 + 160 people is more than 100 + 130."""
    sweep = [built(plan(ROW, Request(model="lives", budget=budget))) for budget in (1, 2)]
    assert sweep == [["middle"], ["east", "west"]]
    when, found = phased(ROW, 1, 1)
    assert when == {"west": 1, "east": 2}
    assert not any("early years" in note for note in found.notes)


def test_years_without_money_count_for_what_stands_in_them():
    """100 + 100 + 130 people is more than 80 + 80 + 160."""
    when, found = phased(ROW, 1, 0, 1)
    assert when == {"middle": 1, "west": 3}
    assert f"gains {1 - 1.3 / (1.6 - 0.3 * 0.025):.1%} less" in " ".join(found.notes)


def test_money_that_is_left_is_kept_for_the_next_phase():
    assert phased(ROW, 0.6, 0.6)[0] == {"middle": 2}


def test_a_shelter_is_kept_for_what_it_adds_before_the_others_stand():
    when, _ = phased(ROW, 1, 2, lives=Lives(0))
    assert when == {"middle": 1, "west": 2, "east": 2}


def test_a_required_site_that_adds_nothing_waits_for_the_last_phase():
    region = by_hand([(1, 10, 0.01)], [("near", 50, 1), ("far", 50, 1)], [(1, "near", 0)])
    assert phased(region, 5, 5, require=("far",))[0] == {"near": 1, "far": 2}


def test_the_written_model_has_every_phase(tmp_path):
    write_model(ROW, Request(model="lives", phases=(1, 1), lives=Lives(0)), tmp_path / "m.lp")
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(tmp_path / "m.lp"))
    names = {constraint.name for constraint in model.getConss()}
    model.optimize()
    assert {"budget(1)", "budget(2)", "nested(west,1)"} <= names
    assert model.getObjVal() == pytest.approx((0.8 + 1.6) / 2)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"phases": ()}, "phases"),
        ({"phases": (1, -1)}, "greater than or equal to 0"),
        ({"phases": (1,), "budget": 1}, "only one of budget and phases"),
        ({"phases": (1,), "floods": "regret"}, 'floods = "expected"'),
        ({"phases": (1,), "model": "risk", "weights": (0, 1, 1)}, "weight on population risk"),
    ],
)
def test_phases_that_make_no_sense_are_refused(keys, words):
    with pytest.raises(InputError, match=words):
        plan(
            generated(0, cells=4, candidates=2, existing=0) if "model" in keys else ROW,
            Request(**{"model": "lives", **keys}),
        )
