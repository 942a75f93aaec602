"""[roads]: lines, made into a network that can be walked."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from highground.arrays import Flags, Floats
from highground.errors import InputError
from highground.inputs.findings import MUCH, Findings
from highground.inputs.formats import datasets, words
from highground.inputs.formats.features import Features, read_features, single_parts
from highground.inputs.formats.osm import OsmQuery
from highground.inputs.layers.roads import bridges, doubtful_bridges, overture, walkable
from highground.inputs.layers.roads.lengths import in_km
from highground.inputs.layers.roads.noding import (
    Network,
    Roads,
    as_tables,
    cut_out,
    join_loose_ends,
    split_at_junctions,
)
from highground.inputs.layers.tags.columns import with_packed_tags
from highground.inputs.layers.tags.table import PACKED_HEADERS
from highground.inputs.region import Region
from highground.study.layers import RoadLayer
from highground.wording import counted

_GATE_KEYS = ("barrier", "access", "foot")
# Every way is read, so that those which people cannot walk are measured as they are left out.
HIGHWAYS = OsmQuery({"highway": ["*"]}, as_lines=True, point_keys=_GATE_KEYS)
CONNECTED_SHARE = 0.9
DRAWING_GAP_M = 10.0  # nothing that stops a walker is as narrow as this
ON_ROAD_M = 0.05  # a gate is a vertex of its road
LONGEST_OVERHANG_M = 30_000.0
_TAGS = (*walkable.HEADERS, *bridges.HEADERS, *doubtful_bridges.HEADERS)


def read_roads(
    layer: RoadLayer, findings: Findings, region: Region | None, reach_m: float
) -> Roads | None:
    """The nodes and arcs within `reach_m` of the region. Without a region, only checks."""
    box = region.degrees(reach_m) if region else None
    columns = {*_TAGS, *PACKED_HEADERS, *overture.HEADERS}
    features = read_features(layer, findings, HIGHWAYS, box, columns, may_lack_geometry=True)
    has_line = np.isin(np.arange(len(features)), single_parts(features.geometry, 1)[1])
    is_line = has_line & (shapely.length(features.geometry) > 0)
    if not is_line.any():
        fix = "Name the roads in [roads] path or layer."
        raise InputError(f"{features.file} holds no lines. {fix}")
    named = {"bridge": layer.bridge, "tunnel": layer.tunnel, "road_class": layer.road_class}
    features = with_packed_tags(features, {*_TAGS, *(words.plain(n) for n in named.values() if n)})
    is_gate = features.dimensions == 0
    is_gate &= bool(features.matching(_GATE_KEYS))
    gates, features = features.only(is_gate), features.only(~is_gate)
    features = features.leave_out(~is_line[~is_gate], "not a line")
    if region is None:
        for key, name in named.items():
            features.find(key, name)
        return None
    is_near = region.is_near(features, reach_m)
    if not is_near.any():
        region.refuse_swapped(features)
        raise region.missed_by(features)
    near = features.leave_out(~is_near, f"over {reach_m / 1000:g} km away", harmless=True)
    roads, is_whole = _walkable_roads(region.place(near), layer, region, reach_m)
    lines, row = single_parts(roads.geometry, dimensions=1)
    if not (shapely.length(lines) > 0.01).any():
        raise region.missed_by(features)

    network = split_at_junctions(lines)
    flags = roads.values.iloc[row].reset_index(drop=True)
    off_ground = (flags["bridge"] | flags["tunnel"]).to_numpy()
    if layer.snap_m:
        network, joins = join_loose_ends(network, layer.snap_m, off_ground[network.origin])
        findings.note(f"{counted(joins, 'dead end')} joined, within {layer.snap_m:g} m")
    nodes, arcs = as_tables(network, flags.reindex(network.origin, fill_value=False))
    _report(network, (arcs["bridge"] | arcs["tunnel"]).to_numpy(), features, is_whole)
    for key in ("bridge", "tunnel"):
        length_m, note = shapely.length(lines[flags[key]]), f"0 km of {key}"
        if len(length_m):
            note = f"{in_km(length_m.sum())} of {key}, in {counted(len(length_m), 'line')}"
            note += f"; the longest is {length_m.max():,.0f} m"
        findings.note(note)
    if layer.road_class == "":
        return nodes, arcs
    return _cut_at_gates((nodes, arcs), gates, region, reach_m)


def _cut_at_gates(roads: Roads, gates: Features, region: Region, reach_m: float) -> Roads:
    gates = gates.only(walkable.stops_walkers(gates))
    if not len(gates):
        return roads
    points = region.place(gates.only(region.is_near(gates, reach_m))).geometry
    gate, arc = shapely.STRtree(roads[1]["geometry"]).query(points, "dwithin", distance=ON_ROAD_M)
    if not len(gate):
        return roads
    places = counted(len(np.unique(gate)), "place")
    gates.findings.note(f"closed in {places}, by a wall or by a gate that is locked or barred")
    # Nobody can step onto a bridge or into a tunnel just behind its gate, so all of it goes.
    gated = roads[1].iloc[arc]
    holes = np.where(gated["bridge"] | gated["tunnel"], gated["geometry"], points[gate])
    return cut_out(roads[1], holes, arc) or roads


def _walkable_roads(
    roads: Features, layer: RoadLayer, region: Region, reach_m: float
) -> tuple[Features, bool]:
    """The walkable roads, with the flags of their arcs as columns, and whether all rows are."""
    is_osm = any(d.suffix in datasets.OSM_SUFFIXES for d in datasets.datasets(layer, roads.key))
    has_column = bool(layer.bridge or roads.matching(words.HEADERS["bridge"]))
    if is_overture := overture.is_overture(roads):
        roads = overture.with_overture_tags(roads)  # before clipping, which would move its ranges
    roads = roads.with_geometry(_cut_short(roads, region, reach_m), roads.crs)
    if not (is_osm or is_overture or has_column):
        fix = "name one with [roads] bridge"
        roads.findings.note(f"no bridge column, so water can close any road; {fix}")
    bridge_tag = bridges.structure_column(roads, "bridge", layer.bridge)
    tunnel_tag = bridges.structure_column(roads, "tunnel", layer.tunnel)
    classes = walkable.road_classes(roads, layer.road_class)

    keep = walkable.walkable(roads, layer, classes, bridge_tag, is_osm)
    tunnel = bridges.tunnels(roads, layer, tunnel_tag, classes, keep)
    bridge = doubtful_bridges.without_doubtful(
        roads,
        bridges.bridges(roads, layer, bridge_tag, classes, keep),
        (bridge_tag, classes),
        layer.longest_bridge_m,
        is_mapped=is_osm or (is_overture and not has_column),
        road_m=float(shapely.length(roads.geometry[keep]).sum()),
    )
    if (both := bridge & tunnel).any():
        roads.findings.decide(
            f"{roads.file}, {roads.naming(both)}: a line is marked as both a bridge and a tunnel. "
            "It counts as a tunnel. Check [roads] bridge and tunnel."
        )
    flags = {
        "bridge": bridge & ~tunnel,
        "tunnel": tunnel,
        "is_raised": bridges.raised(roads, bridge_tag, classes),
        "closes_in_flood": walkable.CLOSED_IN_FLOODS.holds(roads),
    }
    if closing_m := shapely.length(roads.geometry[flags["closes_in_flood"] & keep]).sum():
        roads.findings.note(f"{in_km(closing_m)} is marked as closed in floods")
    flagged = replace(roads, values=pd.DataFrame(flags, roads.index))
    return flagged.only(keep), bool(keep.all())


def _cut_short(roads: Features, region: Region, reach_m: float) -> NDArray[np.object_]:
    """One mistyped vertex must not stretch the grid across the world."""
    limit = region.around(reach_m + LONGEST_OVERHANG_M)
    bounds = shapely.bounds(roads.geometry)
    beyond = ((bounds[:, :2] < limit[:2]) | (bounds[:, 2:] > limit[2:])).any(axis=1)
    lines = roads.geometry.copy()
    if beyond.any():
        lines[beyond] = shapely.clip_by_rect(lines[beyond], *limit)
        roads.findings.note(f"clipped, far from the region: {roads.naming(beyond)}")
    return lines


def _km_by_piece(network: Network) -> Floats:
    return np.asarray(np.bincount(network.pieces(), shapely.length(network.lines)) / 1000)


def _report(network: Network, off_ground: Flags, features: Features, is_whole: bool) -> None:
    km = _km_by_piece(network)
    share = km.max() / km.sum()
    findings = features.findings
    findings.note(
        f"{in_km(1000 * km.sum())} of road: {counted(len(network.nodes), 'node')} and "
        f"{counted(len(network.lines), 'arc')}"
    )
    rest = f"the rest is in {counted(len(km) - 1, 'separate piece')}"
    connected = f"{share:.1%} of the length is connected"
    findings.note(f"{connected}; {rest}" if len(km) > 1 else "all of it is connected")
    if share >= CONNECTED_SHARE:
        return
    cause = f"{features.file}: only {connected}; {rest}."
    joined_km = _km_by_piece(join_loose_ends(network, DRAWING_GAP_M, off_ground)[0])
    if (joined := joined_km.max() / joined_km.sum()) > share + 2 * MUCH:
        findings.doubt(
            "road-gaps",
            f"{cause} Closing gaps of up to {DRAWING_GAP_M:g} m would connect {joined:.1%}.",
            ("If the lines only end before their junctions", f"snap_m = {DRAWING_GAP_M:g}"),
        )
    else:
        left_out = "" if is_whole else " Lines that people cannot walk were left out."
        findings.warn(f"{cause} Lines that cross are joined only at a shared vertex.{left_out}")
