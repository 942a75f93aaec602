"""Every kind of population, under every kind of flood map, against a calculation by hand.

The generated scene is 1.5 by 1 km, with two districts, an uneven boundary and a slanting river.
Nothing in it follows the grid.
"""

import numpy as np
import pandas as pd
import pytest
import shapely
from pyproj import Transformer
from rasterio.transform import Affine

from highground.inputs.layers.flood.ground import GRACE_M
from tests.inputs.town import UTM, Town, at, box, from_origin, line, moved
from tests.keys.conftest import compiled_models, run  # noqa: F401
from tests.pipeline.exposure_by_hand import exposed, on_homes, standing
from tests.regions import write_study

pytestmark = pytest.mark.slow
FIGURES = [
    *("people", "people_in_water", "people_displaced", "people_in_deep_water", "need"),
    *("expected_deaths", "expected_deaths_slow", "expected_deaths_rapid"),
]
DEGREES = "EPSG:4326"
MORTALITY = [[0.7, 0.001], [1.5, 0.02], [2.2, 0.3]]


def polygon(*corners):
    return shapely.Polygon([at(*corner) for corner in corners])


DISTRICTS = {
    "West": polygon((31, 52), (803, 17), (611, 968), (73, 881)),
    "East": polygon((803, 17), (1467, 94), (1381, 947), (611, 968)),
}
REGION = shapely.union_all(list(DISTRICTS.values()))
RIVER = line((-400, 211), (710, 437), (1900, 803)).buffer(11.3, quad_segs=2)


def applied(affine, x, y):
    return affine.a * x + affine.b * y + affine.c, affine.d * x + affine.e * y + affine.f


class Raster:
    """Values on a grid of their own, which can be read at any place."""

    def __init__(self, values, transform, crs=UTM):
        self.values, self.transform, self.crs = values, transform, crs

    def write(self, town, name):
        return town.raster(name, self.values, self.transform, self.crs, nodata=-9)

    def at(self, x, y):
        own = Transformer.from_crs(UTM, self.crs, always_xy=True).transform(x, y)
        column, row = np.floor(applied(~self.transform, *own)).astype(int)
        height, width = self.values.shape
        is_on = (row >= 0) & (row < height) & (column >= 0) & (column < width)
        return np.where(is_on, self.values[row % height, column % width], 0).clip(0)

    def pixels(self, which):
        row, column = np.nonzero(which)
        corners = applied(
            self.transform, column[:, None] + [0, 0, 1, 1], row[:, None] + [0, 1, 1, 0]
        )
        return moved(shapely.polygons(np.stack(corners, axis=-1)), UTM, self.crs)

    def rows(self):
        values = self.values[self.values > 0].tolist()
        return list(zip(self.pixels(self.values > 0), values, strict=True))


def in_degrees(values, west, north, seconds):
    corner = moved(shapely.Point(at(west, north)), DEGREES)
    return Raster(values, from_origin(corner.x, corner.y, *[seconds / 3600] * 2), DEGREES)


