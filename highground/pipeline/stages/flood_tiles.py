"""Stream flood maps into PostGIS as raster tiles, unless the same map is stored already."""

import hashlib
from collections.abc import Iterator

import pandas as pd
import shapely

from highground.events import progress
from highground.inputs.loaded import FloodMap, Inputs
from highground.pipeline.refresh import Refresh
from highground.pipeline.stages.raster_bytes import Row, insert_rasters, raster_of
from highground.study.fingerprints import fingerprint
from highground.study.layers import FloodLayer
from highground.study.settings import Grid

_INSERT = b"""
insert into highground_store.flood_tiles
select
    map_id, grid_column, grid_row, st_rastfromwkb(depth),
    st_rastfromwkb(nullif(deepest, '')), st_rastfromwkb(nullif(permanent, ''))
from unnest(%b, %b, %b, %b, %b, %b)
    as tiles (map_id, grid_column, grid_row, depth, deepest, permanent)"""


def store_floods(refresh: Refresh, inputs: Inputs) -> pd.DataFrame:
    """Store each flood's maps. Returns the rows of the working table `floods`."""
    wet = (b"".join(shapely.to_wkb(polygons)) for polygons in (inputs.water, inputs.channels))
    water = [hashlib.sha256(each).hexdigest() for each in wet]
    place, rows = [refresh.study.grid.model_dump(), inputs.srid, inputs.bounds, water], []
    for layer in refresh.study.flood:
        source = [*_files_and_keys(refresh, layer), *place]
        peak = walking = _store(refresh, inputs.floods[layer.name], inputs, fingerprint(source))
        if at_walking_hour := inputs.walking_floods.get(layer.name):
            walking = _store(refresh, at_walking_hour, inputs, fingerprint(source, "walking"))
        weight = refresh.study.flood_weights[layer.name]
        rows.append((layer.name, weight, layer.return_period, peak, walking))
    columns = ["flood", "weight", "return_period_years", "map_id", "walking_map_id"]
    return pd.DataFrame(rows, columns=columns)


def _files_and_keys(refresh: Refresh, layer: FloodLayer) -> Iterator[object]:
    yield layer.model_dump(exclude={"name", "weight", "return_period"})
    yield refresh.input_hashes[f"flood:{layer.name}"]
    for included in (each for each in refresh.study.flood if each.name == layer.includes):
        yield from _files_and_keys(refresh, included)


def _store(refresh: Refresh, flood: FloodMap, inputs: Inputs, content: str) -> int:
    grid, srid = refresh.study.grid, inputs.srid
    stored: int | None = refresh.execute("pipeline/load/stored_map", fingerprint=content).scalar()
    if stored is not None and not refresh.force:
        return stored

    about = {"fingerprint": content, "extent": shapely.to_wkb(flood.extent), "srid": srid}
    map_id: int = refresh.execute("pipeline/load/new_map", **about, **dict(grid)).scalar_one()
    areas = (
        ("water", inputs.water, True),
        ("channel", inputs.channels, True),
        ("unknown", flood.unknown, not flood.omits_dry_land),
    )
    for kind, polygons, stops_walks in areas:
        values = {"kind": kind, "stops_walks": stops_walks, "shapes": [*shapely.to_wkb(polygons)]}
        refresh.execute("pipeline/load/add_areas", map_id=map_id, srid=srid, **values)
    insert_rasters(refresh.connection, _INSERT, _rows(map_id, flood, inputs, grid))
    return map_id


def _rows(map_id: int, flood: FloodMap, inputs: Inputs, grid: Grid) -> Iterator[Row]:
    # The tiles come from the north down. Nobody knows beforehand how many of them hold water.
    bottom, top = (round(edge / grid.cell_m) for edge in inputs.bounds[1::2])
    with progress("Flood tiles, by row of the grid", top - bottom) as rows:
        lowest = top
        for tile in flood.tiles():
            if tile.row < lowest:
                rows.reach(top - (lowest := tile.row))
            place = tile.column * grid.cell_m, (tile.row + 1) * grid.cell_m, grid.pixel_m
            rasters = (
                b"" if pixels is None else raster_of(pixels, *place, inputs.srid)
                for pixels in (tile.depth_m, tile.deepest_m, tile.permanent)
            )
            yield map_id, int(tile.column), int(tile.row), *rasters
