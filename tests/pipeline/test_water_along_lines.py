"""flood_along skips what is dry, and finds the water that cutting each line by each pixel finds."""

import numpy as np
import pytest
import shapely
from sqlalchemy import text

from highground.pipeline.stages.raster_bytes import raster_of
from tests.pipeline.seeded_networks import SRID, ewkt, store_map

SIDE, PIXEL_M = 10, 10
CELL_M = SIDE * PIXEL_M


@pytest.mark.parametrize("seed", range(3))
def test_no_lone_wet_pixel_is_missed(database, seed):
    random = np.random.default_rng(seed)
    # Four tiles around the origin. Rows count from the north.
    depths, deepests = (
        random.uniform(0.1, 2, (2, 20, 20)) * (random.random((2, 20, 20)) < 0.04)
    ).astype(np.float32)
    deepests = np.maximum(depths, deepests)
    steps = random.uniform(-25, 25, (400, 3, 2)).cumsum(axis=1)
    lines = shapely.linestrings(random.uniform(-CELL_M, CELL_M, (400, 1, 2)) + steps)

    with database.connect() as connection:
        map_id = store_map(connection, CELL_M, PIXEL_M)
        for down, across in np.ndindex(2, 2):
            window = np.s_[down * SIDE : (down + 1) * SIDE, across * SIDE : (across + 1) * SIDE]
            corner = ((across - 1) * CELL_M, (1 - down) * CELL_M, PIXEL_M, SRID)
            connection.execute(
                text("insert into highground_store.flood_tiles values (:map, :i, :j, :a, :b)"),
                {"map": map_id, "i": across - 1, "j": -down}
                | {"a": raster_of(depths[window], *corner).hex()}
                | {"b": raster_of(deepests[window], *corner).hex()},
            )
        found = connection.execute(
            text(
                """
                select line - 1, sum(length_m * depth_m), max(deepest_m)
                from highground_gis.flood_along(:map, cast(:lines as text[])::geometry[])
                group by line order by line
                """
            ),
            {"map": map_id, "lines": [ewkt(line) for line in lines]},
        ).all()

    rows, columns = np.nonzero(deepests)
    west, north = columns * PIXEL_M - CELL_M, CELL_M - rows * PIXEL_M
    pixels = shapely.box(west, north - PIXEL_M, west + PIXEL_M, north)
    inside_m = shapely.length(shapely.intersection(lines[:, None], pixels))
    expected = np.c_[
        np.arange(len(lines)),
        inside_m @ depths[rows, columns],
        ((inside_m > 0) * deepests[rows, columns]).max(axis=1),
    ][inside_m.any(axis=1)]
    assert 50 < len(expected) < 350
    assert np.array(found) == pytest.approx(expected, abs=1e-4)
