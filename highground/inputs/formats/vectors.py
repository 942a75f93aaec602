"""Vector files: whatever GDAL reads, and GeoParquet."""

import json
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow
import pyarrow.parquet
import pyogrio
import pyogrio.errors
import pyogrio.raw
import shapely
from numpy.typing import NDArray
from pyproj import CRS

from highground.errors import InputError
from highground.inputs import limits
from highground.inputs.findings import Findings
from highground.inputs.formats.datasets import Dataset, zip_members
from highground.inputs.formats.encodings import detect_encoding, known_encoding
from highground.inputs.formats.offline import offline
from highground.inputs.formats.rows import Rows
from highground.inputs.projection import WGS84
from highground.study.layers import Source
from highground.wording import listed

_GDAL_ERRORS = (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, IndexError)
_CUT_DOWN = "Keep only the region."


def layer_names(dataset: Dataset) -> list[str]:
    """The layers of a file. Tables such as QGIS's styles count only where nothing has geometry."""
    try:
        with warnings.catch_warnings(action="ignore"):
            layers = offline(dataset, pyogrio.list_layers, dataset.gdal_path)
    except _GDAL_ERRORS as error:
        if dataset.suffix == ".shp" and ".shx" in str(error):
            fix = "Keep a shapefile's parts together."
            raise InputError(f"{dataset.name} has no .shx file. {fix}") from None
        if dataset.suffix == ".xls":
            raise InputError(f"{dataset.name} is in Excel's old format. Save it as xlsx.") from None
        unknown = "not recognized" in str(error)
        raise dataset.unreadable("its format is not known" if unknown else error) from None
    return [name for name, shape in layers if shape] or [name for name, _ in layers]


def read_vector(
    dataset: Dataset, source: Source, findings: Findings, is_wanted: Callable[[str], bool]
) -> Rows:
    """One layer of a file. The folders of a KML file are one layer, unless one is named."""
    names = layer_names(dataset)
    several = len(names) > 1 and dataset.suffix not in (".kml", ".kmz")
    if dataset.suffix in (".kml", ".kmz") and _has_network_link(dataset):
        findings.warn(
            f"{dataset.name} has a NetworkLink, which is not followed. If it leads to data that "
            "you need, save that data in the file itself."
        )
    if not names:
        raise dataset.unreadable("it holds no layer")
    try:
        if several and not dataset.layer:
            raise LookupError
        with warnings.catch_warnings(action="ignore"):
            parts = [
                _read_layer(dataset, name, source, findings, is_wanted)
                for name in ([dataset.layer] if dataset.layer else names)
            ]
    except UnicodeError:
        raise InputError(
            f"{dataset.name} holds text that is not in its stated encoding. "
            f"Save it as UTF-8, or name the encoding with {findings.key} encoding."
        ) from None
    except (LookupError, *_GDAL_ERRORS) as error:
        if dataset.layer in names or not (several or dataset.layer):
            raise dataset.unreadable(error) from None
        raise InputError(
            f"{dataset.name} holds the layers {listed(names, 30)}. "
            f"Name one of them with {findings.key} layer."
        ) from None
    frames, shapes, systems = zip(*parts, strict=True)
    geometry = None if shapes[0] is None else from_wkb(np.concatenate(shapes))
    if dataset.suffix in (".geojson", ".json"):
        _refuse_skipped_features(dataset, len(frames[0]))
    crs = CRS(systems[0]) if systems[0] else None
    return Rows.numbered(dataset.name, source, findings, pd.concat(frames), geometry, crs)


