"""Where a table's rows are: two columns of coordinates, or one of WKT or geopoints.

KoboToolbox and ODK write a geopoint as "latitude longitude altitude accuracy".
"""

import re
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from highground.arrays import Flags, Shapes
from highground.errors import InputError
from highground.inputs.formats.numbers import (
    AREA_M2,
    METRES,
    PEOPLE,
    CellError,
    Quantity,
    read_numbers,
)
from highground.inputs.formats.rows import Rows, as_text, with_none
from highground.inputs.formats.words import DEGREE_HEADERS, GRID_HEADERS, UNKNOWN, plain
from highground.inputs.projection import WGS84, parse_crs
from highground.study.layers import Layer

_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([NSEWOL]?)\s*([-−+]?)\s*{_PART}(?:(?:\s*(?:[°º˚:]|d|deg)\s*|\s+)"
    rf"(?:{_PART}(?:(?:\s*['′’´:m]\s*|\s+)(?:{_PART}\s*(?:[\"″”]|['′’´]{{2}}|s(?=\s*[NSEWOL]))?)?)?)?)?"
    r"\s*([NSEWOLnsewol]?)"
)
_SIGNS_OF_AN_ANGLE = r"[°º˚:]|\d[dm]\s*\d|^-?\d+ \d\d?[ .,]\d|^[NSEWOL] ?\d|\d ?[NSEWOL]$"
_UNITS = ("", "m", "deg", "degrees", "dd", "year", *AREA_M2.units, *PEOPLE.units)
_HEMISPHERES = ("EWOL", "NS")  # O is ouest or oeste, and L is leste
_NUMBER = r"[-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?"
_DEGREES = r"[-+]?\d{1,3}(?:[.,]\d+)?"
# A comma with no space after it separates two numbers only if they have decimal points.
_GAP = r"(?:[,;]?\s+|;|(?<=\d),(?=[-+]|\d+\.))"
_GEOPOINT = rf"^\(?({_DEGREES}){_GAP}({_DEGREES})(?:{_GAP}{_NUMBER}){{0,2}}\)?$"


def position_columns(rows: Rows, layer: Layer) -> list[pd.Series]:
    if layer.geometry:
        return [rows.column(layer.geometry, "geometry")]
    # A table may hold degrees and grid coordinates both; its crs says which are meant.
    pairs = [DEGREE_HEADERS, GRID_HEADERS]
    if layer.crs and not parse_crs(layer.crs, rows.key).is_geographic:
        pairs.reverse()
    elif not (layer.x or layer.y) and (wkt := _wkt_column(rows)) is not None:
        return [wkt]
    for x_words, y_words in pairs:
        x = layer.x or next(iter(rows.matching(x_words)), None)
        y = layer.y or next(iter(rows.matching(y_words)), None)
        if x and y:
            return [rows.column(x, "x"), rows.column(y, "y")]
    if (wkt := _wkt_column(rows)) is not None:
        return [wkt]
    if (geopoints := geopoint_column(rows)) is not None:
        return [geopoints]
    cells = rows.values.head(20).astype("string")
    has_links = any(column.str.startswith("http", na=False).any() for _, column in cells.items())
    raise InputError(
        f"{rows.file} has no coordinates{', only web links' if has_links else ''}. Add columns "
        f"lon and lat, or name them with {rows.key} x and y, or name a column of WKT or of "
        f'"latitude longitude" with geometry. {rows.choices()}'
    )


def _wkt_column(rows: Rows) -> pd.Series | None:
    for _, column in rows.values.items():
        first = next((cell.upper() for cell in column.array[:50] if isinstance(cell, str)), "")
        if re.match(r"(SRID=\d+;\s*)?(MULTI)?(POINT|LINESTRING|POLYGON)\s*Z?M?\s*\(", first):
            return column
    return None


def without_remarks(rows: Rows, position: list[pd.Series]) -> Rows:
    """Leave out what is in the table but is no data: a row of units, totals and footnotes."""
    has_digits = (each.astype("string").str.contains("[0-9]", na=False) for each in position)
    lacking = ~np.any([each.to_numpy(bool) for each in has_digits], axis=0)
    is_total = rows.says_total(lacking | _sums_the_rest(position[0]))
    if not (lacking | is_total).any():
        return rows
    closing = np.logical_and.accumulate((lacking | is_total)[::-1])[::-1]
    is_remark = closing & ~is_total & ~lacking.all() & (rows.values.notna().sum(axis=1) == 1)
    is_units = lacking[0] and all(plain(cell) in _UNITS for cell in rows.values.iloc[0].dropna())
    is_remark = is_remark.to_numpy() | (np.arange(len(rows)) == 0) & is_units
    rows = rows.leave_out(is_total, "a total", harmless=is_total.sum() == 1)
    return rows.leave_out(is_remark[~is_total], "a note or a total, with no position")


def _sums_the_rest(column: pd.Series) -> Flags:
    """True for the last row, if a sum was dragged across the coordinates too."""
    found = np.zeros(len(column), dtype=bool)
    if 2 < len(column) < 100_000:
        numbers = pd.to_numeric(column.astype("string").str.replace(",", "."), errors="coerce")
        *others, last = numbers.astype(float)
        found[-1] = np.isclose(last, np.nansum(others), rtol=1e-3)
    return found


