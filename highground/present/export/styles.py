"""The styles of styles.toml, in the table that QGIS reads them from."""

import tomllib
from collections.abc import Mapping
from pathlib import Path

from highground.present.export.contents import BY_FLOOD, Column, Table, Value
from highground.present.report.assets import templates

_LABELS = {
    "shelters": "if(role = 'existing', null, name)",
    "districts": "district",
    "build_order": "step",
}

_NAMES = (
    *("f_table_catalog", "f_table_schema", "f_table_name", "f_geometry_column", "styleName"),
    *("styleQML", "styleSLD", "useAsDefault", "description", "owner", "ui", "update_time"),
)
_COLUMNS = [Column(name, "boolean" if name == "useAsDefault" else "text", "") for name in _NAMES]


def layer_styles(tables: Mapping[str, Table]) -> Table:
    styles = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    template = templates(__package__, ".").get_template("style.qml.j2")
    floods = [row["flood"] for row in tables["floods"].records()] if "floods" in tables else []

    rows: list[tuple[Value, ...]] = []
    for name, table in tables.items():
        topic = name.removesuffix(BY_FLOOD)
        for at, (title, rules) in enumerate(styles.get(topic, {}).items()):
            qml = template.render(
                geometry_type=table.geometry_type,
                rules=rules,
                floods={flood: _is_flood(flood) for flood in floods if name != topic},
                label=_LABELS.get(name),
            )
            rows.append(("", "", name, "geom", title, qml, "", at == 0, title, "", None, None))
    return Table("layer_styles", "Styles for QGIS.", _COLUMNS, rows)


def _is_flood(name: str) -> str:
    """A QGIS expression, in which the user's name for the flood stays text."""
    escaped = name.replace("\\", "\\\\").replace("'", "''")
    return f"flood = '{escaped}'"
