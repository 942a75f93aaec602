"""Shapes with edges along an axis, on which current releases of PostGIS can fail a search."""

import numpy as np
import pytest
import shapely

from highground import stages
from tests.regions import EAST, NORTH, HandRegion

pytestmark = pytest.mark.slow
# Enough of them that PostgreSQL uses the index, with gaps between them.
AREAS = [
    shapely.box(x, y, x + 70, y + 110) for x in range(0, 5000, 210) for y in range(0, 7000, 130)
]
# Its box holds every cell, but it is the nearest shape only to some.
AREAS.append(shapely.box(5500, 0, 9610, 7610) - shapely.box(5500, 0, 9600, 7600))


def test_a_cell_outside_a_grid_of_wealth_takes_the_nearest_area(database, query, tmp_path):
    region = HandRegion(tmp_path, 9000, 7000)
    region.vector("wealth", AREAS, wealth=np.arange(len(AREAS)) + 1.0)
    for x in range(5750, 9000, 500):
        for y in range(250, 7000, 500):
            region.village(x, y)
    region.water(5500, 0, 6000, 500, 1.0)
    region.road((5750, 900), (8750, 900))
    region.candidate("school", 6750, 950)
    run_id = stages.run(region.write(wealth={"path": "wealth.gpkg"}, plan={"shelters": 1}))

    cells = query(
        "select c.* from snapshot_cells c join runs using (snapshot_id) where run_id = :run",
        run=run_id,
    )
    assert cells.wealth_is_borrowed.sum() == len(cells) == 98
    for cell in cells.itertuples():
        distances = shapely.distance(AREAS, shapely.Point(cell.x - EAST, cell.y - NORTH))
        assert distances[round(cell.wealth) - 1] == pytest.approx(distances.min())
