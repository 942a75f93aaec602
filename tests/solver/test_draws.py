"""The draws of a stress test, against a search of every choice."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest

from highground.solver import Request, Rules, plan
from highground.solver.fan_out import on_cores
from highground.solver.stress.draws import Evidence, make_draws, sensitivity, solve_draws
from highground.solver.stress.trial import try_plan
from highground.study.settings import StressSettings
from tests.solver.brute_force import LivesBruteForce
from tests.solver.lives_regions import ALL_THE_GAIN, by_hand, with_exposure
from tests.solver.regions import built, generated
from tests.solver.test_phases import z_of

pytestmark = pytest.mark.slow
ALONE = partial(on_cores, processes=1)
EXACT = {"mortality": ("table",), "depth_shift_m": (-0.1, 0.1), "gap": 0.0}


def generated_evidence(seed, cells=16, candidates=6):
    """Each shift has needs, deaths and floors of its own."""
    shape = {"floods": 1 + seed % 2, "designs": seed % 3 == 0, "reach_m": 5000}
    plain = generated(seed, cells=cells, candidates=candidates, existing=2, **shape)
    shifted = {
        shift_m: replace(with_exposure(seed + 100 * at, plain, "alike"), district_needs=None)
        for at, shift_m in enumerate((0.0, -0.1, 0.1))
    }
    pairs = shifted[0.0].pairs
    return {shift_m: replace(region, pairs=pairs) for shift_m, region in shifted.items()}


def tried(shifted, request, doubts, fan_out=ALONE):
    own = plan(shifted[0.0], request)
    rows = own.sites.loc[own.sites.built, ["kind", "site_id", "design"]].drop_duplicates()
    evidence = Evidence.of(shifted[0.0], shifted)
    solved = solve_draws(evidence, request, doubts, fan_out)
    return rows, try_plan(evidence, rows, request, doubts, solved)


def choice_of(rows):
    return tuple(rows[["kind", "site_id", "design"]].itertuples(index=False, name=None))


@pytest.mark.parametrize("seed", range(12))
def test_gain_regret_and_the_offered_plan_are_exact_in_a_small_region(seed):
    shifted, rules = generated_evidence(seed), Rules(max_shelters=1 if seed % 4 == 1 else None)
    limit = {"budget": 1000} if seed % 2 else {"shelters": 2}
    request = Request(
        model="lives", lives=ALL_THE_GAIN, rules=rules, require=("S0",) * (seed % 5 == 2), **limit
    )

    own, trial = tried(
        shifted, request, StressSettings(draws=4, seed=seed, cost_factor=1.0, **EXACT)
    )

    brutes = []
    for draw in trial.draws.itertuples():
        region = shifted[draw.depth_shift_m]
        cells = region.cells.assign(need=region.cells.need * draw.demand_share)
        brutes.append(LivesBruteForce(replace(region, cells=cells), request))

    def gains(choice):
        return np.array([-z_of(brute, choice, Rules()) for brute in brutes])

    free = brutes[0].choices(replace(request, require=()), Rules())
    close = partial(pytest.approx, rel=1e-7, abs=1e-10)
    assert trial.draws.deaths_avoided.to_numpy() == close(gains(choice_of(own)))
    best = np.max([gains(choice) for choice in free], axis=0)
    assert trial.draws.best_deaths_avoided.to_numpy() == close(best)
    assert trial.draws.regret.to_numpy() == close(best - gains(choice_of(own)))

    allowed = brutes[0].choices(request, rules)
    offered = own
    if trial.offered:
        offered = trial.offered.sites.query("built").drop_duplicates(["kind", "site_id"])
    assert set(choice_of(offered)) in map(set, allowed)
    assert trial.draws.offered_deaths_avoided.to_numpy() == close(gains(choice_of(offered)))
    assert gains(choice_of(offered)).sum() == close(max(gains(each).sum() for each in allowed))


def test_the_same_seed_gives_the_same_draws_on_any_number_of_processes(monkeypatch):
    monkeypatch.setattr(
        "highground.solver.stress.trial._PAIRS_TO_SOLVE", 300
    )  # as in a large region
    monkeypatch.setattr("highground.solver.stress.trial._PAIRS_TO_GROW_ON", 900)
    shifted, request = (
        generated_evidence(3, 80, 14),
        Request(model="lives", lives=ALL_THE_GAIN, budget=1500),
    )
    doubts = StressSettings(draws=14, seed=5, **EXACT)
    one, two, three = (
        tried(shifted, request, doubts, partial(on_cores, processes=n))[1] for n in (1, 2, 3)
    )
    for other in (two, three):
        for name in ("draws", "sites", "assumptions"):
            pd.testing.assert_frame_equal(
                getattr(one, name), getattr(other, name), check_exact=True
            )
        assert built(one.offered) == built(other.offered)
    assert one.draws.offered_deaths_avoided.sum() > one.draws.deaths_avoided.sum()
    assert make_draws(doubts) != make_draws(StressSettings(draws=14, seed=6, **EXACT))


def test_the_draws_cover_each_range_evenly():
    draws = pd.DataFrame(make_draws(StressSettings(draws=110, mortality=("slow", "rapid"))))
    assert draws.depth_shift_m.value_counts().to_dict() == {m / 10: 10 for m in range(-5, 6)}
    assert draws.mortality.value_counts().to_dict() == {"slow": 55, "rapid": 55}
    assert list(np.histogram(draws.demand_share, 10, (0.08, 0.6))[0]) == [11] * 10
    assert list(np.histogram(draws.cost_factor, 10, (1, 1.5))[0]) == [11] * 10
    assert abs(draws.demand_share.corr(draws.cost_factor)) < 0.07


def villages(needs, sites, pairs, **columns):
    """Evidence in which the needs of the cells depend on the shift."""
    regions = {
        shift_m: by_hand([(c, need, 0.01) for c, need in enumerate(row, 1)], sites, pairs)
        for shift_m, row in needs.items()
    }
    return {m: replace(r, sites=r.sites.assign(**columns)) for m, r in regions.items()}


def fixed(**keys):
    return StressSettings(**EXACT | {"demand_share": 1.0, "cost_factor": 1.0} | keys)


def test_a_site_that_no_draw_chooses_can_be_best_over_them_all():
    sites = [(site_id, 100, 1) for site_id in ("a", "b", "c", "steady")]
    pairs = [(cell, site_id, 0) for cell, (site_id, _, _) in enumerate(sites, 1)]
    needs = {0.0: (90, 0, 0, 60), -0.1: (0, 90, 0, 60), 0.1: (0, 0, 90, 60)}
    _, trial = tried(villages(needs, sites, pairs), Request("lives", shelters=1), fixed(draws=3))

    assert built(trial.offered) == ["steady"]
    assert trial.sites.set_index("site_id").draws.to_dict() == {"a": 1, "b": 1, "c": 1, "steady": 0}
    assert sorted(trial.draws.regret) == pytest.approx([0, 0.9, 0.9])


def test_near_neighbours_are_counted_together():
    sites = [(site_id, 100, 1) for site_id in ("a", "b", "far")]
    pairs = [(1, "a", 0), (2, "b", 0), (3, "far", 0)]
    needs = {0.0: (90, 0, 0), -0.1: (0, 90, 0), 0.1: (0, 0, 90)}
    shifted = villages(needs, sites, pairs, x=[0, 1000, 2001], y=0)
    _, trial = tried(shifted, Request("lives", shelters=1), fixed(draws=6))

    groups = trial.sites.set_index("site_id")[["draws", "site_group", "group_draws"]]
    assert groups.T.to_dict("list") == {"a": [2, 1, 4], "b": [2, 1, 4], "far": [2, 2, 2]}


def test_dearer_shelters_cut_the_plan_short_from_the_end_of_its_order():
    sites, pairs = [("large", 100, 1), ("small", 100, 1)], [(1, "large", 0), (2, "small", 0)]
    shifted = villages({0.0: (80, 30)}, sites, pairs)
    doubts = fixed(draws=4, depth_shift_m=0.0, cost_factor=(1.0, 1.5))
    _, trial = tried(shifted, Request("lives", budget=2.5), doubts)

    draws = trial.draws.sort_values("cost_factor")
    assert list(draws.shelters_built) == [2, 2, 1, 1]
    assert list(draws.deaths_avoided) == pytest.approx([1.1, 1.1, 0.8, 0.8])
    assert list(draws.regret) == [0] * 4
    assert trial.offered is None
    assert trial.assumptions.iloc[0].tolist() == pytest.approx(["cost_factor", 1, 1.1, 0.8])


def test_the_assumption_that_moves_the_gain_most_comes_first():
    draws = pd.DataFrame(make_draws(StressSettings(draws=400, mortality=("rapid", "slow"))))
    gain = 10 * draws.demand_share + (draws.mortality == "rapid")
    found = sensitivity(draws.assign(deaths_avoided=gain)).set_index("assumption")

    # The variances are 5.2^2 / 12 and 1 / 4. Five classes miss a 25th of the first.
    assert list(found.index[:2]) == ["demand_share", "mortality"]
    assert list(found.share_of_spread) == pytest.approx([0.86, 0.1, 0, 0], abs=0.04)
    assert found.gain_when_high["mortality"] > found.gain_when_low["mortality"]
