"""Two villages. The far one is in more danger, so the plan gives it the nearer village's places.

village   need   mortality   to new (50 places)   to old (40)   to oldwet
1 near     60        1%            0.2 h             0.4 h        0.1 h
2 far      40        2%            0.8 h               -            -
3 lone      7        3%              -                 -          0.1 h
"""

import pandas as pd
import pytest

from highground.solver import Lives, Request, plan
from highground.solver.stress.replays import replay
from tests.solver.lives_regions import by_hand

CELLS = [(1, 60, 0.01), (2, 40, 0.02), (3, 7, 0.03)]
PAIRS = [(1, "new", 0.2), (1, "old", 0.4), (1, "oldwet", 0.1), (2, "new", 0.8), (3, "oldwet", 0.1)]


def replayed(old_places=40):
    sites = [("new", 50, 1), ("old", old_places, 0), ("oldwet", 99, 0), ("unbuilt", 99, 9)]
    region = by_hand(CELLS, sites, [*PAIRS, (2, "unbuilt", 0)])
    found = plan(region, Request(model="lives", budget=1))
    return found, replay(region, found.sites[found.sites.built], found.assignments, Lives())


def test_everyone_goes_to_the_nearest_usable_shelter():
    _, replays = replayed()
    arrivals = replays.shelters.set_index("site_id")[["places", "nearest_arrivals"]]
    assert arrivals.to_dict("index") == {
        "new": {"places": 50, "nearest_arrivals": 100},
        "old": {"places": 40, "nearest_arrivals": 0},
    }
    assert replays.floods[["people_over_places", "people_out_of_reach"]].iloc[0].tolist() == [50, 7]


def test_first_come_first_served_turns_away_those_in_most_danger():
    found, replays = replayed()
    (figures,) = replays.floods.itertuples()
    assert list(replays.shelters.first_come_people) == [50, 10]
    assert (figures.first_come_people, figures.people_turned_away) == (60, 40)
    assert figures.first_come_deaths_avoided == pytest.approx(0.5 * 0.95 + 0.1 * 0.9)
    planned = 0.8 * 0.8 + 0.1 * 0.95 + 0.4 * 0.9
    assert found.deaths_avoided_today + found.objective == pytest.approx(planned)


def test_a_failed_shelters_people_take_only_the_empty_places():
    """The plan sends 10 and 40 to new, and 50 to old, which then has 4 places left."""
    _, replays = replayed(old_places=54)
    columns = ["site_id", "cell_id", "people", "people_rehoused"]
    expected = [("new", 1, 10, 4), ("new", 2, 40, 0), ("old", 1, 50, 0)]
    pd.testing.assert_frame_equal(
        replays.failures[columns], pd.DataFrame(expected, columns=columns), check_dtype=False
    )


def test_a_shelter_is_no_refuge_from_its_own_failure():
    _, replays = replayed(old_places=500)
    assert replays.failures.query("site_id == 'old'").people_rehoused.item() == 0
    assert replays.failures.query("site_id == 'new'").people_rehoused.tolist() == [10, 0]
