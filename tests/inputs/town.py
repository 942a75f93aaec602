"""A generated town of 2 by 2 km, whose clean files each test replaces with a messy one."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyogrio.raw
import pytest
import rasterio
import shapely
from pyproj import Transformer
from rasterio.transform import Affine

from highground.errors import InputError
from highground.inputs.examination import examine, read_inputs
from highground.study import Study
from highground.study.table import validate

UTM = "EPSG:32618"
WEST, SOUTH = 620_000, 2_045_000

POPULATION = """\
people,wealth,lon,lat
1346,0.5,-73.8615,18.4935
20.5,1.25,-73.85,18.495
700,2,-73.846,18.508
"""
CANDIDATES = """\
id,name,lon,lat
007,École Saint-Rémi,-73.8525,18.5
010,"Lycée, annexe",-73.8475,18.5025
"""
EXISTING = """\
id,name,area_m2,age,lon,lat
E1,Église,1346.5,old,-73.855,18.4975
E2,Marché,90,new,-73.85,18.505
"""


def at(x, y):
    """A position in metres from the town's south-west corner."""
    return WEST + x, SOUTH + y


def from_origin(west, north, width, height):
    return Affine(width, 0, west, 0, -height, north)


def box(west, south, east, north):
    return shapely.box(*at(west, south), *at(east, north))


def line(*points):
    return shapely.LineString([at(*point) for point in points])


def moved(shapes, target, source=UTM):
    move = Transformer.from_crs(source, target, always_xy=True).transform
    return shapely.transform(shapes, move, interleaved=False)


ROADS = [line((0, 1000), (1000, 1000), (2000, 1000)), line((1000, 0), (1000, 1000), (1000, 2000))]


def depths():
    depth_m = np.zeros((200, 200), dtype="float32")
    depth_m[20:70, 30:120] = 0.25
    depth_m[40:60, 50:80] = 1.5
    return depth_m


class Town:
    def __init__(self, folder):
        self.folder = folder
        self.tables = {
            "flood": {"path": self.raster("flood.tif", depths())},
            "population": {"path": self.text("population.csv", POPULATION), "wealth": "wealth"},
            "candidates": {"path": self.text("candidates.csv", CANDIDATES)},
            "existing": {"path": self.text("existing.csv", EXISTING)},
            "roads": {"path": self.vector("roads.geojson", ROADS)},
        }

    def text(self, name, content, encoding="utf-8"):
        (self.folder / name).write_bytes(content.encode(encoding))
        return name

    def vector(self, name, shapes, /, crs=UTM, layer=None, options=None, **columns):
        pyogrio.raw.write(
            str(self.folder / name),
            shapely.to_wkb(np.array(shapes, dtype=object)),
            [pd.Series(values).to_numpy() for values in columns.values()],
            list(columns),
            crs=crs,
            layer=layer,
            geometry_type="Unknown",
            **options or {},
        )
        return name

    def raster(self, name, values, transform=None, crs=UTM, nodata=None, **attributes):
        bands = values.reshape(-1, *values.shape[-2:])
        count, height, width = bands.shape
        transform = transform or from_origin(*at(0, 2000), 10, 10)
        with rasterio.open(
            self.folder / name,
            "w",
            "GTiff",
            width,
            height,
            count,
            crs,
            transform,
            bands.dtype,
            nodata,
        ) as file:
            file.write(bands)
            for attribute, value in attributes.items():
                setattr(file, attribute, value)
        return name

    def boundary(self, shape=None):
        return {"path": self.vector("boundary.geojson", [shape or box(0, 0, 2000, 2000)])}

    def study(self, **tables):
        """The study, with some keys changed. None removes a key or a table."""
        merged = {"name": "town", **self.tables}
        for name, keys in tables.items():
            if isinstance(keys, dict):
                keys = {k: v for k, v in (merged.get(name, {}) | keys).items() if v is not None}
            merged[name] = keys
        given = {name: keys for name, keys in merged.items() if keys is not None}
        return validate(Study, given, "study.toml", self.folder)

    def read(self, **tables):
        return read_accepting_doubts(self.study(**tables))

    def refusal(self, **tables):
        with pytest.raises(InputError) as error:
            read_inputs(self.study(**tables))
        return str(error.value)


def read_accepting_doubts(study):
    """The inputs as they are read. Their `warnings` are all that was said of them."""
    inputs, findings = examine(study)
    if inputs is None:
        codes = tuple(doubt.code for doubt in findings.doubts)
        inputs = read_inputs(study.model_copy(update={"accept": codes}))
    return replace(inputs, warnings=tuple(all_said(findings)))


def all_said(findings):
    """StressSettings, with their answers, then decisions and warnings."""
    return [*(doubt.asked() for doubt in findings.doubts), *findings.decisions, *findings.warnings]


def people_of(inputs):
    return pd.concat(inputs.population(), ignore_index=True)


def tiles_of(inputs, name="flood"):
    return {(tile.column, tile.row): tile for tile in inputs.floods[name].tiles()}


def mosaic(inputs, array="depth_m", name="flood"):
    """The town's 200 by 200 pixels, put together from the tiles."""
    pixels = np.zeros((200, 200))
    for (column, row), tile in tiles_of(inputs, name).items():
        values = getattr(tile, array)
        values = tile.depth_m if values is None and array == "deepest_m" else values
        left, top = (column - WEST // 500) * 50, (SOUTH // 500 + 3 - row) * 50
        if values is not None and 0 <= left < 200 and 0 <= top < 200:
            pixels[top : top + 50, left : left + 50] = values
    return pixels


def assert_same(inputs, clean):
    """Equal inputs give the equal plan."""
    assert (inputs.srid, inputs.wealth_kind) == (clean.srid, clean.wealth_kind)
    for one, other in (
        (inputs.sites, clean.sites),
        (people_of(inputs), people_of(clean)),
        (inputs.arcs, clean.arcs),
    ):
        # A map's edge bears on spread_m, and a row of units on list_position.
        apart = one.columns.intersection(["geometry", "spread_m", "list_position"])
        pd.testing.assert_frame_equal(one.drop(columns=apart), other.drop(columns=apart))
        assert shapely.equals_exact(one["geometry"], other["geometry"], tolerance=0.02).all()
    np.testing.assert_allclose(mosaic(inputs), mosaic(clean), rtol=1e-6)


def assert_says(message, *phrases):
    assert [phrase for phrase in phrases if phrase not in message] == [], message


def said_of(inputs):
    return "\n".join(about_the_files(inputs.warnings))


def about_the_files(messages):
    """All but the advice that the clean town gets too: it has points, and no layer of water."""
    advice = "the points look like villages", "the points are a grid", "does not say where rivers"
    return [message for message in messages if not any(each in message for each in advice)]
