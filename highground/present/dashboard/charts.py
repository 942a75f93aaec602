"""Read `charts.yml`."""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

import yaml

FILTERED_BY = "highground.dashboard_floods"


@dataclass(frozen=True)
class Chart:
    """One chart. `params` are Superset's own."""

    key: str
    title: str
    description: str
    view: str
    width: int  # of 12 columns
    height: int  # in steps of 8 pixels
    params: dict[str, Any]
    has_flood: bool = True  # or else it is about a whole study


def rows() -> list[list[Chart]]:
    return [[Chart(**chart) for chart in row] for row in _definition()["rows"]]


def charts() -> list[Chart]:
    return [chart for row in rows() for chart in row]


def metrics(view: str) -> dict[str, str]:
    """The SQL of each figure that the charts of a view take, by its label."""
    found: dict[str, str] = _definition()["metrics"].get(view, {})
    return found


def labels() -> dict[str, str]:
    """The headings of columns, by their names."""
    return dict(_definition()["labels"])


def colours() -> dict[str, str]:
    """The colours of series, by their labels."""
    return dict(_definition()["colours"])


@cache
def _definition() -> Any:
    return yaml.safe_load(files(__package__).joinpath("charts.yml").read_bytes())
