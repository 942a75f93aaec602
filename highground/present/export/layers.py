"""GeoPackage and GeoJSON, through GDAL. A GeoPackage also gets styles.toml's styles for QGIS."""

import sqlite3
import tomllib
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from highground.present.export.contents import BY_FLOOD, NAMES, Column, Table, Value
from highground.present.report.assets import templates

_MARK = "Exported by Highground."
_LAYERS = """
select name, description,
    last_change <= (select last_change from gpkg_contents where table_name = 'layer_styles')
from sqlite_master left join gpkg_contents on name = table_name
where type in ('table', 'view') and name not glob 'gpkg*' and name not glob 'rtree_*'
    and name not glob 'sqlite_*'
"""
_ARROW_TYPES = {"text": "string", "integer": "int32", "number": "float64", "boolean": "bool"}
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


def write_geopackage(tables: Mapping[str, Table], file: Path) -> None:
    """Write every table, with the styles that QGIS applies when it opens them."""
    for table in (*tables.values(), layer_styles(tables)):
        # Version 1.4, GDAL's default, draws a warning from the QGIS of many ministries.
        _write(table, file, driver="GPKG", dataset_options={"VERSION": "1.2"})


def write_geojson(tables: Mapping[str, Table], file: Path) -> None:
    (table,) = tables.values()
    _write(table, file, driver="GeoJSON", RFC7946="YES", AUTODETECT_JSON_STRINGS="NO")


def is_exported_geopackage(file: Path) -> bool:
    """Whether it has only an export's layers, none edited since the styles, which came last."""
    try:
        address = f"{file.absolute().as_uri()}?immutable=1"
        with closing(sqlite3.connect(address, uri=True)) as package:
            layers = package.execute(_LAYERS).fetchall()
    except sqlite3.Error:
        return False
    return bool(layers) and all(
        name in (*NAMES, "layer_styles") and (description or "").endswith(_MARK) and is_unedited
        for name, description, is_unedited in layers
    )


def is_exported_geojson(file: Path) -> bool:
    with file.open("rb") as content:
        return _MARK.encode() in content.read(1024).partition(b'"features"')[0]


def _write(table: Table, file: Path, **options: Any) -> None:
    fields = [
        pa.field(name, _ARROW_TYPES[kind], metadata={"GDAL:OGR:comment": meaning})
        for name, kind, meaning in table.columns
    ]
    values = [[row[at] for row in table.rows] for at in range(len(fields))]
    frame = pa.table(values, schema=pa.schema(fields))
    if table.geometry_type:
        shapes = shapely.to_wkb(shapely.from_wkb(list(table.shapes)))
        frame = frame.append_column("geom", pa.array(shapes, pa.binary()))
        options |= {"geometry_name": "geom", "crs": "EPSG:4326"}
    options["layer_options"] = {"DESCRIPTION": f"{table.purpose} {_MARK}"}
    try:
        pyogrio.write_arrow(frame, file, table.name, geometry_type=table.geometry_type, **options)
    except (DataSourceError, DataLayerError) as error:  # a full disk, for one
        raise OSError(str(error)) from None


def layer_styles(tables: Mapping[str, Table]) -> Table:
    styles = tomllib.loads(Path(__file__).with_name("styles.toml").read_text(encoding="utf-8"))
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
