"""Stream flood maps and people into PostGIS, as raster tiles. A map is stored only once."""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import suppress

import pandas as pd
import shapely
from sqlalchemy import Connection
from sqlalchemy.exc import NotSupportedError

from highground.background import ahead
from highground.database.connection import driver
from highground.database.frames import copy_layer
from highground.errors import HighgroundError
from highground.events import progress
from highground.inputs.layers.people.on_grid import PeopleOnGrid, PeopleTile, WetPixels
from highground.inputs.loaded import FloodMap, Inputs
from highground.pipeline.refresh import Refresh
from highground.pipeline.stages.raster_bytes import Row, insert_rasters, pixels_of, raster_of
from highground.study import Study
from highground.study.fingerprints import fingerprint
from highground.study.layers import FloodLayer
from highground.study.settings import Grid

_INSERT_FLOOD = b"""
insert into highground_store.flood_tiles
select
    map_id, grid_column, grid_row, st_rastfromwkb(depth),
    st_rastfromwkb(nullif(deepest, '')), st_rastfromwkb(nullif(permanent, ''))
from unnest(%b, %b, %b, %b, %b, %b)
    as tiles (map_id, grid_column, grid_row, depth, deepest, permanent)"""
_COLUMNS = ["people", "wealth", "spread_m", "geometry"]
_FLOOD_TILES = """copy (
    select grid_column, grid_row, st_asbinary(depth) from highground_store.flood_tiles
    where map_id in (select map_id from floods)
) to stdout (format binary)"""
_INSERT_PEOPLE = b"""
insert into people_tiles
select st_point(x, y, srid), grid_column, grid_row, st_rastfromwkb(people)
from unnest(%b, %b, %b, %b, %b, %b) as tiles (x, y, srid, grid_column, grid_row, people)"""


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
    insert_rasters(refresh.connection, _INSERT_FLOOD, _flood_rows(map_id, flood, inputs, grid))
    return map_id


def _flood_rows(map_id: int, flood: FloodMap, inputs: Inputs, grid: Grid) -> Iterator[Row]:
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


def store_people(connection: Connection, study: Study, inputs: Inputs) -> None:
    """Fill the working tables `population` and `people_tiles`. The floods must be stored."""
    # The default method is many times slower, but a server may be built without this one.
    with suppress(NotSupportedError), connection.begin_nested():
        connection.exec_driver_sql("alter table people_tiles alter people set compression lz4")
    wet = _wet_pixels(connection, study.grid)
    on_grid = PeopleOnGrid(inputs, study.grid, wet)
    with progress("People", round(inputs.people)) as placed:
        people = 0.0
        for batch, pieces in ahead((each, on_grid.pieces(each)) for each in inputs.population()):
            is_summed = inputs.is_fine_grained
            rows = _summed(batch, on_grid.sums(batch, pieces)) if is_summed else batch
            copy_layer(connection, "population", rows[_COLUMNS], inputs.srid)
            tiles = _people_rows(on_grid.tiles(batch, pieces), study.grid, inputs.srid)
            insert_rasters(connection, _INSERT_PEOPLE, tiles)
            people += batch["people"].sum()
            placed.reach(round(people))


def _wet_pixels(connection: Connection, grid: Grid) -> WetPixels:
    wet = WetPixels(grid.pixels_per_cell)
    with driver(connection).cursor().copy(_FLOOD_TILES) as copy:
        copy.set_types(["int4", "int4", "bytea"])
        for column, row, depth in copy.rows():
            wet.add(column, row, pixels_of(depth) > 0)
    return wet


def _summed(batch: pd.DataFrame, of_plots: pd.DataFrame) -> pd.DataFrame:
    """dbt tests that people are conserved, but it sees only these sums."""
    is_spread = batch["spread_m"].to_numpy() > 0  # their squares need their own places
    sums = pd.concat([batch[is_spread], of_plots.assign(spread_m=0.0)])
    before, after = batch["people"].sum(), sums["people"].sum()
    if abs(before - after) > 1e-5 * before:
        raise HighgroundError(
            f"{before:,.2f} people became {after:,.2f} on the grid, so nothing was published. "
            "This is a fault in Highground. Please report it."
        )
    return sums


def _people_rows(tiles: Iterable[PeopleTile], grid: Grid, srid: int) -> Iterator[Row]:
    for (x, y), column, row, left, top, people in tiles:
        west = column * grid.cell_m + left * grid.pixel_m
        north = (row + 1) * grid.cell_m - top * grid.pixel_m
        raster = raster_of(people, west, north, grid.pixel_m, srid)
        yield float(x), float(y), srid, column, row, raster
