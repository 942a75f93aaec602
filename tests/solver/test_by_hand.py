"""Regions small enough to solve on paper. With weights of 1, a person gains risk less walk."""

from dataclasses import replace

import pandas as pd
import pytest

from highground.errors import InputError
from highground.solver import Infeasible, Region, Request, Rules, cover, plan
from tests.solver.regions import built, by_hand

ONES = (1, 1, 1)


def rows(frame, *columns):
    return list(frame[list(columns)].itertuples(index=False, name=None))


def designs(*listed):
    columns = ["site_id", "design", "capacity", "cost", "risk_norm", "upgraded_risk_norm"]
    return pd.DataFrame(listed, columns=columns)


def test_indicators():
    region = by_hand(
        cells=[(1, 60, 1.0), (2, 60, 0.5), (3, 80, 0.75)],
        sites=[("A", 100, 0.1, 7), ("B", 50, 0.0, 5), ("old", 20, 0.0, 0)],
        pairs=[(1, "A", 0.25), (2, "A", 0.25), (3, "B", 0.5), (3, "old", 0.0)],
    )
    found = plan(region, Request(weights=ONES))
    assert found.objective == pytest.approx(-60 * 0.75 - 40 * 0.25 + 10 - 50 * 0.25)
    assert found.indicators.drop(columns=["objective", "regret"]).iloc[
        0
    ].to_dict() == pytest.approx(
        {
            "flood": "flood",
            "pr": (60 + 20 + 37.5) / 150,
            "sr": 10 / 150,
            "er": (25 + 25) / 150,
            "demand": 200,
            "people_new": 150,
            "people_existing": 20,
            "people_filled": 0,
            "covered_pct": 85,
            "covered_early_pct": 0,
        }
    )
    assert rows(found.sites, "site_id", "built", "cost", "people") == [
        ("A", True, 7, 100),
        ("B", True, 5, 50),
        ("old", False, 0, 20),
    ]


def test_an_upgrade_beats_a_new_building_and_no_place_counts_twice():
    region = by_hand(
        cells=[(1, 200, 1.0)],
        sites=[("A", 100, 0.0, 500), ("old", 50, 0.95, 0)],
        pairs=[(1, "A", 0.5), (1, "old", 0.25)],
    )
    request = Request(weights=ONES, budget=500)
    without = plan(region, request)
    assert (built(without), without.objective) == (["A"], -50)
    assert rows(without.unused, "site_id", "reason") == [("old", "site too risky")]

    upgrade = designs(("old", "annex", 80, 300, 0.0625, 0.5))
    found = plan(replace(region, designs=upgrade), request)
    assert found.objective == -80 * 0.75 + 80 * 0.0625
    assert rows(found.sites, "site_id", "design", "built", "capacity", "cost", "people") == [
        ("old", "annex", True, 130, 300, 130)
    ]
    assert rows(found.assignments, "kind", "step", "people") == [
        ("existing", "new", 80),
        ("existing", "existing", 50),
    ]
    assert rows(found.indicators, "sr", "covered_pct") == [(0.0625, 65)]
    one = plan(replace(region, designs=upgrade), Request(weights=ONES, shelters=1))
    assert built(one) == ["old"]


@pytest.mark.parametrize(("demand", "design"), [(80, "small"), (250, "big")])
@pytest.mark.parametrize("limit", [{"shelters": 1}, {"sites": ("A",)}, {"budget": 2000}])
def test_a_site_takes_the_cheapest_design_that_serves_as_well(demand, design, limit):
    region = by_hand(
        cells=[(1, demand, 1.0)],
        sites=[("A", 1, 0.0, 1)],
        pairs=[(1, "A", 0.5)],
        designs=designs(("A", "big", 300, 900, 0, None), ("A", "small", 100, 400, 0, None)),
    )
    assert rows(plan(region, Request(**limit)).sites, "design", "people") == [(design, demand)]


