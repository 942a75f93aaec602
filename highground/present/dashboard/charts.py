"""The charts of `charts.yml`, where they stand on the dashboard, and its two filters."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

import yaml

FILTERED_BY = "highground.dashboard_floods"
Node = dict[str, Any]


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


def position(uuid_of: Callable[[str], str]) -> dict[str, Any]:
    rows = {f"ROW-{number}": row for number, row in enumerate(ROWS, 1)}
    nodes = [
        _node("ROOT", "ROOT_ID", [], ["GRID_ID"]),
        _node("GRID", "GRID_ID", ["ROOT_ID"], list(rows)),
    ]
    for name, row in rows.items():
        above, children = ["ROOT_ID", "GRID_ID"], [f"CHART-{chart.key}" for chart in row]
        nodes.append(_node("ROW", name, above, children, background="BACKGROUND_TRANSPARENT"))
        for child, chart in zip(children, row, strict=True):
            size = {"width": chart.width, "height": chart.height}
            ids = {"chartId": _number(chart), "uuid": uuid_of(chart.key)}
            nodes.append(_node("CHART", child, [*above, name], [], **size, **ids))
    return {"DASHBOARD_VERSION_KEY": "v2", **{node["id"]: node for node in nodes}}


def filters(dataset_uuid: str) -> list[Node]:
    """Exactly one study and one flood, since a sum over several would count people again."""
    study = _filter("study", dataset_uuid)
    flood = _filter("flood", dataset_uuid)
    flood["cascadeParentIds"] = [study["id"]]
    flood["scope"]["excluded"] = [_number(each) for each in CHARTS if not each.has_flood]
    flood["sortMetric"] = "Design flood first"
    return [study, flood]


def _filter(column: str, dataset_uuid: str) -> Node:
    return {
        "id": f"NATIVE_FILTER-{column}",
        "type": "NATIVE_FILTER",
        "filterType": "filter_select",
        "name": column.capitalize(),
        "targets": [{"datasetUuid": dataset_uuid, "column": {"name": column}}],
        "scope": {"rootPath": ["ROOT_ID"], "excluded": []},
        "cascadeParentIds": [],
        "requiredFirst": True,
        "defaultDataMask": {"extraFormData": {}, "filterState": {}, "ownState": {}},
        "controlValues": {
            "multiSelect": False,
            "enableEmptyFilter": True,  # Superset's name for "a value is required"
            "defaultToFirstItem": True,
            "sortAscending": True,
            "creatable": False,
        },
    }


def _node(kind: str, name: str, parents: list[str], children: list[str], **meta: object) -> Node:
    return {"type": kind, "id": name, "parents": parents, "children": children, "meta": meta}


def _number(chart: Chart) -> int:
    """The import replaces these with Superset's own ids."""
    return CHARTS.index(chart) + 1
