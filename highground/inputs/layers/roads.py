"""[roads]: lines, made into a network that can be walked."""

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from highground.errors import InputError
from highground.inputs.findings import Findings
from highground.inputs.formats import words
from highground.inputs.formats.features import Features, read_features, single_parts
from highground.inputs.formats.osm import OsmQuery
from highground.inputs.formats.rows import as_text
from highground.inputs.layers.noding import Network, join_loose_ends, split_at_junctions
from highground.inputs.layers.walkable import is_walkable
from highground.inputs.region import Region
from highground.study.layers import RoadLayer
from highground.wording import counted

WALKABLE_WAYS = OsmQuery(
    {"highway": ["*"]}, as_lines=True, accepts=is_walkable, noun="walkable way"
)
CONNECTED_SHARE = 0.9
LONGEST_OVERHANG_M = 30_000.0
# Ground level, though OpenStreetMap files them under tunnel or bridge.
_ON_THE_GROUND = ("building_passage", "covered", "low_water_crossing")


def read_roads(
    layer: RoadLayer, findings: Findings, region: Region | None, reach_m: float
) -> tuple[pd.DataFrame, pd.DataFrame] | None:
    """The nodes and arcs within `reach_m` of the region. Without a region, only checks."""
    features = read_features(
        layer,
        findings,
        WALKABLE_WAYS,
        region.degrees(reach_m) if region else None,
        columns=[*words.HEADERS["bridge"], *words.HEADERS["tunnel"]],
        may_lack_geometry=True,
    )
    has_line = np.isin(np.arange(len(features)), single_parts(features.geometry, 1)[1])
    is_line = has_line & (shapely.length(features.geometry) > 0)
    if not is_line.any():
        raise InputError(
            f"{features.file} holds no lines. Name the roads in [roads] path or layer."
        )
    features = features.leave_out(~is_line, "not a line").with_values(
        bridge=_flags(features, "bridge", layer.bridge),
        tunnel=_flags(features, "tunnel", layer.tunnel),
    )
    if region is None:
        return None
    is_near = region.is_near(features, reach_m)
    if not is_near.any():
        region.refuse_swapped(features)
        raise region.missed_by(features)
    near = features.leave_out(~is_near, f"over {reach_m / 1000:g} km away", harmless=True)
    lines, row = single_parts(_cut_short(region.place(near), region, reach_m), dimensions=1)
    if not (shapely.length(lines) > 0.01).any():
        raise region.missed_by(features)

    network = split_at_junctions(lines)
    flags = near.values.to_numpy(bool)[row]
    if layer.snap_m:
        off_ground = (flags[:, 0] | flags[:, 1])[network.origin]
        network, joins = join_loose_ends(network, layer.snap_m, off_ground)
        findings.note(f"{counted(joins, 'dead end')} joined, within {layer.snap_m:g} m")
    bridge, tunnel = (flags[network.origin] & (network.origin >= 0)[:, None]).T
    _report(network, features)
    x, y = network.nodes.T
    source, target = network.ends.T + 1
    arcs = {"source": source, "target": target, "bridge": bridge, "tunnel": tunnel}
    return (
        pd.DataFrame({"node_id": np.arange(1, len(x) + 1), "x": x, "y": y}),
        pd.DataFrame({**arcs, "geometry": network.lines}),
    )


def _flags(features: Features, key: str, name: str | None) -> "pd.Series[bool]":
    column = features.find(key, name)
    if column is None:
        return pd.Series(False, features.values.index)
    text = as_text(column).fillna("")
    unset = ("", *words.NO, *words.UNKNOWN, *_ON_THE_GROUND)
    return ~text.isin([value for value in text.unique() if words.plain(value) in unset])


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


def _report(network: Network, features: Features) -> None:
    km = np.bincount(network.pieces(), shapely.length(network.lines)) / 1000
    share = km.max() / km.sum()
    findings = features.findings
    findings.note(
        f"{km.sum():,.0f} km of road: {counted(len(network.nodes), 'node')} and "
        f"{counted(len(network.lines), 'arc')}"
    )
    rest = f"the rest is in {counted(len(km) - 1, 'separate piece')}"
    connected = f"{share:.1%} of the length is connected"
    findings.note(f"{connected}; {rest}" if len(km) > 1 else "all of it is connected")
    if share < CONNECTED_SHARE:
        findings.warn(
            f"{features.file}: only {connected}; {rest}. If lines end before their "
            "junctions, raise [roads] snap_m. Lines that cross are joined only at a shared vertex."
        )
