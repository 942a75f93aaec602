"""Safe routes on whole regions, checked on the source raster with rasterio and not with PostGIS."""

import re

import numpy as np
import pyogrio.raw
import pytest
import rasterio
import shapely
from pyproj import Transformer

from highground import stages
from highground.study import read_study

pytestmark = pytest.mark.slow
LIMIT_M = 0.7


@pytest.fixture(params=["demo", "marikina"])
def safe_study(request, tmp_path):
    if request.param == "demo":
        original = request.getfixturevalue("demo_study")
    else:
        original = request.getfixturevalue("shared_data") / "regions/marikina/study.toml"
    text = re.sub(r'(?m)^path = "', f'path = "{original.parent}/', original.read_text())
    text = re.sub(r'(?m)^name = ".*"', 'name = "safe"', text, count=1)
    text = re.sub(r"(?m)^\[walking\].*", "", text)
    study = tmp_path / "study.toml"
    study.write_text(text + '\n[walking]\nroutes = "safe"\n')
    return study


def moved(shapes, source, target):
    transformer = Transformer.from_crs(source, target, always_xy=True)
    return shapely.transform(shapes, transformer.transform, interleaved=False)


def bridges(study, crs):
    meta, _, shapes, (tags,) = pyogrio.raw.read(study.roads.path, columns=["bridge"])
    is_bridge = [tag not in (None, "", "no") for tag in tags]
    return shapely.union_all(moved(shapely.from_wkb(shapes[is_bridge]), meta["crs"], crs))


def test_no_unflagged_route_is_too_deep_off_a_bridge(database, safe_study, query):
    run_id = stages.run(safe_study)
    study = read_study(safe_study)
    routes = query(
        "select st_asbinary(geom) as wkb, leave_early from assignments where run_id = :r", r=run_id
    )

    with rasterio.open(study.flood[0].path) as flood:
        lines = shapely.segmentize(moved(shapely.from_wkb(routes.wkb), 4326, flood.crs), 1.0)
        ends, route = shapely.get_coordinates(lines, return_index=True)
        # The middle of each metre: its ends may sit on the very corner of a pixel.
        within = route[1:] == route[:-1]
        points, route = ((ends[1:] + ends[:-1]) / 2)[within], route[1:][within]
        rows, columns = rasterio.transform.rowcol(flood.transform, *points.T)
        depths = np.pad(flood.read(1, masked=True).filled(0), 1)
        depth = depths[
            np.clip(rows + 1, 0, flood.height + 1), np.clip(columns + 1, 0, flood.width + 1)
        ]
        decks = bridges(study, flood.crs)
    deep = depth > LIMIT_M + 1e-6
    shapely.prepare(decks)
    wading = np.unique(route[deep][~shapely.dwithin(decks, shapely.points(points[deep]), 0.05)])

    assert (~routes.leave_early).sum() > 30
    assert len(wading) > 0  # the same sampling does find the water on flagged routes
    assert routes.leave_early[wading].all()
