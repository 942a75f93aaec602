"""What the page's script draws. Each mark is also its own line of the legend."""

from dataclasses import dataclass, field
from typing import Any

# `label`, `colour` and perhaps `note`. A line has `weight` and `lines`, and a dot has `radius` and
# `dots`. A mark with neither is a class of its layer's picture.
Mark = dict[str, Any]


@dataclass(frozen=True)
class Layer:
    """Layers with one `switch` are shown together. Those with one `title` share a legend."""

    switch: str
    title: str
    marks: list[Mark]
    picture: dict[str, Any] | None = None  # url and bounds
    flood: int | None = None  # shown only with this flood map
    notes: list[str] = field(default_factory=list)  # how the drawing differs from the data


def exact(number: float) -> str:
    """A number from a file, with all its digits."""
    return f"{number:,.12g}"


def rounded(number: float) -> str:
    """Whole from 100 up, and to three digits below, so that a little is never written as 0."""
    return f"{number:,.0f}" if abs(number) >= 100 else f"{number:.3g}"
