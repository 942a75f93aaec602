import pandas as pd
from numpy.typing import ArrayLike

from highground.wording import listed


def in_km(length_m: float) -> str:
    """Such as "1,200 km", "5.5 km" or "0.04 km"."""
    km = length_m / 1000
    decimals = 0 if km >= 100 else 1 if km >= 0.1 else 2 if km >= 0.01 else 3
    return f"{km:,.{decimals}f} km"


def km_by_kind(kinds: ArrayLike, length_m: ArrayLike) -> str:
    """Such as "motorway (12.0 km) and proposed (0.3 km)", the longest first."""
    frame = pd.DataFrame({"kind": kinds, "length_m": length_m})
    totals = frame.groupby("kind")["length_m"].sum().sort_values(ascending=False, kind="stable")
    return listed((f"{kind} ({in_km(total)})" for kind, total in totals.items()), 12)