def test_a_site_dry_in_one_flood_and_drowned_in_the_next():
    def flood(risk_of_a):
        sites = [("A", 100, risk_of_a, 1), ("B", 100, 0.0, 1)]
        return by_hand([(1, 100, 1.0)], sites, [(1, "A", 0.0), (1, "B", 0.25)])

    parts = {"small": flood(0.0), "great": flood(1.0)}
    frames = [
        pd.concat([getattr(part, frame).assign(flood=name) for name, part in parts.items()])
        for frame in ("cells", "sites", "pairs")
    ]
    region = Region(*frames, floods={"small": 9, "great": 1})

    expected = plan(region, Request(weights=ONES, shelters=1))
    assert (built(expected), expected.objective) == (["A"], pytest.approx(-90))
    assert rows(expected.indicators, "flood", "objective") == [("small", -100), ("great", 0)]
    regret = plan(region, Request(weights=ONES, shelters=1, floods="regret"))
    assert (built(regret), regret.objective) == (["B"], 25)
    assert list(regret.indicators.regret) == [25, 0]


@pytest.fixture
def two_districts():
    region = by_hand(
        cells=[(1, 200, 1.0), (2, 100, 0.0)],
        sites=[("A", 100, 0, 1), ("B", 100, 0, 1), ("C", 100, 0, 1), ("old", 30, 0.5, 0)],
        pairs=[(1, "A", 0.0), (1, "B", 0.25), (2, "C", 0.5), (2, "old", 0.5)],
    )
    sites = region.sites.assign(district=["East", "East", "West", None], x=[0, 300, 5000, 0], y=0)
    return replace(region, cells=region.cells.assign(district=["East", "West"]), sites=sites)


def test_a_share_takes_walks_that_gain_nothing(two_districts):
    request = Request(weights=ONES, shelters=2, rules=Rules(min_share={"West": 0.5}))
    found = plan(two_districts, request)
    assert rows(found.sites, "site_id", "people") == [("A", 100), ("C", 20), ("old", 30)]
    assert rows(found.rule_costs, "rule", "objective", "free_objective", "cost") == [
        ("min_share", -90, -175, 85)
    ]


def test_a_least_count_builds_an_empty_shelter_and_says_so(two_districts):
    found = plan(two_districts, Request(shelters=2, rules=Rules(min_shelters=1)))
    assert built(found) == ["A", "C"]
    assert any("sends nobody to C" in note for note in found.notes)


@pytest.mark.parametrize(("distance_m", "sites"), [(300, ["A", "B"]), (300.5, ["A"])])
def test_shelters_may_stand_exactly_the_least_distance_apart(two_districts, distance_m, sites):
    assert built(plan(two_districts, Request(rules=Rules(min_distance_m=distance_m)))) == sites


def test_only_the_rules_that_conflict_are_named(two_districts):
    rules = Rules(min_shelters={"East": 2, "West": 1}, min_share=0.1, min_distance_m=500)
    with pytest.raises(Infeasible) as refusal:
        plan(two_districts, Request(shelters=3, rules=rules))
    assert str(refusal.value) == (
        "These rules cannot all hold with a limit of 3 shelters: min_shelters (at least 2 shelters "
        "in East); min_distance_m (500 m between new shelters). Relax one of them."
    )


def test_fill_seats_the_nearest_first_and_moves_nobody():
    region = by_hand(
        cells=[(1, 60, 1.0), (2, 30, 0.0), (3, 30, 0.0), (4, 15, 0.0)],
        sites=[("A", 100, 0, 1), ("B", 100, 0, 1), ("old", 10, 1.0, 0)],
        pairs=[(1, "A", 0.5), (2, "A", 0.1), (3, "A", 0.1), (4, "B", 0.1), (4, "old", 0.1)],
    )
    region = replace(region, pairs=region.pairs.assign(walk_hours=[0.9, 0.4, 0.3, 0.1, 0.2]))
    plain, filled = plan(region, Request()), plan(region, Request(fill=True))
    assert any("50 places stay empty" in note and "--fill" in note for note in plain.notes)
    assert rows(filled.assignments, "cell_id", "site_id", "step", "people") == [
        (1, "A", "new", 60),
        (2, "A", "fill", 10),
        (3, "A", "fill", 30),
        (4, "old", "fill", 10),
    ]
    assert rows(filled.sites, "site_id", "people", "people_filled") == [
        ("A", 60, 40),
        ("old", 0, 10),
    ]
    assert rows(filled.unserved, "cell_id", "people", "reason") == [(2, 20, "full"), (4, 5, "full")]
    pd.testing.assert_frame_equal(filled.indicators, plain.indicators.assign(people_filled=50.0))


