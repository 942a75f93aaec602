"""Roads, districts and sites, packed as the report packs them."""

from typing import Any

import numpy as np
import pandas as pd
import shapely

from highground.arrays import Flags, Floats, Shapes
from highground.inputs.formats.features import single_parts
from highground.inputs.layers.roads.noding import Network
from highground.present.check_map.canvas import Layer, Mark, exact
from highground.present.report.assets import as_text
from highground.present.report.map_data import MOST_ROAD_SECTIONS
from highground.wording import counted

_MULTI_LINE = b"\x05\x00"  # Tiny WKB's header: in whole units, with no extras
MOST_SITES = 20_000  # of each kind, inside the boundary and outside it
_KINDS = {
    "candidate": ("Candidate", "#1f2933", 4.0),
    "existing": ("Existing shelter", "#007a5a", 5.2),
}
_OUTSIDE_COLOUR = "#a3103a"


def road_layers(nodes: pd.DataFrame, arcs: pd.DataFrame, tolerance_m: float) -> list[Layer]:
    """The connected network, the pieces apart from it, and bridges and tunnels."""
    lines = arcs["geometry"].to_numpy()
    length_m = shapely.length(lines)
    ends = arcs[["source", "target"]].to_numpy() - 1
    piece = Network(nodes[["x", "y"]].to_numpy(), ends, lines, np.arange(len(arcs))).pieces()
    is_apart = piece != np.bincount(piece, length_m).argmax()
    is_bridge, is_tunnel = arcs[["bridge", "tunnel"]].to_numpy(bool).T
    is_drawn = _thinned(length_m, is_bridge | is_tunnel, is_apart)

    def marks(*kinds: tuple[Flags, Mark]) -> list[Mark]:
        drawn = []
        for which, style in (kind for kind in kinds if kind[0].any()):
            metres = length_m[which].sum()
            note = f"{metres / 1000:,.1f} km" if metres >= 1000 else f"{metres:.0f} m"
            lines_drawn = packed(shapely.simplify(lines[which & is_drawn], tolerance_m))
            drawn.append({**style, "note": note, "lines": lines_drawn})
        return drawn

    apart = f"Not connected to it: {counted(len(np.unique(piece)) - 1, 'piece')}"
    roads = marks(
        (~is_apart, {"label": "Largest connected network", "colour": "#6f675c", "weight": 0.7}),
        (is_apart, {"label": apart, "colour": "#d6189b", "weight": 1.5}),
    )
    spans = marks(
        (is_bridge, {"label": "Bridge", "colour": "#6d28d9", "weight": 3.5, "casing": True}),
        (is_tunnel, {"label": "Tunnel", "colour": "#00a0a8", "weight": 3.5, "casing": True}),
    )
    notes = []
    if not is_drawn.all():
        notes.append(
            f"Of {len(arcs):,} road sections, only {is_drawn.sum():,} are drawn: bridges, tunnels, "
            "separate pieces and the longest. The legend counts them all."
        )
    layers = [Layer("roads", "Roads", roads, notes=notes), Layer("spans", "Roads", spans)]
    return [layer for layer in layers if layer.marks]


def _thinned(length_m: Floats, is_span: Flags, is_apart: Flags) -> Flags:
    """Which sections to draw. Separate pieces are often short, so they get a share of their own."""
    longest = np.argsort(-length_m, kind="stable")
    comes_first = is_span.copy()
    comes_first[longest[is_apart[longest]][: MOST_ROAD_SECTIONS // 3]] = True
    drawn = np.lexsort((-length_m, ~comes_first, ~is_span))[:MOST_ROAD_SECTIONS]
    return np.isin(np.arange(len(length_m)), drawn)


def outlines(areas: Shapes, tolerance_m: float) -> str | None:
    polygons = single_parts(shapely.simplify(areas, tolerance_m), dimensions=2)[0]
    return packed(shapely.get_rings(polygons))


def district_names(districts: pd.DataFrame) -> list[dict[str, Any]]:
    return [
        {"name": name, "x": round(at.x), "y": round(at.y), "width_m": round(box[2] - box[0])}
        for name, area in zip(districts["district"], districts["geometry"], strict=True)
        if name and not area.is_empty
        for at, box in [(area.point_on_surface(), area.bounds)]
    ]


def packed(lines: Shapes) -> str | None:
    """Lines in whole metres, as the Tiny WKB that the report's scripts/unpack.js reads."""
    xy = np.rint(shapely.get_coordinates(lines)).astype(np.int64)
    steps = np.diff(xy, axis=0, prepend=0).ravel()
    counts = shapely.get_num_coordinates(lines).astype(np.int64)
    numbers = np.insert((steps << 1) ^ (steps >> 63), 2 * (np.cumsum(counts) - counts), counts)
    # Seven bits a byte, lowest first. The eighth says that another byte follows.
    rest = np.r_[len(lines), numbers][:, None] >> np.arange(0, 35, 7)
    is_used = (rest > 0) | (np.arange(5) == 0)
    return as_text(_MULTI_LINE + (rest & 127 | (rest > 127) << 7)[is_used].astype("u1").tobytes())


def site_layers(sites: pd.DataFrame, currency: str | None) -> list[Layer]:
    """A layer for each kind. Sites outside the boundary have a mark of their own."""
    layers = []
    for kind, (label, colour, radius) in _KINDS.items():
        own = sites[sites["kind"] == kind]
        is_inside = own["is_inside"].astype(bool)
        outside = {"colour": "#ffffff", "rim": _OUTSIDE_COLOUR}
        marks: list[Mark] = []
        notes = []
        for rows, style in (
            (own[is_inside], {"label": label, "colour": colour}),
            (own[~is_inside], {"label": f"{label} outside the boundary", **outside}),
        ):
            drawn = rows.iloc[np.linspace(0, len(rows) - 1, min(len(rows), MOST_SITES), dtype=int)]
            if len(drawn) < len(rows):
                notes.append(f"{style['label']}: only {len(drawn):,} of {len(rows):,} are drawn.")
            if len(rows):
                count = {"radius": radius, "note": f"{len(rows):,}", "is_site": True}
                marks.append({**style, **count, **_as_read(drawn, kind, currency)})
        if marks:
            layers.append(Layer(kind, "Sites", marks, notes=notes))
    return layers


def _as_read(sites: pd.DataFrame, kind: str, currency: str | None) -> Mark:
    def numbers(column: str, unit: str) -> list[str | None]:
        return [None if pd.isna(n) else f"{exact(n)} {unit}".strip() for n in sites[column]]

    def texts(column: str) -> list[str | None]:
        return [None if pd.isna(text) else str(text) for text in sites[column]]

    fields = {
        "Id": texts("site_id"),
        "Name": texts("name"),
        "Area": numbers("area_m2", "m²"),
        "Capacity": numbers("capacity", ""),
    }
    if kind == "candidate":
        fields["Cost"] = numbers("cost", currency or "")
    else:
        fields["Age"] = texts("age")
    rows = zip(sites["geometry"], *fields.values(), strict=True)
    dots = [[round(point.x), round(point.y), *values] for point, *values in rows]
    return {"fields": list(fields), "dots": dots}
