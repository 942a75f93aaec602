"""The dashboard's queries, as Superset makes them from the charts' settings."""

import statistics
import time
from collections.abc import Iterator

import psycopg

from benchmarks.row import Row
from benchmarks.workbench import REPEATS, Workbench
from highground.present.dashboard.bundle import CHARTS, FILTERED_BY, METRICS, Chart

_LISTS_OF_COLUMNS = ("all_columns", "groupbyRows", "groupbyColumns", "tooltip_contents")


def dashboard_queries() -> dict[str, str]:
    """The SQL of each filter and chart, by its title. It takes the values `study` and `flood`."""
    return {
        "Study filter": f"select study from {FILTERED_BY} group by study order by study",
        "Flood filter": f"select flood from {FILTERED_BY} where study = %(study)s group by flood "
        f"order by {METRICS[FILTERED_BY]['Design flood first']}",
        **{chart.title: _query(chart) for chart in CHARTS},
    }


def queries(bench: Workbench, study: str, label: str) -> Iterator[Row]:
    """In a session with the server's own settings, as a BI tool has, until all rows are read."""
    with psycopg.connect(bench.cluster.url, autocommit=True, prepare_threshold=None) as session:
        session.execute("set jit = on; set work_mem = '4MB'")  # PostgreSQL's defaults

        def seconds(query: str) -> float:
            started = time.perf_counter()
            if not session.execute(query.encode(), {"study": study, "flood": "flood"}).fetchall():
                raise AssertionError(f"no rows for {query}")
            return time.perf_counter() - started

        for title, query in dashboard_queries().items():
            median = statistics.median(seconds(query) for _ in range(REPEATS))
            yield Row(f"Dashboard, {label}: {title}", "one second", median, 1, 1)


def _query(chart: Chart) -> str:
    params, spatial = chart.params, chart.params.get("spatial", {})
    columns = [
        *(name for key in _LISTS_OF_COLUMNS for name in params.get(key, [])),
        *(params[key] for key in ("x_axis", "dimension") if key in params),
        *(spatial[key] for key in ("lonCol", "latCol") if key in spatial),
    ]
    named = [params.get("metric"), params.get("point_radius_fixed", {}).get("value")]
    figures = [METRICS[chart.view][name] for name in [*named, *params.get("metrics", [])] if name]
    return (
        f"select {', '.join(columns + figures)} from {chart.view} where study = %(study)s"
        + (" and flood = %(flood)s" if chart.has_flood else "")
        + (f" group by {', '.join(columns)}" if columns and figures else "")
    )
