"""Candidates and existing shelters, with what their files say of each."""

import numpy as np
import pandas as pd

from highground.present.check_map.canvas import Layer, Mark, exact

MOST_SITES = 20_000  # of each kind, inside the boundary and outside it
_KINDS = {
    "candidate": ("Candidate", "#1f2933", 4.0),
    "existing": ("Existing shelter", "#007a5a", 5.2),
}
_OUTSIDE_COLOUR = "#a3103a"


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