def _read_layer(
    dataset: Dataset,
    name: str,
    source: Source,
    findings: Findings,
    is_wanted: Callable[[str], bool],
) -> tuple[pd.DataFrame, Any, str | None]:
    options: dict[str, Any] = {"layer": name}
    if source.encoding:
        options["encoding"] = known_encoding(source.encoding, findings.key).removesuffix("-sig")
    elif dataset.suffix == ".shp" and (table := _table_without_encoding(dataset)):
        options["encoding"] = detect_encoding(table, dataset.name, findings)
    columns = None
    # Asking about a text format would parse it twice.
    if dataset.suffix in (".shp", ".gpkg", ".fgb", ".gdb"):
        about = offline(dataset, pyogrio.read_info, dataset.gdal_path, **options)
        limits.ROWS.enforce(about["features"], f"{dataset.name} holds", _CUT_DOWN)
        columns = [field for field in about["fields"] if is_wanted(field)]
    options |= {"columns": columns, "return_fids": True, "datetime_as_string": True}
    meta, fids, wkb, fields = offline(dataset, pyogrio.raw.read, dataset.gdal_path, **options)
    limits.ROWS.enforce(len(fids), f"{dataset.name} holds", _CUT_DOWN)
    values = dict(zip(meta["fields"], fields, strict=True))
    if dataset.suffix == ".gpkg" and about["fid_column"]:  # GDAL hides a primary key
        values.setdefault(about["fid_column"], fids)
    return pd.DataFrame(values, index=range(len(fids))), wkb, meta["crs"]


def _table_without_encoding(shapefile: Dataset) -> bytes:
    """The rows of its .dbf, if neither a .cpg nor the table's own header names an encoding."""
    stem, unpacked = Path(shapefile.inner_name).stem, Dataset(shapefile.on_disk, shapefile.member)
    cpg, dbf = (
        unpacked.beside(stem + suffix) or unpacked.beside(stem + suffix.upper()) or b""
        for suffix in (".cpg", ".dbf")
    )
    # Byte 29 names a code page, and 0x57 is "this computer's". Bytes 8 and 9 give the first row.
    is_named = cpg.strip() or dbf[29:30] not in (b"\x00", b"\x57")
    return b"" if is_named else dbf[int.from_bytes(dbf[8:10], "little") :]


def _has_network_link(kml: Dataset) -> bool:
    """GDAL passes over one in silence."""
    parts = [kml]
    if kml.suffix == ".kmz":
        members = zip_members(kml.on_disk)
        parts = [Dataset(kml.on_disk, name) for name in members if name.lower().endswith(".kml")]
    for part in parts:
        with part.open() as content:
            if any(b"NetworkLink>" in line for line in content):
                return True
    return False


def _refuse_skipped_features(dataset: Dataset, read: int) -> None:
    """GDAL passes in silence over a GeoJSON feature whose type is misspelt."""
    with dataset.open() as content:
        chunks = iter(lambda: content.read(1 << 22), b"")
        if sum(chunk.count(b'"geometry"') for chunk in chunks) <= read:
            return
        content.seek(0)
        try:
            kinds = [feature.get("type") for feature in json.load(content)["features"]]
        except (ValueError, LookupError, TypeError, AttributeError):
            return  # another kind of JSON that GDAL knows
    if len(kinds) > read:
        row = next((row for row, kind in enumerate(kinds, 1) if kind != "Feature"), read + 1)
        raise InputError(f'{dataset.name}, row {row}: its type is not "Feature". Fix it.')


def from_wkb(wkb: NDArray[np.object_]) -> NDArray[np.object_]:
    """Geometry, with open rings closed. What cannot be fixed is None."""
    return np.asarray(shapely.from_wkb(wkb, on_invalid="fix"))


def read_parquet(dataset: Dataset, source: Source, findings: Findings) -> Rows:
    with dataset.open() as content:
        try:
            file = pyarrow.parquet.ParquetFile(content)
            limits.ROWS.enforce(file.metadata.num_rows, f"{dataset.name} holds", _CUT_DOWN)
            table = file.read()
        except pyarrow.ArrowException as error:
            raise dataset.unreadable(error) from None
    geometry = crs = None
    if about := (table.schema.metadata or {}).get(b"geo"):
        try:
            geo = json.loads(about)
            name = geo["primary_column"]
            column = geo["columns"][name]
            encoding, stated = column["encoding"], column.get("crs", WGS84)
            crs = CRS(stated) if stated else None
        except (ValueError, LookupError, TypeError, RuntimeError):
            raise dataset.unreadable("its GeoParquet metadata is damaged") from None
        if encoding != "WKB":
            raise InputError(f"{dataset.name} has {encoding} geometry. Save it with WKB geometry.")
        geometry = from_wkb(table[name].to_numpy())
        table = table.drop_columns([name])
    values = table.to_pandas(ignore_metadata=True, integer_object_nulls=True)
    return Rows.numbered(dataset.name, source, findings, values, geometry, crs)