def test_every_cell_and_site_left_out_has_its_reason():
    region = by_hand(
        cells=[(1, 150, 1), (2, 10, 0), (3, 10, 0.5), (4, 10, 1), (5, 10, 1), (6, 5, 1), (7, 0, 1)],
        sites=[
            ("chosen", 100, 0, 1),
            ("dear", 100, 0, 9),
            ("drowned", 100, 1, 1),
            ("dry", 100, 0, 1),
            ("lonely", 100, 0, 1),
            ("lost", 100, 0, 1),
            ("shed", 0, 0, 1),
            ("struck", 100, 0, 1),
            ("weak", 100, 0, 1),
            ("old far", 10, 0, 0),
            ("old near", 10, 0, 0),
        ],
        pairs=[
            *[(1, site, 0.25) for site in ("chosen", "dear", "drowned", "shed", "struck")],
            *[(2, "chosen", 0.1), (2, "dry", 0.1), (3, "weak", 0.1), (7, "lonely", 0.1)],
            *[(6, "old far", 0.5), (6, "old near", 0.1)],
        ],
    )
    cells = region.cells.assign(no_route_reason=[None] * 4 + ["no route"] * 3)
    found = plan(replace(region, cells=cells), Request(budget=1, exclude=("struck",)))
    assert dict(rows(found.unserved, "cell_id", "reason")) == {
        1: "full",
        2: "too little risk",
        3: "no shelter open in range",
        4: "no site in range",
        5: "no route",
    }
    assert dict(rows(found.unused, "site_id", "reason")) == {
        "dear": "over budget",
        "drowned": "site too risky",
        "dry": "too little risk",
        "lonely": "too few people",
        "lost": "no route",
        "shed": "no places",
        "struck": "excluded",
        "weak": "not chosen",
        "old far": "not needed",
    }
    given = plan(region, Request(sites=("lost",)))
    assert rows(given.sites[given.sites.built], "site_id", "people") == [("lost", 0)]
    assert set(given.unused.reason[given.unused.kind == "candidate"]) == {"not in the given plan"}


def test_a_model_blind_to_walks_still_sends_people_the_short_way():
    region = by_hand(
        cells=[(1, 100, 1.0), (2, 100, 1.0)],
        sites=[("A", 100, 0, 1), ("B", 100, 0, 1)],
        pairs=[(1, "A", 0.2), (1, "B", 0.1), (2, "A", 0.9), (2, "B", 0.3)],
    )
    for request in Request(model="coverage"), Request(weights=(1, 0, 0)):
        assert rows(plan(region, request).assignments, "cell_id", "site_id") == [(1, "A"), (2, "B")]


def test_a_budget_is_not_broken_by_a_millionth():
    region = by_hand(
        cells=[(1, 300, 1.0)],
        sites=[("A", 100, 0, 3_500_000.5), ("B", 90, 0, 3_500_000.25), ("C", 10, 0, 1_000_000)],
        pairs=[(1, site, 0.0) for site in "ABC"],
    )
    assert built(plan(region, Request(budget=7_000_000))) == ["A", "C"]


def test_cover_weighs_gross_risk_and_ignores_candidates():
    region = by_hand(
        cells=[(1, 40, 0.0), (2, 40, 1.0), (3, 0, 1.0)],
        sites=[("A", 100, 0, 1), ("old", 30, 0, 0)],
        pairs=[(1, "old", 0.1), (2, "old", 0.1), (2, "A", 0.1)],
    )
    region = replace(region, cells=region.cells.assign(gross_risk_norm=[1.0, 0.5, 1.0]))
    assert list(cover(region, ONES).shares.uncovered_share) == [0.25, 1, 1]
    nothing = Region(region.cells, pd.DataFrame(), pd.DataFrame())
    assert list(cover(nothing, ONES).shares.uncovered_share) == [1, 1, 1]


