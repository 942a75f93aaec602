"""Permanent water stops walks, so a road ends at the bank unless it passes over or under."""

import numpy as np
import shapely

from highground.arrays import Flags, Ints, Shapes
from highground.errors import InputError
from highground.inputs.findings import Findings
from highground.inputs.formats.features import single_parts
from highground.inputs.layers.roads.lengths import in_km
from highground.inputs.layers.roads.noding import Roads, cut_out
from highground.inputs.patches import Patches
from highground.wording import counted

# Two layers seldom agree on where a bank is. Water this near to a bridge is under the bridge.
APPROACH_M = 25.0
GRAZING_M = 0.1
ALONG_BANK_M = 10.0  # a road this near to one bank, which reaches no other, is on that bank
MOST_IN_WATER = 0.25  # of the length of the roads
MANY_CROSSINGS = 5


def cut_at_water(roads: Roads, water: Patches, passes: Patches, findings: Findings) -> Roads:
    """What is left. `passes` are the dams, culverts and aqueducts, where a road stays dry."""
    _, arcs = roads
    lines = arcs["geometry"].to_numpy()
    is_span = (arcs["bridge"] | arcs["tunnel"]).to_numpy(bool)
    wet, arc = _wet_stretches(lines, np.flatnonzero(~is_span & ~arcs["is_raised"]), water)
    is_cut = ~_near_spans(wet, lines[is_span]) & ~passes.touch(wet)
    is_cut[is_cut] = ~_along_one_bank(wet[is_cut], water)
    wet, arc = wet[is_cut], arc[is_cut]
    if not len(wet):
        return roads

    if (left := cut_out(arcs, wet, arc)) is None:
        raise InputError("Every road is in permanent water. Check [water] and [roads].")
    wet_m, road_m = shapely.length(wet).sum(), shapely.length(lines).sum()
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
    return left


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


def _near_spans(stretches: Shapes, spans: Shapes) -> Flags:
    """Which stretches lie wholly beside one bridge or tunnel."""
    stretch, span = shapely.STRtree(spans).query(stretches, "dwithin", distance=APPROACH_M)
    is_beside = shapely.covers(shapely.buffer(spans[span], APPROACH_M), stretches[stretch])
    return np.isin(np.arange(len(stretches)), stretch[is_beside])


def _along_one_bank(stretches: Shapes, water: Patches) -> Flags:
    """Which stretches only brush the water. Those that meet are judged as one."""
    zones = shapely.get_parts(shapely.union_all(shapely.buffer(stretches, GRAZING_M, quad_segs=1)))
    around = shapely.buffer(zones, ALONG_BANK_M, quad_segs=2)
    land, zone = single_parts(water.cut_from(around), dimensions=2)
    is_bank = shapely.intersects(land, zones[zone])
    is_only = is_bank & (np.bincount(zone[is_bank], minlength=len(zones))[zone] == 1)
    land, zone = land[is_only], zone[is_only]
    is_near = shapely.covers(shapely.buffer(land, ALONG_BANK_M, quad_segs=2), zones[zone])
    return Patches(zones[zone[is_near]]).touch(stretches)
