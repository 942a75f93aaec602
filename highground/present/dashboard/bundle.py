"""Write the zip file that Superset imports: a database, its datasets, charts and a dashboard."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Any
from uuid import NAMESPACE_URL, uuid5
from zipfile import ZIP_DEFLATED, ZipFile

import yaml
from sqlalchemy import URL, Connection

from highground.atomic import replacing
from highground.database.queries import execute

FILTERED_BY = "highground.dashboard_floods"
Node = dict[str, Any]
Document = dict[str, Any]
# Superset's own mask. It makes the import ask for the password.
_NO_PASSWORD = "XXXXXXXXXX"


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


def write_bundle(connection: Connection, url: URL, file: Path) -> None:
    """`url` is how Superset reaches the database of `connection`."""
    with replacing(file) as draft, ZipFile(draft, "w", ZIP_DEFLATED) as bundle:
        for name, document in _Bundle(connection, url).documents():
            content = yaml.safe_dump({"version": "1.0.0", **document}, sort_keys=False)
            bundle.writestr(f"highground/{name}.yaml", content)


class _Bundle:
    def __init__(self, connection: Connection, url: URL) -> None:
        self._connection = connection
        self._url = url.set(password=_NO_PASSWORD).render_as_string(hide_password=False)
        self._place = f"{url.database} at {url.host}:{url.port}, as {url.username}"

    def documents(self) -> Iterator[tuple[str, Document]]:
        yield "metadata", {"type": "Dashboard"}
        yield "databases/highground", self._database()
        for view in sorted({FILTERED_BY, *(chart.view for chart in CHARTS)}):
            yield f"datasets/highground/{view.partition('.')[2]}", self._dataset(view)
        for chart in CHARTS:
            yield f"charts/{chart.key}", self._chart(chart)
        yield "dashboards/highground", self._dashboard()

    def _uuid(self, name: str) -> str:
        """The same for each file of one database, so that a second import adds no copies."""
        return str(uuid5(NAMESPACE_URL, f"highground:{self._place}:{name}"))

    def _database(self) -> Document:
        return {
            "uuid": self._uuid("database"),
            "database_name": f"Highground ({self._place})",
            "sqlalchemy_uri": self._url,
            "cache_timeout": -1,  # no cache, so that every chart shows the same refresh
            "expose_in_sqllab": True,
            "allow_dml": False,
            "extra": {},
        }

    def _dataset(self, view: str) -> Document:
        schema, _, name = view.partition(".")
        catalog = partial(execute, self._connection, relation=view)
        return {
            "uuid": self._uuid(view),
            "database_uuid": self._uuid("database"),
            "schema": schema,
            "table_name": name,
            "description": catalog("admin/catalog/purpose").scalar(),
            "columns": [
                {
                    "column_name": column.name,
                    "verbose_name": LABELS.get(column.name),
                    "type": column.type.upper(),
                    "is_dttm": column.type.startswith("timestamp"),
                    "description": column.meaning,
                }
                for column in catalog("admin/catalog/columns_of")
            ],
            "metrics": [
                {"metric_name": label, "expression": expression}
                for label, expression in METRICS.get(view, {}).items()
            ],
        }

    def _chart(self, chart: Chart) -> Document:
        return {
            "uuid": self._uuid(chart.key),
            "dataset_uuid": self._uuid(chart.view),
            "slice_name": chart.title,
            "description": chart.description,
            "viz_type": chart.params["viz_type"],
            "params": chart.params,
        }

    def _dashboard(self) -> Document:
        return {
            "uuid": self._uuid("dashboard"),
            "dashboard_title": "Highground: flood shelters",
            "published": True,
            "position": position(self._uuid),
            "metadata": {
                "native_filter_configuration": filters(self._uuid(FILTERED_BY)),
                "filter_bar_orientation": "HORIZONTAL",
                "label_colors": COLOURS,
                # A click on one chart would otherwise change the totals of some of the others.
                "cross_filters_enabled": False,
            },
        }
