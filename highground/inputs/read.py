"""Read a study's layers."""

import numpy as np
import pandas as pd
import pyogrio.raw
import rasterio
import shapely
from pyproj import CRS, Transformer

from highground.inputs.flood.resampling import DepthRaster, Water, resample
from highground.inputs.layers.noding import split_at_junctions
from highground.inputs.loaded import FloodMap, Inputs


def _project(geometry, source, target):
    move = Transformer.from_crs(source, target, always_xy=True).transform
    return shapely.transform(geometry, move, interleaved=False)


def _rows(layer, crs):
    if layer.path.suffix == ".csv":
        rows = pd.read_csv(layer.path, dtype=str)
        points = shapely.points(rows[["lon", "lat"]].astype(float))
        return rows.assign(geometry=_project(points, 4326, crs))
    meta, _, wkb, fields = pyogrio.raw.read(layer.path, where=layer.where, force_2d=True)
    geometry = shapely.make_valid(_project(shapely.from_wkb(wkb), meta["crs"], crs))
    return pd.DataFrame(dict(zip(meta["fields"], fields, strict=True)) | {"geometry": geometry})


def _numbers(rows, column):
    if column not in rows:
        return np.nan
    return rows[column].astype(str).str.replace(",", "").astype(float)


def _flood(layer, crs, bounds, grid):
    file = rasterio.open(layer.path)
    move = Transformer.from_crs(crs, file.crs, always_xy=True).transform
    outline = _project(shapely.box(*file.bounds), file.crs, crs)

    def read(window):
        depth = np.nan_to_num(file.read(1, window=window, boundless=True, fill_value=0))
        return Water(np.where(depth > layer.dry_below_m, depth, 0).astype("float32"), None)

    raster = DepthRaster(outline, grid.pixel_m, lambda x, y: ~file.transform * move(x, y), read)
    return FloodMap(outline, lambda: resample([raster], bounds, grid))


def read_inputs(study):
    if study.crs:
        crs = CRS(study.crs)
    else:
        lon, lat = shapely.get_coordinates(_rows(study.population, 4326).geometry).mean(axis=0)
        crs = CRS((32600 if lat > 0 else 32700) + int((lon + 180) // 6) + 1)
    people = _rows(study.population, crs)
    people = pd.DataFrame(
        {
            "people": _numbers(people, study.population.people or "people"),
            "wealth": _numbers(people, study.population.wealth),
            "geometry": people.geometry,
        }
    )
    people["people"] *= study.population.scale
    shapes = []
    if study.boundary:
        shapes = [shapely.union_all(_rows(study.boundary, crs).geometry)]
    sites = []
    for kind, layer in (("candidate", study.candidates), ("existing", study.existing)):
        if layer:
            rows = _rows(layer, crs)
            site = {
                "kind": kind,
                "site_id": rows[layer.id or "id"].astype(str),
                "name": rows.get(layer.name or "name"),
                "area_m2": _numbers(rows, layer.area or "area_m2"),
                "capacity": _numbers(rows, layer.capacity),
                "cost": _numbers(rows, getattr(layer, "cost", None)),
                "age": rows.get("age"),
                "geometry": shapely.centroid(rows.geometry.to_numpy()),
            }
            sites.append(pd.DataFrame(site))
    network = split_at_junctions(shapely.get_parts(_rows(study.roads, crs).geometry.to_numpy()))
    cell_m = study.grid.cell_m
    edges = shapely.total_bounds([*people.geometry, *network.lines, *shapes]) // cell_m
    bounds = tuple(((edges + [-1, -1, 2, 2]) * cell_m).tolist())
    x, y = network.nodes.T
    source, target = network.ends.T + 1
    arcs = {"source": source, "target": target, "bridge": False, "tunnel": False}
    return Inputs(
        srid=crs.to_epsg(),
        bounds=bounds,
        floods={flood.name: _flood(flood, crs, bounds, study.grid) for flood in study.flood},
        walking_floods={},
        districts=pd.DataFrame({"district": [None] * len(shapes), "geometry": shapes}),
        population=lambda: iter([people]),
        wealth=None,
        wealth_kind="positive",
        sites=pd.concat(sites, ignore_index=True),
        nodes=pd.DataFrame({"node_id": np.arange(len(x)) + 1, "x": x, "y": y}),
        arcs=pd.DataFrame(arcs | {"geometry": network.lines}),
        warnings=(),
    )
