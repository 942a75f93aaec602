"""Pictures of a few classes, put together from tiles and kept inside a page."""

import io
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from highground.present.report.packing import as_text


def sampled(offset: int, step: int) -> tuple[slice, int]:
    """Which of a tile's rows lie in the middle of a picture row, and where the first one goes."""
    first = (step // 2 - offset) % step
    return slice(first, None, step), (offset + first) // step


def data_url(classes: NDArray[np.uint8], colours: Sequence[str]) -> str:
    """A PNG in which class 0 is transparent, and class 1 has the first colour."""
    image = Image.fromarray(classes)
    image.putpalette(bytes.fromhex("".join(("#ffffff", *colours)).replace("#", "")))
    png = io.BytesIO()
    image.save(png, "PNG", transparency=0)
    return f"data:image/png;base64,{as_text(png.getvalue())}"
