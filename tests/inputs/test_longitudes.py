"""The 180th meridian, and longitudes from 0 to 360."""

import re

import numpy as np
import pytest
import shapely
from pyproj import CRS

from highground.inputs.longitudes import full_turn
from highground.inputs.projection import working_crs
from tests.inputs.town import assert_same, assert_says, from_origin, mosaic, moved, people_of

WGS84, MERCATOR = "EPSG:4326", "EPSG:3857"
LAT = -16.8
STEP = 0.005  # of a pixel, in degrees


def signed(lon):
    return (np.asarray(lon) + 180) % 360 - 180


def positive(lon):
    return np.asarray(lon) % 360


class Island:
    """100 people under 0.5 m of water west of a meridian, and 20 under 2 m east of it."""

    def __init__(self, town, meridian, written):
        self.town, self.meridian = town, meridian
        self.homes = shapely.points(meridian + np.array([-0.0075, 0.0075]), LAT + STEP / 2)
        west, east = written(shapely.get_x(self.homes))
        rows = f"{west},{LAT + STEP / 2},100\n{east},{LAT + STEP / 2},20\n"
        road = shapely.LineString([(west, LAT), (east, LAT)])
        town.tables = {
            "flood": {"path": self.strip("flood.tif", meridian - 0.02, 8, 0.5, 2)},
            "population": {"path": town.text("people.csv", f"lon,lat,people\n{rows}")},
            "candidates": {"path": town.text("sites.csv", f"lon,lat,other\n{rows}")},
            "roads": {"path": town.vector("roads.gpkg", [road], WGS84)},
        }

    def strip(self, name, start, width, west, east):
        """A raster with one value in each home's pixel, wherever its longitudes start."""
        offset = signed(start + STEP * (np.arange(width) + 0.5) - self.meridian)
        values = np.zeros((4, width), dtype="float32")
        values[1, np.isclose(offset, -0.0075)], values[1, np.isclose(offset, 0.0075)] = west, east
        return self.town.raster(name, values, from_origin(start, LAT + 2 * STEP, STEP, STEP), WGS84)

    def outline(self):
        halves = [
            shapely.box(signed(west), LAT - 0.01, signed(west) + 0.02, LAT + 0.01)
            for west in (self.meridian - 0.02, self.meridian)
        ]
        return {"path": self.town.vector("edge.gpkg", halves, WGS84)}

    def check(self, **tables):
        inputs = self.town.read(**tables)
        assert people_of(inputs)["people"].sum() == pytest.approx(120)
        assert len(inputs.sites) == 2
        zone_lon = inputs.srid % 100 * 6 - 183
        assert abs(signed(zone_lon - self.meridian)) <= 3
        assert shapely.length(inputs.arcs["geometry"]).sum() == pytest.approx(1600, rel=0.01)
        flood = inputs.floods["flood"]
        tiles = {(tile.column, tile.row): tile.depth_m for tile in flood.tiles()}
        homes = moved(self.homes, f"EPSG:{inputs.srid}", WGS84)
        found = [
            tiles[x // 500, y // 500][49 - int(y % 500 // 10), int(x % 500 // 10)]
            for x, y in shapely.get_coordinates(homes)
        ]
        assert found == [0.5, 2]
        assert shapely.contains(flood.extent, homes).all()
        return inputs


@pytest.mark.parametrize("written", [signed, positive])
@pytest.mark.parametrize(
    ("meridian", "start", "width"),
    [
        (180, 179.98, 8),
        (180, -180.02, 8),
        (180, -180, 72_000),
        (180, 0, 72_000),
        (0, 0, 72_000),
        (0, -0.02, 8),
        (-70, 289.98, 8),
    ],
)
def test_any_mixture_of_longitudes(town, written, meridian, start, width):
    island = Island(town, meridian, written)
    island.check(flood={"path": island.strip("other.tif", start, width, 0.5, 2)})


def test_a_boundary_cut_in_two_is_whole_again(town):
    island = Island(town, 180, positive)
    (district,) = island.check(boundary=island.outline()).districts["geometry"]
    assert shapely.get_num_geometries(district) == 1
    assert district.area == pytest.approx(9.44e6, rel=0.01)


def test_tiles_on_each_side(town):
    island = Island(town, 180, signed)

    def tiles(name, *values):
        return {"path": [island.strip(f"{name}{x}.tif", x, 4, *values) for x in (179.98, -180)]}

    inputs = island.check(flood=tiles("flood", 0.5, 2), population=tiles("people", 100, 20))
    assert not any("overlap" in warning for warning in inputs.warnings)


def test_a_map_of_the_world_that_repeats_its_first_columns(town):
    island = Island(town, 180, signed)
    people = island.strip("people.tif", -180, 72_003, 100, 20)
    island.check(population={"path": people}, boundary=island.outline())


def test_web_mercator(town):
    island = Island(town, 180, signed)
    edge, y = shapely.get_coordinates(moved(shapely.Point(180, LAT), MERCATOR, WGS84))[0]
    values = np.array([[0.5, 2]], dtype="float32")
    flood = town.raster("web.tif", values, from_origin(edge - 2000, y + 2000, 2000, 4000), MERCATOR)
    homes = moved(island.homes, MERCATOR, WGS84)
    people = town.vector("people.gpkg", homes, MERCATOR, people=[100, 20])
    island.check(flood={"path": flood}, population={"path": people})


def test_polygons_and_an_extract_on_both_sides(town):
    island = Island(town, 180, signed)
    zones = [shapely.box(x, LAT - 0.01, x + 0.02, LAT + 0.01) for x in (179.98, -180)]
    nodes = "".join(
        f'<node id="{n}" lon="{lon}" lat="{LAT}"><tag k="amenity" v="school"/></node>'
        for n, lon in ((1, 179.99), (2, -179.99))
    )
    island.check(
        flood={"path": town.vector("zones.gpkg", zones, WGS84, depth=[0.5, 2])},
        candidates={"path": town.text("island.osm", f'<osm version="0.6">{nodes}</osm>')},
    )


def test_a_stray_row_is_found_across_the_meridian(town):
    Island(town, 180, signed)
    rows = "".join(f"{lon},{LAT},1\n" for lon in [179.99] * 6 + [-179.99] * 6 + [-170])
    town.text("people.csv", f"lon,lat,people\n{rows}")
    assert "(-170, -16.8) is far from all the other rows" in town.refusal()


def test_a_projection_whose_edge_cuts_the_region_is_refused(town):
    Island(town, 180, signed)
    world = from_origin(-18.1e6, 9e6, 1e5, 1e5)
    path = town.raster("world.tif", np.zeros((180, 362), dtype="float32"), world, "ESRI:54009")
    assert_says(town.refusal(flood={"path": path}), "world.tif", "edge runs through the region")
    assert "edge of EPSG:3857" in town.refusal(crs=MERCATOR)


def test_the_town_from_0_to_360(town, clean):
    for name in ("population.csv", "candidates.csv"):
        text = (town.folder / name).read_text("utf-8")
        town.text(name, re.sub(r"-73\.\d+", lambda lon: str(float(lon[0]) + 360), text))
    assert_same(town.read(), clean)


def test_a_map_from_0_to_360_does_not_make_the_west_look_swapped(town):
    town.raster("flood.tif", np.full((180, 360), 0.5, "float32"), from_origin(0, 90, 1, 1), WGS84)
    assert (mosaic(town.read()) == 0.5).all()


def test_which_systems_repeat():
    turns = [full_turn(CRS(code)) for code in (4326, 4807, 3857, 32760, "ESRI:54009")]
    assert turns == [360, 400, pytest.approx(40_075_016.686), None, None]


@pytest.mark.parametrize(
    ("lon", "lat", "epsg"), [(-73.5, 18.4, 32618), (35.0, -19.8, 32736), (181.0, LAT, 32701)]
)
def test_a_study_works_in_the_utm_zone_of_its_centre(lon, lat, epsg):
    box = lon - 0.1, lat - 0.1, lon + 0.1, lat + 0.1
    assert working_crs(None, box, "flood.tif").to_epsg() == epsg