@pytest.mark.parametrize(("better", "worse"), [("C", "D"), ("D", "C")])
def test_of_plans_with_the_same_worst_regret_the_best_expected_is_taken(better, worse):
    """Each flood's best gains 100. Both C and D lose 40 at worst, and A and B lose 100.

    B is the best on average, so the search does not start from the answer.
    """
    gains = {"A": (100, 0, 0), "B": (0, 100, 100), better: (60, 65, 65), worse: (61, 60, 60)}
    floods = {"first": 1, "second": 1, "third": 1}
    site = [(flood, name) for flood in floods for name in gains]
    sites = pd.DataFrame(site, columns=["flood", "site_id"]).assign(capacity=100, risk_norm=0)
    walk = [1 - gains[name][list(floods).index(flood)] / 100 for flood, name in site]
    cells = pd.DataFrame({"flood": list(floods), "cell_id": 1, "demand": 100, "risk_norm": 1})
    region = Region(cells, sites, sites.assign(cell_id=1, risk_norm=walk), floods=floods)

    found = plan(region, Request(weights=ONES, shelters=1, floods="regret"))

    assert built(found) == [better]
    assert found.objective == pytest.approx(40)
    assert found.indicators.regret.tolist() == pytest.approx([40, 35, 35])


def test_a_cell_in_two_districts_serves_the_share_of_each():
    """Half of Small's 40 people in need must get a place, and they are 40% of cell 2."""
    region = by_hand(
        cells=[(1, 100, 1.0), (2, 100, 0.5)],
        sites=[("A", 100, 0.0, 1)],
        pairs=[(1, "A", 0.0), (2, "A", 0.0)],
    )
    districts = pd.DataFrame(
        {"cell_id": [1, 2, 2], "district": ["Large", "Large", "Small"], "share": [1, 0.6, 0.4]}
    )
    request = Request(weights=ONES, rules=Rules(min_share={"Small": 0.5}))

    found = plan(replace(region, districts=districts), request)

    assert dict(rows(found.assignments, "cell_id", "people")) == pytest.approx({1: 50, 2: 50})


@pytest.mark.parametrize(
    ("row", "fault"),
    [((1, "B", 0.6), "more than 1"), ((1, "A", 0.1), "repeated"), ((9, "B", 0.1), "no such cell")],
)
def test_impossible_shares_of_a_cell_are_refused(row, fault):
    region = by_hand(cells=[(1, 100, 1.0)], sites=[("A", 100, 0.0, 1)], pairs=[(1, "A", 0.0)])
    districts = pd.DataFrame([(1, "A", 0.5), row], columns=["cell_id", "district", "share"])

    with pytest.raises(InputError, match=fault):
        plan(replace(region, districts=districts), Request())


def test_people_in_deep_water_or_off_the_map_are_never_told_that_their_risk_is_low():
    """Cells 2 to 6 score 0. A has room, B is filled by cell 1, and C is not built."""
    region = by_hand(
        cells=[(1, 100, 1.0), *[(cell, 10, 0.0) for cell in range(2, 7)]],
        sites=[("A", 200, 0.0, 1), ("B", 50, 0.0, 1), ("C", 50, 0.0, 1)],
        pairs=[
            *[(1, "A", 0.5), (1, "B", 0.1)],
            *[(2, "A", 0.1), (3, "B", 0.1), (4, "C", 0.1), (5, "A", 0.1), (6, "A", 0.1)],
        ],
    )
    cells = region.cells.assign(
        people_in_deep_water=[0, 5, 5, 5, 0, 0], is_on_map=[True] * 4 + [False, True]
    )

    found = plan(replace(region, cells=cells), Request(weights=ONES))

    assert dict(rows(found.unserved, "cell_id", "reason")) == {
        2: "not sent at these weights",
        3: "full",
        4: "no shelter open in range",
        5: "flood unknown",
        6: "too little risk",
    }


def test_nobody_is_told_that_their_risk_is_low_when_a_shut_site_or_the_walk_is_the_cause():
    """A has room. S is too risky to open."""
    region = by_hand(
        cells=[(1, 10, 1.0), (2, 10, 1.0), (3, 10, 0.6), (4, 10, 0.6)],
        sites=[("A", 200, 0.0, 1), ("old S", 50, 1.0, 0)],
        pairs=[(1, "A", 0.1), (2, "old S", 1.0), (3, "old S", 0.1), (3, "A", 0.9), (4, "A", 0.9)],
    )

    found = plan(region, Request(weights=ONES))

    assert dict(rows(found.unserved, "cell_id", "reason")) == {
        2: "no shelter open in range",
        3: "not sent at these weights",
        4: "too little risk",
    }
