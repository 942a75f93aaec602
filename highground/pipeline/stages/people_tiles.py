"""Stream people into PostGIS: as rows for the cells, and as raster tiles for their exposure."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

import pandas as pd
from sqlalchemy import Connection
from sqlalchemy.exc import NotSupportedError

from highground.background import ahead
from highground.database.connection import driver
from highground.database.frames import copy_layer
from highground.errors import HighgroundError
from highground.events import progress
from highground.inputs.layers.people.on_grid import PeopleOnGrid, PeopleTile, WetPixels
from highground.inputs.loaded import Inputs
from highground.pipeline.stages.raster_bytes import Row, insert_rasters, pixels_of, raster_of
from highground.study import Study
from highground.study.settings import Grid

_COLUMNS = ["people", "wealth", "spread_m", "geometry"]
_FLOOD_TILES = """copy (
    select grid_column, grid_row, st_asbinary(depth) from highground_store.flood_tiles
    where map_id in (select map_id from floods)
) to stdout (format binary)"""
_INSERT = b"""
insert into people_tiles
select st_point(x, y, srid), grid_column, grid_row, st_rastfromwkb(people)
from unnest(%b, %b, %b, %b, %b, %b) as tiles (x, y, srid, grid_column, grid_row, people)"""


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
            tiles = _rows(on_grid.tiles(batch, pieces), study.grid, inputs.srid)
            insert_rasters(connection, _INSERT, tiles)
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


def _rows(tiles: Iterable[PeopleTile], grid: Grid, srid: int) -> Iterator[Row]:
    for (x, y), column, row, left, top, people in tiles:
        west = column * grid.cell_m + left * grid.pixel_m
        north = (row + 1) * grid.cell_m - top * grid.pixel_m
        raster = raster_of(people, west, north, grid.pixel_m, srid)
        yield float(x), float(y), srid, column, row, raster