class Scene:
    def __init__(self, folder):
        self.town, self.random = Town(folder), np.random.default_rng(13)
        self.floods, self.tables = {}, []
        self._raster_floods()
        self._polygon_flood()

    def _add(self, name, depth_at, known, **keys):
        self.floods[name] = depth_at, known
        self.tables.append({"name": name, "weight": 1, **keys})

    def _raster_floods(self):
        # On the study's pixels, with every threshold as a depth, a gap, and no eastern part.
        depths = self.random.choice([0, 0, 0.1, 0.3, 0.5, 0.51, 1.2, 1.21, 2.7], (140, 140))
        depths[40:57, 33:62] = -9
        fine = Raster(depths.astype("float32"), from_origin(*at(-200, 1200), 10, 10))
        known = (shapely.union_all(fine.pixels(depths >= 0)) | RIVER).buffer(GRACE_M, join_style=2)
        self._add("fine", fine.at, known, path=fine.write(self.town, "fine.tif"), unit="m")

        centimetres = self.random.uniform(-150, 300, (70, 90)).clip(0).astype("float32")
        coarse = in_degrees(centimetres, -500, 1500, 1)
        self._add(
            "degrees",
            lambda x, y: np.where(coarse.at(x, y) > 15, coarse.at(x, y) / 100, 0),
            box(-400, -400, 1900, 1400),
            path=coarse.write(self.town, "degrees.tif"),
            unit="cm",
            dry_below_m=0.15,
        )

        codes = self.random.integers(0, 4, (60, 70)).astype("int16")
        classes = Raster(
            codes, Affine(37, -2, at(-503.137, 1607.291)[0], -2, -37, at(-503.137, 1607.291)[1])
        )
        self._add(
            "classes",
            lambda x, y: np.array([0, 2.0, 1.0, 0.3])[classes.at(x, y)],
            box(-300, -300, 1800, 1300),
            path=classes.write(self.town, "classes.tif"),
            classes={"0": 0, "1": 2.0, "2": 1.0, "3": 0.3},
        )

    def _polygon_flood(self):
        zones = [RIVER.buffer(170), RIVER.buffer(61)]
        self._add(
            "zones",
            lambda x, y: np.select([shapely.contains_xy(z, x, y) for z in zones[::-1]], [1.6, 0.7]),
            box(-900, -900, 2400, 1900),
            path=self.town.vector("zones.gpkg", [zones[0] - zones[1], zones[1]], depth=[0.7, 1.6]),
            unit="m",
            nodata_means="dry",
        )

    def places(self, count, clear_m=0.5):
        points = shapely.points(self.random.uniform(at(-50, -50), at(1550, 1050), (count, 2)))
        return points[shapely.distance(points, RIVER) > clear_m]

    def points(self):
        on_banks = shapely.points(shapely.get_coordinates(RIVER.buffer(0.7).segmentize(90)))
        shapes = np.concatenate([self.places(150), on_banks[:-1]])
        return self._vector(shapes)

    def polygons(self):
        seeds = shapely.multipoints(self.places(14))
        cells = shapely.get_parts(shapely.voronoi_polygons(seeds)) & box(-90, -70, 1600, 1090)
        cells[0] -= cells[0].centroid.buffer(33)
        return self._vector([*cells[:-2], shapely.multipolygons(shapely.buffer(cells[-2:], -9))])

    def mixed(self):
        shapes = [shape for shape, _ in self.polygons()[0][:6] + self.points()[0][:40]]
        return self._vector(shapes)

    def pixels(self):
        people = self.random.uniform(-20, 60, (14, 19)).clip(0).astype("float32")
        people[3, 4:9] = -9
        raster = in_degrees(people, -111, 1133, 3)
        return raster.rows(), {"path": raster.write(self.town, "people.tif")}

    def _vector(self, shapes):
        people = self.random.uniform(5, 900, len(shapes))
        path = self.town.vector(f"people-{len(shapes)}.gpkg", shapes, people=people)
        return list(zip(shapes, people, strict=True)), {"path": path}

    def footprints(self):
        points = self.places(260, clear_m=25)
        points = points[shapely.get_x(points) > at(300, 0)[0]]  # the west has none
        shapes = shapely.buffer(points, self.random.uniform(3, 24, len(points)), quad_segs=1)
        homes = [(shape, shape.area) for shape in shapes]
        return homes, {"path": self.town.vector("homes.gpkg", shapes)}

    def addresses(self):
        points = self.places(120)
        return [(each, 1) for each in points], {"path": self.town.vector("homes.gpkg", points)}

    def built_up(self):
        share = self.random.uniform(-2, 1, (36, 50)).clip(0).astype("float32")
        raster = Raster(share, from_origin(*at(-77, 1093), 33, 33))
        share[share > 0] *= ~shapely.intersects(raster.pixels(share > 0), RIVER)
        return raster.rows(), {"path": raster.write(self.town, "built.tif")}

    def write(self, **tables):
        vector, names = self.town.vector, list(DISTRICTS)
        boundary = vector("districts.gpkg", list(DISTRICTS.values()), district=names)
        study = {
            "name": "exposure",
            "method": "paper",
            "accept": ["unknown-ground", "counted-twice", "homes-missing"],
            "crs": UTM,
            "boundary": {"path": boundary, "district": "district"},
            "flood": self.tables,
            "water": {"path": vector("river.gpkg", [RIVER])},
            "candidates": {"path": vector("sites.gpkg", [shapely.Point(at(700, 800))])},
            "roads": {"path": vector("roads.gpkg", [line((100, 800), (700, 800), (1300, 900))])},
            "lives": {"mortality": MORTALITY},
        }
        return write_study(self.town.folder / "study.toml", study | tables)


def assert_same(found, expected, keys, columns, rtol):
    found, expected = (frame.groupby(keys)[columns].sum() for frame in (found, expected))
    found, expected = found.align(expected, fill_value=0)
    for column in columns:
        assert expected[column].sum() > 0, column
        np.testing.assert_allclose(
            found[column], expected[column], rtol, 100 * rtol, err_msg=column
        )


@pytest.mark.parametrize(
    ("people", "spread_m", "homes"),
    [
        ("points", 0, None),
        ("points", 127, None),
        ("polygons", 0, None),
        ("pixels", 0, None),
        ("polygons", 0, "footprints"),
        ("polygons", 0, "built_up"),
        ("pixels", 0, "footprints"),
        ("pixels", 0, "built_up"),
        ("pixels", 0, "addresses"),
        ("mixed", 90, "footprints"),
    ],
)
def test_exposure_is_as_by_hand(run, query, tmp_path, people, spread_m, homes):  # noqa: F811
    scene = Scene(tmp_path)
    rows, population = getattr(scene, people)()
    inside = sum(
        count * ((shape & REGION).area / shape.area if shape.area else REGION.contains(shape))
        for shape, count in rows
    )
    tables = {"population": population | ({"spread_m": spread_m} if spread_m else {})}
    if homes:
        weighted, tables["homes"] = getattr(scene, homes)()
        rows = on_homes(rows, weighted, REGION)
    pieces = standing(rows, DISTRICTS, RIVER, spread_m)

    def mortality(depth_m):
        return np.interp(depth_m, *np.transpose(MORTALITY))

    expected = pd.concat(
        exposed(pieces, *flood, RIVER, mortality).assign(flood=name)
        for name, flood in scene.floods.items()
    )

    run_id = run(scene.write(**tables))

    rtol = 2e-4 if homes else 2e-6  # Highground ignores the last sliver of a home
    cells = query("select * from cell_exposure where study = 'exposure'")
    assert cells.groupby("flood").people.sum().tolist() == pytest.approx([inside] * 4, rel=1e-8)
    assert_same(cells, expected, ["flood", "x", "y"], [*FIGURES, "people_off_map"], rtol)
    districts = query("select * from district_exposure where study = 'exposure'")
    assert_same(districts, expected, ["flood", "district"], FIGURES, rtol)
    steps = query(
        "select d.*, e.x, e.y from cell_depths as d "
        "join cell_exposure as e using (study, flood, cell_id) where study = 'exposure'"
    )
    assert_same(
        steps, expected[expected.up_to_m > 0], ["flood", "x", "y", "up_to_m"], ["people"], rtol
    )
    told = query("select message from notices where run_id = :id", id=run_id).message
    off_map = expected.people_off_map.sum()
    assert f"fine.tif does not cover {off_map:,.0f} people" in " ".join(told)
