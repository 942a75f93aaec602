"""No found site is wet or in a river, by the flood's own file as rasterio reads it."""

import shutil

import numpy as np
import pytest
import rasterio
from rasterio.warp import transform

from highground import stages
from highground.study import read_study
from tests.keys.cases import edited

pytestmark = pytest.mark.slow


def sampled(study_file, query):
    """The map's values at the centre, corners and sides of each found site's building."""
    study_file = edited(study_file, {"candidates.find": True}, "found.toml", renamed=True)
    sites = query(
        "select x, y, srid from snapshot_sites join runs using (snapshot_id) "
        "join snapshots using (snapshot_id) where run_id = :id and is_found",
        id=stages.run(study_file),
    )
    assert len(sites) > 20
    offsets = [(east, north) for east in (-8.6, 0, 8.6) for north in (-8.6, 0, 8.6)]
    x, y = (sites[["x", "y"]].to_numpy()[:, None] + offsets).reshape(-1, 2).T
    with rasterio.open(read_study(study_file).flood[0].path) as flood:
        points = zip(*transform(f"EPSG:{sites.srid[0]}", flood.crs, x, y), strict=True)
        values = np.ma.concatenate(list(flood.sample(points, masked=True)))
    assert not np.ma.is_masked(values)  # nodata is Pontianak's river, and the demo's sea
    return values.data


def test_the_demo(database, demo_study, query):
    assert (sampled(demo_study, query) == 0).all()


@pytest.mark.parametrize(
    ("city", "is_dry"),
    [
        ("marikina", lambda depth_m: depth_m <= 0.1),  # its model leaves a film on nearly all land
        ("pontianak", lambda depth_m: depth_m == 0),
        ("tacloban", lambda hazard_class: hazard_class == 4),
    ],
)
def test_a_real_city(database, shared_data, query, tmp_path, city, is_dry):
    folder = shutil.copytree(
        shared_data / "regions" / city, tmp_path / city, copy_function=shutil.copyfile
    )
    folder.chmod(0o755)
    assert is_dry(sampled(folder / "study.toml", query)).all()
