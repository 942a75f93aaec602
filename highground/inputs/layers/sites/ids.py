"""Sites' ids, and lists of them. An id must never pass to another place, as a row's number does."""

import hashlib
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from highground.errors import InputError
from highground.inputs.findings import Findings
from highground.inputs.formats import words
from highground.inputs.formats.features import Features, read_rows
from highground.inputs.formats.rows import Rows, as_text
from highground.inputs.projection import WGS84, project
from highground.study.layers import Source


def ids_of(sites: Features, name: str | None) -> "pd.Series[str]":
    """A different id for each site: from a column, or else from its position."""
    column = sites.find("id", name)
    # A header such as "code" was only a guess; `id` is a promise.
    is_promised = column is not None and (name or words.plain(column.name) == "id")
    if name is None and not is_promised:
        column = _unique_column(sites)
    if column is None:
        sites.findings.note("no column of unique ids, so each site's id is its position")
        return _positions(sites)

    ids = as_text(column)
    fix = f'Give each site its own, or use their positions with {sites.key} id = "".'
    sites.refuse(ids.isna(), f"but every site needs an id. {fix}", column)
    used = ids[sites.is_used]
    if (repeated := used.duplicated()).any():
        sites.refuse(ids.eq(used[repeated].iloc[0]).fillna(False), f"a repeated id. {fix}", column)
    # A site outside the region is still published, which needs an id of its own.
    is_taken = pd.concat([used, ids[~sites.is_used]]).duplicated()[ids.index]
    if (bad := (ids.isna() | is_taken).to_numpy()).any():
        sites.note_ignored(bad, column)
        ids[bad] = _positions(sites.only(bad))
    return ids.astype(object)


def _unique_column(rows: Rows) -> pd.Series | None:
    """One whose header calls it an id or a code, and that does not just count the rows."""
    usual = rows.matching(words.HEADERS["id"])
    for header in (*usual, *(each for each in rows.headers if words.says(each, "identifier"))):
        column = rows.column(header, "id") if header in usual else rows.values[[header]].iloc[:, 0]
        ids = as_text(column)
        if ids.isna().any() or not ids.is_unique:
            continue
        if header in usual:
            return column
        if not (pd.to_numeric(ids, errors="coerce") - rows.ordinals).isin([0, -1]).all():
            rows.findings.decide(f"{rows.file}: the column {header} gives each site its id.")
            return column
    return None


def _positions(sites: Features) -> "pd.Series[str]":
    """As in 18.44711N-73.56915W, to a metre. Sites that share one are told apart by their rows."""
    points = shapely.centroid(project(sites.geometry, sites.crs, WGS84))
    xy = np.round(shapely.bounds(points)[:, :2], 5)
    north = [f"{abs(y):.5f}{'S' if y < 0 else 'N'}" for y in xy[:, 1]]
    ids = sites.series(north, object) + [f"-{abs(x):.5f}{'W' if x < 0 else 'E'}" for x in xy[:, 0]]
    if (shared := ids.duplicated(keep=False)).any():
        cells = (repr(row).encode() for row in sites.values[shared].to_numpy(object).tolist())
        ids[shared] += [f"-{hashlib.sha256(row).hexdigest()[:4]}" for row in cells]
        copy = ids.groupby(ids).cumcount()  # of rows that are equal in every cell
        ids[copy > 0] += "-" + (copy[copy > 0] + 1).astype(str)
    return ids


def read_site_list(file: Path) -> tuple[str, ...]:
    """The ids in a table's id column, or in a file of one id a line."""
    findings = Findings("the list of sites:")
    rows = read_rows(Source(path=file), findings)
    if (found := rows.find("id", None)) is not None:
        column = as_text(found)
        fix = "Fill it in, or delete the row."
        rows.refuse(column.isna(), f"but each site needs its id. {fix}", column)
        return tuple(column)

    rows = read_rows(Source(path=file, header_row=1), findings)
    if len(rows.headers) != 1:
        raise InputError(f"{file} has no column named id. Add one, or list one id a line.")
    return (*rows.headers, *as_text(rows.column(rows.headers[0], "id")).dropna())
