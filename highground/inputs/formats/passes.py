"""One pass over rasters of any size, a square at a time."""

from collections.abc import Iterator, Sequence
from typing import Any

from numpy.typing import NDArray
from rasterio.windows import Window

from highground.arrays import Flags
from highground.background import ahead
from highground.events import counted_off
from highground.inputs.formats.rasters import Raster, WindowReader, split

Square = tuple[Raster, Window, NDArray[Any], Flags]


def read_through(
    work: str, windows: Sequence[tuple[Raster, Window]], side: int, nodata: Sequence[float]
) -> Iterator[Square]:
    """Each square, with its values as stored and which are known. `work` names the progress bar."""
    squares = [(raster, square) for raster, whole in windows for square in split(whole, side)]
    with WindowReader() as reader:
        yield from ahead(
            (raster, square, *reader.read(raster, square, nodata))
            for raster, square in counted_off(work, squares)
        )
