"""[boundary]: the region's outline, and its districts."""

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from highground.errors import InputError
from highground.inputs.findings import Findings, quoted
from highground.inputs.formats.features import Features, read_features, repaired, single_parts
from highground.inputs.formats.osm import OsmQuery
from highground.inputs.formats.rows import as_text, with_none
from highground.inputs.formats.words import says
from highground.inputs.projection import project
from highground.study.layers import BoundaryLayer
from highground.wording import counted, listed

SLIVER_SHARE = 0.01
OWN_NAMES = 0.6  # of the rows


def read_boundary(layer: BoundaryLayer, findings: Findings) -> Features:
    """The boundary's polygons, with their district's name as the only column."""
    features = read_features(layer, findings, OsmQuery({"boundary": ["administrative"]}))
    is_flat = shapely.area(shapely.convex_hull(features.geometry)) == 0
    not_polygons = (features.dimensions < 2) | is_flat
    if not_polygons.all():
        fix = "Name a file of areas in [boundary] path."
        raise InputError(f"{features.file} holds no polygons. {fix}")
    features = features.leave_out(not_polygons, "not a polygon")
    names = pd.Series(None, features.index, dtype="string")
    if layer.district:
        names = as_text(features.column(layer.district, "district"))
        features.refuse(names.isna(), "but every district needs a name. Fill it in.", names)
        _doubt_shared_names(features, names)
    return features.with_values(district=names)


def _doubt_shared_names(features: Features, names: "pd.Series[str]") -> None:
    """Rows of one name are one district. If they lie apart and their codes differ, perhaps not."""
    if names.is_unique or names.nunique() < OWN_NAMES * len(names):  # small areas, to be merged
        return
    headers = (h for h in features.headers if says(h, "identifier") and h != names.name)
    codes = {header: features.text(header) for header in headers}
    codes = {h: code for h, code in codes.items() if (names.groupby(code).nunique() == 1).all()}
    if not codes or any(code.nunique() == names.nunique() for code in codes.values()):
        return
    shapes = pd.Series(shapely.make_valid(features.geometry), names.index)
    apart = [
        quoted(name)
        for name, rows in shapes.groupby(names)
        if len(rows) > 1 and shapely.get_num_geometries(shapely.union_all(rows)) >= len(rows)
    ]
    if apart:
        header = next(iter(codes))
        features.findings.doubt(
            "district-names",
            f"{features.file}: separate areas with different {header} share the name "
            f"{listed(apart, 5)}, so they count as one district.",
            ("If they are different districts", f"district = {quoted(header)}"),
        )


def districts_of(features: Features, crs: CRS) -> pd.DataFrame:
    """One row a district. Ground that two of them claim goes to the first by name."""
    features = repaired(features.with_geometry(project(features.geometry, features.crs, crs), crs))
    polygons, row = single_parts(features.geometry, dimensions=2)
    codes, names = pd.factorize(features.values["district"], sort=True, use_na_sentinel=False)
    whole = np.array([shapely.union_all(polygons[codes[row] == at]) for at in range(len(names))])
    own = whole.copy()
    for later, earlier in shapely.STRtree(whole).query(whole, "intersects").T:
        if earlier < later:
            parts, _ = single_parts(np.array([own[later] - whole[earlier]]), dimensions=2)
            own[later] = shapely.MultiPolygon(list(parts))
    overlaid = shapely.area(own) < (1 - SLIVER_SHARE) * shapely.area(whole)
    if overlaid.any():
        raise InputError(
            f"{features.file}: other districts overlap {listed(names[overlaid])}. "
            "Keep one level of areas with [boundary] where."
        )
    area = f"{shapely.area(own).sum() / 1e6:,.1f} km²"
    is_named = names.notna().any()
    features.findings.note(f"{area} in {counted(len(names), 'district')}" if is_named else area)
    district = pd.Series(with_none(names.to_series()), dtype=object)
    return pd.DataFrame({"district": district, "geometry": own})
