"""A narrow, deep strip of a flood map is a river's bed."""

import numpy as np
import pytest
import shapely
from rasterio.features import geometry_mask
from scipy.ndimage import gaussian_filter, grey_opening

from tests.inputs.town import at, box, from_origin, said_of


def channels_of(town, values, **keys):
    inputs = town.read(flood={"path": town.raster("river.tif", values), "unit": "m", **keys})
    if not len(inputs.channels):
        return np.zeros((200, 200), dtype=bool)
    return ~geometry_mask(inputs.channels, (200, 200), from_origin(*at(0, 2000), 10, 10))


@pytest.mark.parametrize("seed", range(4))
def test_tiles_give_what_the_whole_map_would(town, seed):
    noise = gaussian_filter(np.random.default_rng(seed).normal(size=(200, 200)), 4)
    values = (2 + 1.5 * noise / noise.std()).clip(min=0).round(2).astype("float32")
    depth_cm = np.pad((100 * values).round(), 15)
    below_cm = (depth_cm - grey_opening(depth_cm, (15, 15)))[15:-15, 15:-15]

    expected = (values > 2.5) & (below_cm >= 150)

    assert expected.sum() > 500
    np.testing.assert_array_equal(channels_of(town, values), expected)


@pytest.mark.parametrize(
    ("pixels", "depth_m", "keys", "is_channel"),
    [
        (14, 6, {}, True),
        (15, 6, {}, False),
        (5, 2.5, {}, False),
        (5, 6, {"channels": False}, False),
    ],
)
def test_a_strip(town, pixels, depth_m, keys, is_channel):
    values = np.full((200, 200), 0.6, "float32")
    values[:, 45 : 45 + pixels] = depth_m

    assert channels_of(town, values, **keys).sum() == 200 * pixels * is_channel


def test_people_at_homes_stay_there(town):
    values = np.full((200, 200), 0.6, "float32")
    values[:, 45:50] = 6
    keys = {
        "flood": {"path": town.raster("river.tif", values)},
        "population": {"path": town.vector("c.gpkg", [box(0, 0, 1000, 1000)], people=[1000])},
    }
    keys["population"]["wealth"] = None
    homes = {
        "path": town.vector("homes.gpkg", [shapely.union(box(400, 0, 600, 99), box(0, 0, 9, 9))])
    }

    assert "50 people who were spread into river channels" in said_of(town.read(**keys))
    assert "channels" not in said_of(town.read(**keys, homes=homes))
