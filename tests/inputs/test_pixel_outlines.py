"""The shortcuts from pixels to polygons, beside the plain ways."""

from types import SimpleNamespace

import numpy as np
import pytest
import rasterio.features
import shapely
from rasterio.transform import Affine
from rasterio.windows import Window

from highground.inputs.formats.passes import _outlines
from highground.inputs.layers.people.pixels import Pixels


def blocky_mask(seed):
    random = np.random.default_rng(seed)
    mask = random.random((6, 9)) < (1 if seed == 0 else random.uniform(0.3, 0.9))
    return mask.repeat(random.integers(1, 4, 6), 0).repeat(random.integers(1, 4, 9), 1)


@pytest.mark.parametrize("seed", range(20))
def test_outlines_are_those_of_the_whole_mask(seed):
    mask, corner = blocky_mask(seed), Affine.translation(30, 700)
    plain = rasterio.features.shapes(mask.astype(np.uint8), mask, transform=corner)

    found = _outlines(mask, Window(30, 700, *mask.shape[::-1]))

    assert sorted(shapely.to_wkt(found)) == sorted(shapely.geometry.shape(p).wkt for p, _ in plain)


@pytest.mark.parametrize("seed", range(5))
def test_each_pixel_has_its_own_four_corners(seed):
    def bent(column, row, crs=None):
        return column * 3 + row**2 / 1000, row * -2 + column**2 / 700

    rows, columns = np.add(np.nonzero(blocky_mask(seed)), [[40], [900]])
    pixels = Pixels(SimpleNamespace(from_pixels=bent), None, rows, columns, np.ones(len(rows)))

    assert list(pixels.polygons(None)) == [
        shapely.Polygon([bent(x, y), bent(x, y + 1), bent(x + 1, y + 1), bent(x + 1, y)])
        for x, y in zip(columns, rows, strict=True)
    ]
    assert len(pixels.only(rows < 0).polygons(None)) == 0
