"""A plan for an island on the 180th meridian."""

import pytest
import shapely

from highground import stages
from tests.regions import HandRegion

pytestmark = pytest.mark.slow
# In this UTM zone, the meridian runs through the region about 750 m from its western edge.
FIJI, EAST, NORTH = "EPSG:32760", 819_000, 8_140_000


def test_published_shapes_do_not_run_round_the_world(tmp_path, query, monkeypatch):
    for name, value in (("CRS", FIJI), ("EAST", EAST), ("NORTH", NORTH)):
        monkeypatch.setattr(f"tests.regions.{name}", value)
    region = HandRegion(tmp_path, 2000, 1000)
    for x in (250, 750):
        region.village(x, 250, people=300)
    region.water(0, 0, 1000, 500, 0.4)
    region.road((0, 750), (1000, 750), (2000, 750))
    region.candidate("east", 1750, 760)
    run_id = stages.run(region.write(plan={"shelters": 1}))

    def shapes(view):
        rows = query(f"select st_asbinary(geom) as wkb from {view} where run_id = :id", id=run_id)
        return shapely.from_wkb(rows.wkb.map(bytes))

    for view in ("flood_run_cells", "assignments"):
        west, _, east, _ = shapely.bounds(shapes(view)).T
        assert ((west < 180) & (east > 180)).any()
        assert (east - west).max() < 0.02
    assert shapely.get_x(shapes("run_sites")) == pytest.approx([-179.99], abs=0.005)
