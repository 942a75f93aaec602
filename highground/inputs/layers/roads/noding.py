"""From road lines to a network: nodes are line ends, and vertices that lines share."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from highground.arrays import Flags, Floats, Ints, Shapes
from highground.inputs.formats.features import single_parts

STEPS_PER_M = 1000  # vertices on the same millimetre are one
MARGIN_M = 0.5

Roads = tuple[pd.DataFrame, pd.DataFrame]  # nodes and arcs, as in Inputs


@dataclass(frozen=True)
class Network:
    """Arc i runs along `lines[i]`, from node `ends[i, 0]` to node `ends[i, 1]`."""

    nodes: Floats  # x, y
    ends: Ints
    lines: Shapes
    origin: Ints  # the road each arc was cut from; -1 for one that closes a gap

    def pieces(self) -> NDArray[np.int32]:
        """For each arc, the number of the connected piece that it belongs to."""
        source, target = self.ends.T
        graph = coo_array((np.ones(len(source)), (source, target)), shape=(len(self.nodes),) * 2)
        return np.asarray(connected_components(graph, directed=False)[1][source], dtype=np.int32)


def split_at_junctions(roads: NDArray[np.object_]) -> Network:
    """Cut single lines into arcs. Nodes are numbered by position, whatever the rows' order."""
    xy, road = shapely.get_coordinates(roads, return_index=True)
    steps = np.rint(xy * STEPS_PER_M).astype(np.int64)
    steps -= steps.min(axis=0)
    place = steps[:, 0] * (steps[:, 1].max() + 1) + steps[:, 1]

    # A vertex typed twice in a row is no junction, and a line of one vertex is no road.
    keep = np.r_[True, (np.diff(place) != 0) | (np.diff(road) != 0)]
    keep &= np.bincount(road[keep])[road] > 1
    xy, road, place = xy[keep], road[keep], place[keep]

    _, first, spot, visits = np.unique(
        place, return_index=True, return_inverse=True, return_counts=True
    )
    is_node = visits > 1
    is_node[spot[np.diff(road, prepend=-1) != 0]] = True
    is_node[spot[np.diff(road, append=-1) != 0]] = True
    cuts = np.flatnonzero(is_node[spot])
    along_one_road = road[cuts[:-1]] == road[cuts[1:]]
    start, stop = cuts[:-1][along_one_road], cuts[1:][along_one_road]

    sizes = stop - start + 1
    arc = np.repeat(np.arange(len(start)), sizes)
    vertex = np.arange(len(arc)) + np.repeat(start - (np.cumsum(sizes) - sizes), sizes)
    node = np.cumsum(is_node) - 1
    return Network(
        nodes=xy[first[is_node]],
        ends=node[spot[np.column_stack([start, stop])]],
        lines=np.asarray(shapely.linestrings(xy[first[spot[vertex]]], indices=arc)),
        origin=road[start],
    )


def join_loose_ends(network: Network, snap_m: float, off_ground: Flags) -> tuple[Network, int]:
    """Join each dead end to the nearest other arc within `snap_m`, and count the joins.

    An end beside a node gets a short arc to it. An end beside the middle of an arc becomes a
    vertex of that arc. Nobody steps from the ground onto the middle of what is `off_ground`.
    """
    gaps = _gaps(network, snap_m)
    at_node = gaps["node_gap_m"] <= snap_m
    degree = np.bincount(network.ends.ravel())
    is_aloft = np.bincount(network.ends[off_ground].ravel(), minlength=len(degree)) == degree
    climbs = is_aloft[gaps["node"]] & (degree[gaps["node"]] > 1) & ~is_aloft[gaps["end"]]
    gaps, at_node = gaps[~climbs], at_node[~climbs]
    links = np.unique(np.sort(gaps.loc[at_node, ["end", "node"]].to_numpy(), axis=1), axis=0)
    midway = gaps[~at_node & ~off_ground[gaps["arc"]]]
    if not len(links) and midway.empty:
        return network, 0

    lines = network.lines.copy()
    for arc, end in zip(midway["arc"], midway["end"], strict=True):
        lines[arc] = _through(lines[arc], network.nodes[end])
    joined = split_at_junctions(np.r_[lines, shapely.linestrings(network.nodes[links])])
    origin = np.r_[network.origin, np.full(len(links), -1)][joined.origin]
    return Network(joined.nodes, joined.ends, joined.lines, origin), len(links) + len(midway)


def _gaps(network: Network, snap_m: float) -> pd.DataFrame:
    """For each dead `end` near another `arc`: the nearest such arc, and its nearer `node`."""
    degree = np.bincount(network.ends.ravel())
    own_arc, side = np.nonzero(degree[network.ends] == 1)
    ends, roots = network.ends[own_arc, side], network.ends[own_arc, 1 - side]
    points = np.asarray(shapely.points(network.nodes[ends]))
    loose, arc = shapely.STRtree(network.lines).query(points, "dwithin", distance=snap_m)

    # A short stub is close to the very road that it leaves.
    is_stub = shapely.length(network.lines[own_arc[loose]]) <= 2 * snap_m
    leaves_it = (network.ends[arc] == roots[loose, None]).any(axis=1)
    other = (arc != own_arc[loose]) & ~(is_stub & leaves_it)
    loose, arc = loose[other], arc[other]

    offsets = network.nodes[network.ends[arc]] - network.nodes[ends[loose], None]
    node_gap_m = np.linalg.norm(offsets, axis=2)
    gaps = pd.DataFrame(
        {
            "end": ends[loose],
            "arc": arc,
            "gap_m": shapely.distance(points[loose], network.lines[arc]),
            "node": network.ends[arc, node_gap_m.argmin(axis=1)],
            "node_gap_m": node_gap_m.min(axis=1),
        }
    )
    return gaps.sort_values(["end", "gap_m", "node"]).drop_duplicates("end")


def _through(line: shapely.LineString, xy: Floats) -> shapely.LineString:
    vertices = shapely.get_coordinates(line)
    along_m = np.cumsum(np.linalg.norm(np.diff(vertices, axis=0), axis=1))
    segment = np.searchsorted(along_m[:-1], line.project(shapely.Point(xy)))
    return shapely.LineString(np.insert(vertices, segment + 1, xy, axis=0))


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
