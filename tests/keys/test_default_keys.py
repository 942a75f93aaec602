"""`method`, and the keys that bear only on its default."""

import pytest
import shapely

from tests.defaults.scenes import street, write
from tests.keys.cases import Case, each
from tests.keys.published import cells, one

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def study_file(tmp_path_factory):
    """A tenth of the people are spread into a river bed. The hall has room for all."""
    region = street(tmp_path_factory.mktemp("street"), depth_m=1)
    region.water(100, 0, 150, 1000, 6)
    region.rows["population"].clear()
    region.vector("census", [shapely.box(0, 0, 500, 500)], people=[500])
    region.existing("hall", 2750, 250)
    region.candidate("near", 750, 250)
    return write(region, population={"path": "census.gpkg"}, lives={"mortality": [[1, 0.01]]})


# With no loss for the walk, each of the 73.5 people sent avoids 0.01 deaths, and all leave early.
TODAY, LEVEL = one("runs", "deaths_avoided_today"), {"lives.walk_loss_per_hour": 0}
CASES = [
    Case("method", "paper", one("runs", "model"), "lives", "risk"),
    Case("flood.channels", False, cells("people_in_deep_water"), [0], [50]),
    Case("lives.shorten_walks", True, one("runs", "shelters"), 0, 1),
    Case("lives.early_loss", 0.5, TODAY, 0.735 * 0.85, 0.735 * 0.5, LEVEL),
]


@each(CASES)
def test_the_key_changes_the_plan_in_a_refresh_as_in_a_forced_run(case, study_file, check):
    check(case, study_file)
