"""A raster of counts that was resampled to smaller pixels, each with the whole count of the old."""

import numpy as np

from highground.arrays import Ints
from highground.inputs.findings import Findings
from highground.inputs.layers.people.pixels import Pixels
from highground.inputs.layers.people.units import ARE_PEOPLE

LEAST_BLOCKS = 3  # each way. Fewer may be a few areas that were filled evenly.


class Blocks:
    """The columns, and the rows, at which a pixel's value differs from its neighbour's."""

    def __init__(self) -> None:
        self._edges: tuple[set[int], set[int]] = set(), set()

    def add(self, pixels: Pixels) -> None:
        places = (pixels.columns, pixels.rows), (pixels.rows, pixels.columns)
        for edges, (along, across) in zip(self._edges, places, strict=True):
            order = np.lexsort((along, across))
            are_neighbours = (np.diff(along[order]) == 1) & (np.diff(across[order]) == 0)
            differs = are_neighbours & (np.diff(pixels.values[order]) != 0)
            edges.update(np.unique(along[order][1:][differs]).tolist())

    def doubt(self, people: float, file: str, findings: Findings) -> None:
        width, height = (_block_side(np.diff(sorted(edges))) for edges in self._edges)
        if width and height:
            findings.doubt(
                "oversampled",
                f"{file} is made of blocks of {width:.3g} by {height:.3g} equal pixels, so it was "
                f"resampled. It gives {people:,.0f} people, or {people / width / height:,.0f} if "
                "each pixel repeats the count of its whole block.",
                ("If each pixel repeats it", f"scale = {1 / width / height:.6g}"),
                ARE_PEOPLE,
            )


def _block_side(gaps: Ints) -> float | None:
    """Blocks are even to within a pixel. A longer gap is equal blocks, or empty ground."""
    if len(gaps) < LEAST_BLOCKS or gaps.min() < 2:
        return None
    single = gaps[gaps <= gaps.min() + 1]
    return float(single.mean()) if len(single) >= max(LEAST_BLOCKS, len(gaps) / 2) else None
