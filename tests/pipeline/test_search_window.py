"""Walks are searched for in a window around the cells, and are the quickest all the same.

The school is 500 m east of the village, beyond a ford so deep that it takes four hours. A dry road
goes 3 km north and back. With a radius of 600 m, the first window reaches only 2.2 km.
"""

from itertools import pairwise

import pytest

from highground import stages
from tests.regions import HandRegion, hours

pytestmark = pytest.mark.slow
FORD = [(250, 250), (550, 250), (650, 250), (750, 250)]
DRY_ROAD = [(250, 250), (250, 3250), (750, 3250), (750, 250)]


def test_a_quick_path_that_leaves_the_window_beats_a_slow_one_inside(tmp_path, query):
    region = HandRegion(tmp_path, 1000, 3500)
    region.village(250, 250)
    region.candidate("school", 750, 250)
    region.water(540, 240, 660, 260, 2.7)
    for start, end in *pairwise(FORD), *pairwise(DRY_ROAD):
        region.road(start, end)
    # Links this short reach only the nodes that the village and the school stand on.
    walking = {"radius_m": 600, "cell_link_m": 50, "site_link_m": 50}

    run_id = stages.run(region.write(walking=walking))

    walks = query(
        "select walk_hours from snapshot_paths join runs using (snapshot_id) where run_id = :run",
        run=run_id,
    )
    assert walks.walk_hours.tolist() == pytest.approx([hours(3000 + 500 + 3000)])
