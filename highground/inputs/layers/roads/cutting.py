"""Take stretches out of a network, so that nobody can pass there."""

import numpy as np
import pandas as pd
import shapely

from highground.arrays import Ints, Shapes
from highground.inputs.formats.features import single_parts
from highground.inputs.layers.roads.noding import Network, split_at_junctions

MARGIN_M = 0.5

Roads = tuple[pd.DataFrame, pd.DataFrame]  # nodes and arcs, as in Inputs


def as_tables(network: Network, flags: pd.DataFrame) -> Roads:
    """`flags` has a row for each arc."""
    x, y = network.nodes.T
    source, target = network.ends.T + 1
    arcs = flags.reset_index(drop=True).assign(source=source, target=target, geometry=network.lines)
    return pd.DataFrame({"node_id": np.arange(1, len(x) + 1), "x": x, "y": y}), arcs


def cut_out(arcs: pd.DataFrame, shapes: Shapes, arc: Ints) -> Roads | None:
    """Take each shape out of its arc, with a little on both sides. None if nothing is left."""
    lines = arcs["geometry"].to_numpy().copy()
    for hole, at in zip(shapely.buffer(shapes, MARGIN_M, quad_segs=1), arc, strict=True):
        lines[at] = lines[at].difference(hole)
    left, origin = single_parts(lines, dimensions=1)
    if not len(left):
        return None
    network = split_at_junctions(left)
    return as_tables(network, arcs.iloc[origin[network.origin]])
