"""A budget is a limit, and other things that must hold of the default plans, on seeded regions."""

from dataclasses import replace

import numpy as np
import pytest

from highground.solver import Lives, Request, Rules, plan
from tests.solver.lives_regions import ALL_THE_GAIN, by_hand, with_exposure
from tests.solver.regions import built, generated

pytestmark = pytest.mark.slow
SEEDS = range(40)


def scene(seed):
    """Existing shelters are large, so that new ones often only shorten walks."""
    rng = np.random.default_rng(seed)
    region = generated(seed, cells=20, candidates=7, existing=3, floods=1 + seed % 2, reach_m=5000)
    region = with_exposure(seed, region, "alike")
    more = np.where(region.sites["kind"] == "existing", 1 + seed % 4, 1)
    places = {name: region.sites[name] * more for name in ("capacity", "usable_places")}
    pairs = len(region.pairs)
    return replace(
        region,
        cells=region.cells.assign(early_share=rng.random(len(region.cells))),
        sites=region.sites.assign(**places),
        pairs=region.pairs.assign(
            walk_hours=rng.random(pairs), leave_early=rng.random(pairs) < 0.3
        ),
        closes_flooded=True,
    )


def lives(**keys):
    return Request(model="lives", **keys)


def test_shelters_are_removed_as_the_rule_says():
    removed = 0
    for seed in SEEDS:
        region = scene(seed)

        def judged(sites, region=region):
            found = plan(region, lives(sites=tuple(sites)))
            return found.objective, found.indicators[["people_new", "people_existing"]].sum(axis=1)

        kept = built(plan(region, lives(budget=2000, lives=ALL_THE_GAIN)))
        while True:
            _, people = judged(kept)
            without = {site: judged(set(kept) - {site}) for site in kept}
            idle = [site for site in kept if (people - without[site][1]).max() < 1]
            if not idle:
                break
            kept.remove(max(idle, key=lambda site: without[site][0]))
            removed += 1

        assert built(plan(region, lives(budget=2000))) == kept, seed
    assert removed > 20


@pytest.mark.parametrize("seed", SEEDS)
def test_more_money_or_one_more_candidate_loses_nothing(seed):
    region = scene(seed)
    others = "not (kind == 'candidate' and site_id == 'S0')"
    fewer = replace(region, sites=region.sites.query(others), pairs=region.pairs.query(others))
    least, more, most = (
        plan(each, lives(budget=budget, lives=ALL_THE_GAIN))
        for each, budget in ((fewer, 900), (region, 900), (region, 1500))
    )

    assert least.deaths_avoided_today == pytest.approx(more.deaths_avoided_today)
    assert least.objective - 1e-9 <= more.objective <= most.objective + 1e-9


@pytest.mark.parametrize("seed", SEEDS)
def test_no_floor_under_water_and_no_order_of_rows(seed):
    region, model = scene(seed), ("lives", "risk", "coverage")[seed % 3]
    request = Request(model=model, budget=1500, fill=seed % 5 == 0)
    frames = {name: getattr(region, name) for name in ("cells", "sites", "pairs")}
    shuffled = {name: frame.sample(frac=1, random_state=seed) for name, frame in frames.items()}

    found = plan(region, request)

    sent = found.assignments.groupby(["flood", "kind", "site_id"], as_index=False)["people"].sum()
    sent = sent.merge(region.sites)
    assert len(sent)
    assert (sent["people"] <= sent["usable_places"] + 1e-6).all()
    assert plan(replace(region, **shuffled), request).assignments.equals(found.assignments)


ROOM = by_hand(
    [(1, 50, 0.01)], [("old", 100, 0), ("near", 100, 1)], [(1, "old", 2.0), (1, "near", 0.5)]
)


@pytest.mark.parametrize(
    ("keys", "sites"),
    [
        ({"budget": 5}, []),
        ({"phases": (1, 1)}, []),
        ({"budget": 5, "require": ("near",)}, ["near"]),
        ({"budget": 5, "lives": Lives(shorten_walks=True)}, ["near"]),
        ({"shelters": 1}, ["near"]),
        ({"sites": ("near",)}, ["near"]),
    ],
)
def test_what_keeps_a_shelter_that_only_shortens_walks(keys, sites):
    assert built(plan(ROOM, lives(**keys))) == sites


def test_a_rule_keeps_it_too():
    region = replace(
        ROOM, cells=ROOM.cells.assign(district="A"), sites=ROOM.sites.assign(district="A")
    )

    assert built(plan(region, lives(budget=5, rules=Rules(min_shelters=1)))) == ["near"]
    assert built(plan(region, lives(budget=5, rules=Rules(min_share=1.0)))) == []


def test_the_note_says_what_the_money_would_buy():
    assert "from 120.0 to 30.0 minutes" in " ".join(plan(ROOM, lives(budget=5)).key_notes)


def test_a_shelter_is_kept_for_the_years_before_a_later_one_replaces_it():
    region = by_hand(
        [(1, 50, 0.01), (2, 50, 0.01)],
        [("small", 50, 1), ("large", 100, 2)],
        [(1, "small", 0.1), (1, "large", 1.0), (2, "large", 0.1)],
    )

    assert built(plan(region, lives(budget=3))) == ["large"]
    assert built(plan(region, lives(phases=(1, 2)))) == ["large", "small"]


def test_leaving_early_costs_its_share_of_the_gain():
    region = by_hand([(1, 100, 0.01)], [("a", 100, 1), ("b", 100, 1)], [(1, "a", 0), (1, "b", 0.4)])
    region = replace(
        region,
        cells=region.cells.assign(early_share=0.2),
        pairs=region.pairs.assign(leave_early=[True, False]),
    )

    found = plan(region, lives(shelters=1))

    assert (built(found), found.objective) == (["b"], pytest.approx(0.9 * (1 - 0.15 * 0.2)))
    assert found.assignments["people_leave_early"].sum() == pytest.approx(20)
