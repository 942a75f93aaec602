"""Write the zip file that Superset imports: a database, its datasets, charts and a dashboard."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any
from uuid import NAMESPACE_URL, uuid5
from zipfile import ZIP_DEFLATED, ZipFile

import yaml
from sqlalchemy import URL, Connection

from highground.atomic import replacing
from highground.database.queries import execute
from highground.present.dashboard import charts
from highground.present.dashboard.charts import Chart, filters, position

Document = dict[str, Any]
# Superset's own mask. It makes the import ask for the password.
_NO_PASSWORD = "XXXXXXXXXX"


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
        for view in sorted({charts.FILTERED_BY, *(chart.view for chart in charts.CHARTS)}):
            yield f"datasets/highground/{view.partition('.')[2]}", self._dataset(view)
        for chart in charts.CHARTS:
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
                    "verbose_name": charts.LABELS.get(column.name),
                    "type": column.type.upper(),
                    "is_dttm": column.type.startswith("timestamp"),
                    "description": column.meaning,
                }
                for column in catalog("admin/catalog/columns_of")
            ],
            "metrics": [
                {"metric_name": label, "expression": expression}
                for label, expression in charts.METRICS.get(view, {}).items()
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
                "native_filter_configuration": filters(self._uuid(charts.FILTERED_BY)),
                "filter_bar_orientation": "HORIZONTAL",
                "label_colors": charts.COLOURS,
                # A click on one chart would otherwise change the totals of some of the others.
                "cross_filters_enabled": False,
            },
        }
