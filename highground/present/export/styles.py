"""The styles of styles.toml, in the table that QGIS reads them from."""

import tomllib
from collections.abc import Mapping
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from highground.present.export.contents import BY_FLOOD, Column, Table, Value

_LABELS = {
    "shelters": "if(role = 'existing', null, name)",
    "districts": "district",
    "build_order": "step",
}

_COLUMNS = [
    *(Column(f"f_{name}", "text", "") for name in ("table_catalog", "table_schema", "table_name")),
    *(
        Column(name, "text", "")
        for name in ("f_geometry_column", "styleName", "styleQML", "styleSLD")
    ),
    Column("useAsDefault", "boolean", ""),
    *(Column(name, "text", "") for name in ("description", "owner", "ui", "update_time")),
]


def layer_styles(tables: Mapping[str, Table]) -> Table:
    folder = files("highground.present.export")
    styles = tomllib.loads(folder.joinpath("styles.toml").read_text(encoding="utf-8"))
    source = folder.joinpath("style.qml.j2").read_text(encoding="utf-8")
    template = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    ).from_string(source)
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
