"""Read a layer's rows from any format, filtered, and with sound geometry in a known CRS."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from highground.arrays import Ints, Shapes
from highground.errors import InputError
from highground.inputs.findings import Findings
from highground.inputs.formats import datasets as formats
from highground.inputs.formats.coordinates import locate, position_columns, without_remarks
from highground.inputs.formats.csv import read_csv
from highground.inputs.formats.osm import OSM_HEADERS, OsmQuery, is_from_osm, read_osm
from highground.inputs.formats.rows import Rows
from highground.inputs.formats.sheets import read_ods, read_sheet
from highground.inputs.formats.vectors import from_wkb, read_parquet, read_vector
from highground.inputs.formats.where import apply_where, mentions
from highground.inputs.formats.words import plain
from highground.inputs.loaded import Bounds
from highground.inputs.projection import crs_name, is_usable, parse_crs
from highground.study.layers import Layer, Source
from highground.wording import counted, listed

_READERS: dict[str, Callable[[formats.Dataset, Source, Findings], Rows]] = {
    **dict.fromkeys(formats.TEXT_SUFFIXES, read_csv),
    **dict.fromkeys(formats.SHEET_SUFFIXES, read_sheet),
    **dict.fromkeys(formats.PARQUET_SUFFIXES, read_parquet),
    ".ods": read_ods,
}
SWAPPED = "Latitude and longitude are swapped: fix them, or swap {key} x and y."


@dataclass(frozen=True)
class Features(Rows):
    """Rows that each have two-dimensional geometry."""

    geometry: Shapes
    crs: CRS

    @property
    def dimensions(self) -> Ints:
        """0 for a point, 1 for a line and 2 for a polygon."""
        return np.asarray(shapely.get_dimensions(self.geometry))

    def with_geometry(self, geometry: Shapes, crs: CRS) -> "Features":
        return replace(self, geometry=geometry, crs=crs)

    def with_values(self, **columns: pd.Series) -> "Features":
        return replace(self, values=pd.DataFrame(columns, index=self.values.index), merged=())


def read_features(
    layer: Layer,
    findings: Findings,
    osm: OsmQuery | None = None,
    box: Bounds | None = None,
    columns: Collection[str] | None = None,
    may_be_empty: bool = False,
    may_lack_geometry: bool = False,
) -> Features:
    """A layer's features. An OpenStreetMap extract is cut to `box`, which is in degrees.

    Given `columns`, as plain words, others that the layer's keys do not name may go unread.
    """
    named = {plain(value) for value in dict(layer).values() if isinstance(value, str)}

    def is_wanted(header: str) -> bool:
        word = plain(header)
        is_usual = word in (columns or ["name"]) or word in OSM_HEADERS
        return is_usual or word in named or mentions(layer.where, header)

    found = formats.datasets(layer, findings.key)
    if found and found[0].suffix in formats.OSM_SUFFIXES:
        rows = read_osm(found[0], layer, findings, osm, is_wanted, box)
    elif layer.tags:
        raise InputError(f"{findings.key} tags is for OpenStreetMap files. Filter with where.")
    else:
        rows = read_rows(layer, findings, is_wanted if columns else lambda _: True)
    if is_from_osm(rows):
        findings.from_osm.add(findings.key)
    is_table = rows.geometry is None
    if is_table:
        rows = without_remarks(rows, position_columns(rows, layer))
    if not len(rows) and not may_be_empty:
        raise InputError(f"{rows.file} gives no rows. Check {rows.key} path and its other keys.")
    # A choice of roads must not open their gates.
    has_gates = bool(osm and osm.point_keys and rows.matching(osm.point_keys)) and not is_table
    is_gate = has_gates and shapely.get_dimensions(np.asarray(rows.geometry)) == 0
    rows = apply_where(rows, may_be_empty, spared=is_gate)
    if is_table:
        rows = locate(rows, layer)
    return _with_sound_geometry(rows, layer, may_lack_geometry)


def read_rows(
    source: Source, findings: Findings, is_wanted: Callable[[str], bool] = lambda _: True
) -> Rows:
    """Every row, as the file has it."""
    if source.table:
        rows = _from_postgis(source.table, source, findings)
    else:
        dataset = formats.datasets(source, findings.key)[0]
        if dataset.is_raster:
            raise InputError(
                f"{dataset.name} is a raster, but {findings.key} needs a vector file or a table."
            )
        read = _READERS.get(dataset.suffix, partial(read_vector, is_wanted=is_wanted))
        rows = read(dataset, source, findings)
    findings.note(f"{rows.file}: {counted(len(rows), 'row')}")
    return rows


def _from_postgis(table: str, source: Source, findings: Findings) -> Rows:
    from highground.inputs.formats.postgis import read_table  # `check` needs no database otherwise

    values, spatial = read_table(table, findings.key)
    chosen = [name for name in spatial if getattr(source, "geometry", None) in (None, name)]
    if len(chosen) > 1:
        fix = f"Name one in {findings.key} geometry."
        raise InputError(f"{table} has the columns {listed(chosen)}. {fix}")
    geometry = crs = None
    if chosen:
        geometry = from_wkb(np.array(values.pop(chosen[0]), dtype=object))
        srids = set(shapely.get_srid(geometry).tolist()) - {-1}
        if len(srids) > 1:
            raise InputError(f"{table} mixes the SRIDs {sorted(srids)}. Transform it to one.")
        if srids - {0} and not getattr(source, "crs", None):
            crs = parse_crs(f"EPSG:{srids.pop()}", findings.key)
        geometry = np.asarray(shapely.set_srid(geometry, 0))
    return Rows.numbered(table, source, findings, pd.DataFrame(values, dtype=object), geometry, crs)


def _with_sound_geometry(rows: Rows, layer: Layer, may_lack_geometry: bool) -> Features:
    crs = parse_crs(layer.crs, rows.key) if layer.crs else rows.crs
    if not is_usable(crs):
        hint = " (its .prj file is missing)" if rows.file.endswith(".shp") else ""
        raise InputError(
            f"{rows.file} has no CRS{hint}. "
            f'Give it, as in {rows.key} crs = "EPSG:4326" for longitude and latitude.'
        )
    rows.findings.note(f"CRS {crs_name(crs)}")
    geometry = np.array(rows.geometry, dtype=object)
    extruded = shapely.has_z(geometry) | shapely.has_m(geometry)
    geometry[extruded] = shapely.force_2d(geometry[extruded])
    features = Features(**vars(rows) | {"geometry": geometry, "crs": crs})
    lacking = ~np.isfinite(shapely.bounds(geometry)).all(axis=1)
    if may_lack_geometry and not lacking.all():
        features = features.leave_out(lacking, "no geometry")
    else:
        fix = f"Draw it, or leave the row out with {rows.key} where."
        features.refuse(lacking, f"there is no geometry. {fix}")
    if crs.is_geographic:
        _refuse_impossible_degrees(features)
    return features


def _refuse_impossible_degrees(features: Features) -> None:
    lon, lat = np.abs(shapely.bounds(features.geometry)).reshape(-1, 2, 2).max(axis=1).T
    impossible = (lon > 360) | (lat > 90)
    if not impossible.any():
        return
    x, y = shapely.get_coordinates(features.geometry[impossible][0])[0]
    key = features.key
    if (lon[impossible] <= 90).all() and (lat[impossible] <= 180).all():
        cause = SWAPPED.format(key=key)
    elif impossible.mean() > 0.5:
        cause = f'They look projected: give their CRS, as in {key} crs = "EPSG:32618".'
    else:
        cause = "A decimal mark may be missing: fix the row."
    features.refuse(impossible, f"({x:.10g}, {y:.10g}) is not a longitude and latitude. {cause}")


def repaired(features: Features) -> Features:
    invalid = (features.dimensions == 2) & ~shapely.is_valid(features.geometry)
    if not invalid.any():
        return features
    features.findings.note(f"{counted(invalid.sum(), 'invalid polygon')} repaired")
    geometry = features.geometry.copy()
    geometry[invalid] = shapely.make_valid(geometry[invalid], method="structure")
    return features.with_geometry(geometry, features.crs)


def single_parts(geometry: Shapes, dimensions: int | None = None) -> tuple[Shapes, Ints]:
    """Single points, lines and polygons, or those of one dimension, and the row of each."""
    row = np.arange(len(geometry))
    while (shapely.get_type_id(geometry) >= shapely.GeometryType.MULTIPOINT).any():
        geometry, parent = shapely.get_parts(geometry, return_index=True)
        row = row[parent]
    keep = ~shapely.is_empty(geometry)
    if dimensions is not None:
        keep &= shapely.get_dimensions(geometry) == dimensions
    return geometry[keep], row[keep]