def locate(rows: Rows, layer: Layer) -> Rows:
    columns = position_columns(rows, layer)
    crs = parse_crs(layer.crs, rows.key) if layer.crs else None
    rows.findings.note(f"positions from {' and '.join(str(column.name) for column in columns)}")
    if len(columns) == 1 and holds_geopoints(columns[0]):
        if crs and not crs.is_geographic:
            raise InputError(
                f"{rows.file}: {columns[0].name} holds latitudes and longitudes. "
                f"Remove {rows.key} crs."
            )
        return replace(rows, geometry=from_geopoints(rows, columns[0]), crs=crs or WGS84)
    if len(columns) == 1:
        return _from_wkt(rows, columns[0], crs)
    xy = []
    for column, hemispheres in zip(columns, _HEMISPHERES, strict=True):
        if crs is None or crs.is_geographic:
            numbers = rows.read(column, partial(_degrees, hemispheres=hemispheres, rows=rows))
        else:
            numbers = rows.numbers(column, METRES)
        rows.refuse(
            numbers.isna(),
            f"so the row has no position. Fill it in, or leave the row out with {rows.key} where.",
            column,
        )
        xy.append(numbers.to_numpy())
    return replace(rows, geometry=np.asarray(shapely.points(*xy)), crs=crs or WGS84)


def _from_wkt(rows: Rows, column: pd.Series, crs: CRS | None) -> Rows:
    text = as_text(column)
    srids = text.str.extract(r"(?i)^SRID=(\d+);", expand=False).dropna().unique()
    if len(srids) > 1:
        raise InputError(f"{rows.file} mixes the SRIDs {' and '.join(srids)}. Save it in one.")
    wkt = with_none(text.str.replace(r"(?i)^SRID=\d+;", "", regex=True))
    geometry = np.asarray(shapely.from_wkt(wkt, on_invalid="fix"))
    if (unread := shapely.is_missing(geometry) & text.notna()).any():
        fix = 'Write it as "POINT (-73.55 18.45)", or as latitude and longitude: "18.45 -73.55".'
        if len(text[unread].iloc[0]) > 250:
            fix = "A spreadsheet cuts long cells short: export the layer as a GeoPackage."
        rows.refuse(unread, f"which is not WKT. {fix}", column)
    declared = parse_crs(f"EPSG:{srids[0]}", rows.key) if len(srids) else WGS84
    return replace(rows, geometry=geometry, crs=crs or declared)


def _degrees(cells: pd.Series, hemispheres: str, rows: Rows) -> "pd.Series[float]":
    text = cells.astype("string")
    not_bare = text[~text.str.fullmatch("[-0-9.,]*", na=True)]
    if not not_bare.str.contains(_SIGNS_OF_AN_ANGLE, case=False).any():
        # Coordinates are often pasted in with points, whatever the sheet's own decimal mark.
        return read_numbers(cells, Quantity({}, small=True), rows.key)
    text = text[text.notna() & ~text.map(plain).isin(["", *UNKNOWN])]
    angles = [_angle(cell) for cell in text]
    if (unread := pd.Series([angle is None for angle in angles], text.index)).any():
        raise CellError(unread, "which is not an angle. Write it as -73.75, or as 73°45'00\"W.")
    degrees, letters = zip(*filter(None, angles), strict=True)
    if (crossed := pd.Series([letter not in hemispheres for letter in letters], text.index)).any():
        raise CellError(crossed, f"so latitude and longitude are swapped. Swap {rows.key} x and y.")
    return pd.Series(degrees, text.index).reindex(cells.index)


def _angle(text: str) -> tuple[float, str] | None:
    """Signed degrees, and the hemisphere's letter if there is one."""
    match = _ANGLE.fullmatch(text)
    if not match or (match[1] and match[6]):
        return None
    degrees, minutes, seconds = (float((match[i] or "0").replace(",", ".")) for i in (3, 4, 5))
    letter, has_minus = (match[1] or match[6]).upper(), match[2] in ("-", "−")
    if minutes >= 60 or seconds > 60 or (has_minus and letter in ("N", "E", "L")):
        return None
    sign = -1 if has_minus or letter in ("S", "W", "O") else 1
    return sign * (degrees + minutes / 60 + seconds / 3600), letter


def geopoint_column(rows: Rows) -> pd.Series | None:
    """The only column whose cells have all four numbers, which can be nothing else."""
    whole = rf"-?\d\d?\.\d+ -?\d{{1,3}}\.\d+ {_NUMBER} {_NUMBER}"
    found = []
    for _, column in rows.values.items():
        cells = as_text(column.head(50)).dropna()
        if len(cells) and cells.str.fullmatch(whole).mean() > 0.5:
            found.append(column)
    return found[0] if len(found) == 1 else None


def holds_geopoints(column: pd.Series) -> bool:
    """Whether a column of positions has such numbers, and not WKT."""
    return any(re.match(_GEOPOINT, cell) for cell in as_text(column.head(50)).dropna())


def from_geopoints(rows: Rows, column: pd.Series) -> Shapes:
    """Points in longitude and latitude. Latitude is first, unless the header says otherwise."""
    parts = as_text(column).astype(object).str.extract(_GEOPOINT)
    rows.refuse(
        parts[0].isna(),
        'which is not a position such as "18.45 -73.55". '
        f"Fix it, or leave the row out with {rows.key} where.",
        column,
    )
    first, second = (parts[at].str.replace(",", ".").to_numpy(float) for at in (0, 1))
    if re.search(r"(lon|lng).*lat|(^|_)x_?y($|_)", plain(column.name)):
        rows.findings.note(f"{column.name} is read as longitude, then latitude")
        return np.asarray(shapely.points(first, second))
    rows.findings.note(f"{column.name} is read as latitude, then longitude")
    return np.asarray(shapely.points(second, first))
