"""Small regions whose answers can be worked out by hand. Coordinates are metres from an origin."""

import json
import shutil

import numpy as np
import pandas as pd
import pyogrio.raw
import rasterio
import shapely
from rasterio.transform import from_origin

CRS = "EPSG:32618"
EAST, NORTH = 600_000, 2_000_000
PERMANENT = -32767
DRY_KMH = 3.3861


def hours(metres, depth_m=0.0):
    """Equation 12, written out a second time."""
    return metres / 1000 / (DRY_KMH - 1.2446 * depth_m)


def placed(shape):
    return shapely.transform(shape, lambda points: points + np.array([EAST, NORTH]))


class HandRegion:
    """Draw floods, people, sites and roads, then `write` the files and their study."""

    def __init__(self, folder, width_m, height_m):
        self.folder = folder
        self.shape = (height_m // 10, width_m // 10)
        self.maps = {"flood": np.zeros(self.shape, "float32")}
        self.rows = {"population": [], "candidates": [], "existing": []}
        self.roads = []

    def water(self, west, south, east, north, depth_m, on="flood"):
        depths = self.maps.setdefault(on, np.zeros(self.shape, "float32"))
        top = self.shape[0]
        depths[top - north // 10 : top - south // 10, west // 10 : east // 10] = depth_m

    def village(self, x, y, people=100, **columns):
        self._add("population", x, y, people=people, **columns)

    def candidate(self, site_id, x, y, **columns):
        self._add("candidates", x, y, id=site_id, **columns)

    def existing(self, site_id, x, y, area_m2=300, **columns):
        self._add("existing", x, y, id=site_id, area_m2=area_m2, **columns)

    def road(self, *points, bridge=None, tunnel=None):
        self.roads.append((shapely.LineString(points), bridge, tunnel))

    def vector(self, name, shapes, **columns):
        pyogrio.raw.write(
            self.folder / f"{name}.gpkg",
            shapely.to_wkb([placed(shape) for shape in shapes]),
            [np.array(values, object if name == "roads" else None) for values in columns.values()],
            list(columns),
            crs=CRS,
            geometry_type=shapes[0].geom_type,
        )

    def write(self, **tables):
        """`tables` add to the study's, or replace their keys. Returns the study file.

        It follows the paper unless told otherwise, as that is simpler to work out by hand.
        """
        for name, depths in self.maps.items():
            self._write_map(name, depths)
        # One name for all, so that dbt parses the project once.
        study = {"name": "by hand", "method": "paper", "crs": CRS}
        study["flood"] = {"path": "flood.tif", "unit": "m"}
        for name, rows in self.rows.items():
            if rows:
                pd.DataFrame(rows).to_csv(self.folder / f"{name}.csv", index=False)
                study[name] = {"path": f"{name}.csv", "x": "x", "y": "y", "crs": CRS}
        if not (self.folder / "roads.gpkg").exists():
            lines, bridges, tunnels = zip(*self.roads, strict=True)
            self.vector("roads", lines, bridge=bridges, tunnel=tunnels)
        study["roads"] = {"path": "roads.gpkg"}
        for name, keys in tables.items():
            study[name] = study.get(name, {}) | keys if isinstance(keys, dict) else keys
        return write_study(self.folder / "study.toml", study)

    def _add(self, layer, x, y, **columns):
        self.rows[layer].append({**columns, "x": EAST + x, "y": NORTH + y})

    def _write_map(self, name, depths):
        height, width = self.shape
        grid = {"crs": CRS, "transform": from_origin(EAST, NORTH + height * 10, 10, 10)}
        with rasterio.open(
            self.folder / f"{name}.tif", "w", "GTiff", width, height, 1, dtype="float32", **grid
        ) as raster:
            raster.write(depths, 1)


def by_the_paper(study, folder):
    """A copy of a study's folder, with the line that asks for the paper's method."""
    copy = shutil.copytree(study.parent, folder / study.parent.name, copy_function=shutil.copyfile)
    (copy / study.name).write_text(f'method = "paper"\n{study.read_text("utf-8")}', "utf-8")
    return copy / study.name


def write_study(file, tables):
    file.write_text("".join(f"{key} = {_toml(value)}\n" for key, value in tables.items()), "utf-8")
    return file


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f'"{key}" = {_toml(each)}' for key, each in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)
