"""PostGIS's well-known binary for rasters (RFC 2): little-endian, one band, and 0 for nodata."""

import struct
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection

from highground.background import ahead
from highground.database.connection import driver

_HEADER = struct.Struct("<BHH6diHH")
_HAS_NODATA = 0x40
_BAND_STARTS = {
    np.dtype(np.float32): struct.pack("<Bf", _HAS_NODATA | 10, 0),
    np.dtype(np.bool_): struct.pack("<BB", _HAS_NODATA | 4, 0),
}
_BYTES_AT_ONCE = 2_000_000

Row = tuple[float | bytes, ...]


def raster_of(pixels: NDArray[Any], west: float, north: float, pixel_m: float, srid: int) -> bytes:
    """What st_rastfromwkb takes."""
    height, width = pixels.shape
    header = _HEADER.pack(1, 0, 1, pixel_m, -pixel_m, west, north, 0, 0, srid, width, height)
    return header + _BAND_STARTS[pixels.dtype] + pixels.tobytes()


def pixels_of(raster: bytes) -> NDArray[np.float32]:
    """The pixels of a raster of 32-bit floats, row after row."""
    order = "<" if raster[0] else ">"
    start = _HEADER.size + len(_BAND_STARTS[np.dtype(np.float32)])
    return np.frombuffer(raster, f"{order}f4", offset=start)


def insert_rasters(connection: Connection, insert: bytes, rows: Iterable[Row]) -> None:
    """`insert` takes an array for each column. The rows are made on another thread.

    COPY would take a raster only as hexadecimal text, which is three times as slow to read.
    """
    with driver(connection).cursor() as cursor:
        for batch in ahead(_batches(rows)):
            cursor.execute(insert, [list(column) for column in zip(*batch, strict=True)])


def _batches(rows: Iterable[Row]) -> Iterator[list[Row]]:
    batch, size = [], 0
    for row in rows:
        batch.append(row)
        size += sum(len(value) for value in row if isinstance(value, bytes))
        if size >= _BYTES_AT_ONCE:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
