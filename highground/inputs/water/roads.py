"""Permanent water stops walks, so a road ends at the bank unless it is a bridge or a tunnel."""

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from highground.errors import InputError
from highground.inputs.findings import Findings
from highground.inputs.formats.features import single_parts
from highground.inputs.loaded import Shapes
from highground.inputs.patches import Patches
from highground.inputs.roads.lengths import in_km
from highground.inputs.roads.noding import split_at_junctions
from highground.wording import counted

Ints = NDArray[np.intp]

# Two layers seldom agree on where a bank is. Water this near to a bridge is under the bridge.
APPROACH_M = 25.0
GRAZING_M = 0.1
BANK_M = 0.5
MOST_IN_WATER = 0.25  # of the length of the roads
MANY_CROSSINGS = 5


def cut_at_water(
    nodes: pd.DataFrame, arcs: pd.DataFrame, water: Patches, findings: Findings
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The nodes and arcs that are left, in the form that they came in."""
    lines = arcs["geometry"].to_numpy().copy()
    is_span = (arcs["bridge"] | arcs["tunnel"]).to_numpy(bool)
    wet, arc = _wet_stretches(lines, np.flatnonzero(~is_span), water)
    is_cut = ~_near_spans(wet, lines[is_span])
    wet, arc = wet[is_cut], arc[is_cut]
    if not len(wet):
        return nodes, arcs

    for stretch, at in zip(shapely.buffer(wet, BANK_M, quad_segs=1), arc, strict=True):
        lines[at] = lines[at].difference(stretch)
    left, origin = single_parts(lines, dimensions=1)
    if not len(left):
        raise InputError("Every road is in permanent water. Check [water] and [roads].")
    wet_m, road_m = shapely.length(wet).sum(), shapely.length(arcs["geometry"].to_numpy()).sum()
    cause = (
        f"Roads enter permanent water with no bridge in {counted(len(wet), 'place')} "
        f"({in_km(wet_m)}), and are closed there."
    )
    if wet_m > MOST_IN_WATER * road_m:
        answer = "If the layer shows land too, keep only its water", '[water] where = "?"'
        findings.doubt("roads-in-water", f"{cause} That is {wet_m / road_m:.0%} of all.", answer)
    elif len(wet) >= MANY_CROSSINGS and not is_span.any():
        answer = "If a column marks the bridges", 'bridge = "?"'
        findings.doubt("bridges", f"{cause} No road at all is marked as a bridge.", answer)
    else:
        findings.decide(f"{cause} [roads] bridge names the column that marks bridges.")
    network = split_at_junctions(left)
    x, y = network.nodes.T
    source, target = network.ends.T + 1
    kept = arcs.iloc[origin[network.origin]].reset_index(drop=True)
    return (
        pd.DataFrame({"node_id": np.arange(1, len(x) + 1), "x": x, "y": y}),
        kept.assign(source=source, target=target, geometry=network.lines),
    )


def _wet_stretches(lines: Shapes, among: Ints, water: Patches) -> tuple[Shapes, Ints]:
    """Each unbroken stretch of road in the water, and the number of its line."""
    line, patch = water.tree.query(lines[among], "intersects")
    line = among[line]
    enters = ~shapely.touches(lines[line], water.polygons[patch])
    line, patch = line[enters], patch[enters]
    pieces, pair = single_parts(shapely.intersection(lines[line], water.polygons[patch]), 1)
    wet_lines, group = np.unique(line[pair], return_inverse=True)
    joined = shapely.line_merge(shapely.multilinestrings(pieces, indices=group))
    stretches, group = single_parts(np.asarray(joined, dtype=object))
    is_long = shapely.length(stretches) > GRAZING_M
    return stretches[is_long], wet_lines[group[is_long]]


def _near_spans(stretches: Shapes, spans: Shapes) -> NDArray[np.bool_]:
    """Which stretches lie wholly beside one bridge or tunnel."""
    stretch, span = shapely.STRtree(spans).query(stretches, "dwithin", distance=APPROACH_M)
    is_beside = shapely.covers(shapely.buffer(spans[span], APPROACH_M), stretches[stretch])
    return np.isin(np.arange(len(stretches)), stretch[is_beside])
