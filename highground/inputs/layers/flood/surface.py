"""The shape of a map's values. Real water is shallow at its edge, and leaves some land dry."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from highground.arrays import Flags, Heights

Counts = NDArray[np.int64]

_BINS_PER_DECADE = 200
_BINS = 8 * _BINS_PER_DECADE  # from 0.1 mm to 10 km
_VALUES_SAMPLED = 50_000  # of a window
_LINES_SAMPLED = 64  # of a window's rows, and of its columns
_no_counts = partial[Counts](np.zeros, _BINS, np.int64)
LEAST_EDGE = 20  # pixels, below which an edge tells nothing
STEEP_EDGE_M = 2.0
VERY_DEEP_M = 5.0


def _counts(depth_m: Heights) -> Counts:
    bins = np.clip(np.rint((np.log10(depth_m) + 4) * _BINS_PER_DECADE), 0, _BINS - 1)
    return np.bincount(bins.astype(np.intp), minlength=_BINS)


def _quantile(counts: Counts, share: float) -> float:
    at = np.searchsorted(counts.cumsum(), max(share * counts.sum(), 1))
    return float(10 ** (at / _BINS_PER_DECADE - 4))


class Oddity(NamedTuple):
    """Why values do not look like depths, and what they look like."""

    content: Literal["level", "ground"]
    reason: str


@dataclass
class Surface:
    """Histograms of the wet pixels: all of them, and those with each kind of neighbour."""

    wet: Counts = field(default_factory=_no_counts)
    by_dry: Counts = field(default_factory=_no_counts)
    by_nodata: Counts = field(default_factory=_no_counts)
    by_other_depth: Counts = field(default_factory=_no_counts)
    steps: int = 0  # from a wet pixel to the next
    steps_m: float = 0.0

    def add(self, depth_m: Heights, known: Flags, permanent: Flags) -> None:
        """Count one window, or a column of polygons' depths, which have no neighbours."""
        wet = known & (depth_m > 0)
        if not wet.any():
            return
        values = depth_m[wet]
        every = 1 + values.size // _VALUES_SAMPLED
        self.wet += every * _counts(values[::every])
        if depth_m.ndim == 1:
            return
        layers: list[NDArray[Any]] = [depth_m, wet, known & ~wet, ~known & ~permanent]
        stride = 1 + max(depth_m.shape) // _LINES_SAMPLED
        self._add_lines(*(layer[::stride] for layer in layers))
        self._add_lines(*(layer.T[::stride] for layer in layers))

    def _add_lines(self, depth_m: Heights, wet: Flags, dry: Flags, nodata: Flags) -> None:
        for here, beside in ((np.s_[:, 1:], np.s_[:, :-1]), (np.s_[:, :-1], np.s_[:, 1:])):
            self.by_dry += _counts(depth_m[here][wet[here] & dry[beside]])
            self.by_nodata += _counts(depth_m[here][wet[here] & nodata[beside]])
            both = wet[here] & wet[beside]
            own, other = depth_m[here][both], depth_m[beside][both]
            self.by_other_depth += _counts(own[own != other])
            self.steps += own.size
            self.steps_m += float(np.abs(own - other).sum(dtype=float))

    @property
    def edge(self) -> Counts:
        """Nodata may be a river or the end of the model, so it counts only without dry land."""
        return self.by_dry if self.by_dry.sum() >= LEAST_EDGE else self.by_dry + self.by_nodata

    def depth_at(self, share: float) -> float:
        """The depth that this share of the wet pixels do not exceed, to about 1%."""
        return _quantile(self.wet, share)

    def oddity(self, pixels: int, is_varied: bool) -> Oddity | None:
        """A map with a few even depths is not `is_varied`: its edges are steep by design."""
        if not (wet := int(self.wet.sum())):
            return None
        least_m, usual_m, most_m = map(self.depth_at, (0.05, 0.5, 0.95))
        has_no_dry_land = wet > 0.9 * pixels and usual_m >= 3
        is_mostly_deep = wet > 0.5 * pixels and usual_m >= VERY_DEEP_M
        if is_varied and most_m - least_m >= 1.5 and (has_no_dry_land or is_mostly_deep):
            reason = f"{wet / pixels:.0%} of it is under water, typically {usual_m:.1f} m deep"
            return Oddity("ground", reason)
        if least_m >= VERY_DEEP_M:
            return Oddity("level", f"almost none of its water is under {least_m:.1f} m deep")
        if is_varied and self.steps and self.edge.sum() >= LEAST_EDGE:
            edge_m = _quantile(self.edge, 0.25)
            # In a steep valley the edge is deep too, but so is each step between wet pixels.
            if edge_m >= max(STEEP_EDGE_M, 15 * self.steps_m / self.steps):
                reason = f"its water is smooth, but {edge_m:.1f} m deep or more at the very edge"
                return Oddity("level", reason)
        if usual_m >= 2 * VERY_DEEP_M:
            return Oddity("level", f"half of its water is over {usual_m:.0f} m deep")
        return None

    @property
    def is_inside_out(self) -> bool:
        """Whether the deepest class lies along dry land, and the shallowest within the others."""
        classes, edge = np.flatnonzero(self.wet), self.edge
        if len(classes) < 2 or edge.sum() < LEAST_EDGE:
            return False
        shallowest, deepest = classes[0], classes[-1]
        is_enclosed = self.by_other_depth[shallowest] > max(LEAST_EDGE, 3 * edge[shallowest])
        # On a real map the shallowest class is a thin fringe, so more of its pixels are at an edge.
        at_edge = edge[classes] / self.wet[classes]
        is_no_fringe = len(classes) > 2 and at_edge[-1] > 1.5 * at_edge[0]
        is_inland = is_no_fringe and edge[shallowest] < 0.15 * edge.sum()
        return bool(edge[deepest] > 0.6 * edge.sum() and (is_enclosed or is_inland))

    def share_of_deepest(self, pixels: int) -> float:
        """For a map of three classes or more. One with fewer may well be evenly flooded."""
        counts = self.wet[self.wet > 0]
        return float(counts[-1] / pixels) if len(counts) > 2 else 0.0
