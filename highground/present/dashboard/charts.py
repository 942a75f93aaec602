"""Read `charts.yml`."""

from dataclasses import dataclass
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


_FILE = yaml.safe_load(files(__package__).joinpath("charts.yml").read_bytes())
ROWS = [[Chart(**chart) for chart in row] for row in _FILE["rows"]]
CHARTS = [chart for row in ROWS for chart in row]
METRICS: dict[str, dict[str, str]] = _FILE["metrics"]  # by view: the SQL of each, by its label
LABELS: dict[str, str] = _FILE["labels"]  # the headings of columns
COLOURS: dict[str, str] = _FILE["colours"]  # of series, by their labels
