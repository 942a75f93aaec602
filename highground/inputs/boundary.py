"""[boundary]: the region's outline, and its districts."""

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from highground.errors import InputError
from highground.inputs.findings import Findings
from highground.inputs.formats.features import Features, read_features, repaired, single_parts
from highground.inputs.formats.osm import OsmQuery
from highground.inputs.formats.rows import as_text, with_none
from highground.inputs.projection import project
from highground.study.layers import BoundaryLayer
from highground.wording import counted, listed

SLIVER_SHARE = 0.01


def read_boundary(layer: BoundaryLayer, findings: Findings) -> Features:
    """The boundary's polygons, with their district's name as the only column."""
    features = read_features(layer, findings, OsmQuery({"boundary": ["administrative"]}))
    is_flat = shapely.area(shapely.convex_hull(features.geometry)) == 0
    not_polygons = (shapely.get_dimensions(features.geometry) < 2) | is_flat
    if not_polygons.all():
        raise InputError(
            f"{features.file} holds no polygons. Name a file of areas in [boundary] path."
        )
    features = features.leave_out(not_polygons, "not a polygon")
    names = pd.Series(None, features.values.index, dtype="string")
    if layer.district:
        names = as_text(features.column(layer.district, "district"))
        features.refuse(names.isna(), "but every district needs a name. Fill it in.", names)
    return features.with_values(district=names)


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
