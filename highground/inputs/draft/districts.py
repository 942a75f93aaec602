"""Choose the boundary, and its column of district names."""

from collections.abc import Sequence

import shapely

from highground.inputs.draft.names import suggests
from highground.inputs.draft.survey import Choice, Download
from highground.inputs.findings import Findings
from highground.inputs.formats.features import Features
from highground.inputs.layers.boundary import districts_of
from highground.inputs.projection import WGS84, project
from highground.wording import listed

SAME_AREA = 0.95
NEIGHBOURS_APART = 0.01  # of a polygon's width


def choose_boundary(downloads: Sequence[Download], census: Download | None) -> Choice | None:
    """The simplest outline, or a file that divides the same ground into districts."""
    outlines = sorted(
        (d for d in downloads if d.form == "polygon" and _may_be_outline(d)),
        key=lambda d: (d.features is not None, d.is_named("boundary"), -d.size),
        reverse=True,
    )
    others = [d for d in downloads if outlines and d not in outlines]
    divided = [*outlines, *filter(_fills_its_region, [*filter(None, [census]), *others])]
    for download in divided:
        is_same = not outlines or download is outlines[0] or _is_same(download, outlines[0])
        if is_same and download.features and (headers := _district_columns(download.features)):
            rivals = [outline for outline in outlines if outline is not download]
            choice = Choice([download], {"district": headers[0]}, rivals)
            if download is census:
                choice.notes.append("These are the population's polygons.")
            if headers[1:]:
                choice.notes.append(
                    f"The districts could also be named by: {listed(headers[1:], 10)}."
                )
            return choice
    return Choice(outlines[:1], rivals=outlines[1:]) if outlines else None


def _may_be_outline(download: Download) -> bool:
    if download.is_named("boundary"):
        return True
    if download.size == 1:
        return not download.is_named("flood")
    is_other = download.is_named("candidates", "buildings", "other")
    return not is_other and download.is_named("place_name") and _fills_its_region(download)


def _fills_its_region(download: Download) -> bool:
    """Outlines of villages with fields between them would leave out the sites in the fields."""
    if download.form != "polygon" or not download.features or download.is_named("buildings"):
        return False
    shapes = download.features.geometry
    reach = NEIGHBOURS_APART * shapely.area(shapes) ** 0.5
    one, other = shapely.STRtree(shapes).query(shapes, "dwithin", distance=reach)
    return len(set(one[one != other].tolist())) >= 0.8 * len(shapes)


def _is_same(one: Download, other: Download) -> bool:
    if not (one.features and other.features and one.may_overlap([other])):
        return False
    first, second = (
        shapely.union_all(shapely.make_valid(project(f.geometry, f.crs, WGS84)))
        for f in (one.features, other.features)
    )
    return bool((first & second).area > SAME_AREA * max(first.area, second.area))


def _district_columns(areas: Features) -> list[str]:
    """A column called district first, then the one with the most names. Empty if areas overlap."""
    found = {}
    for header, names in areas.texts():
        is_code = suggests(header, "not_a_name") or not names.str.contains(r"[^\d.]").any()
        is_named = suggests(header, "district", "place_name") and not is_code
        if is_named and names.notna().all() and names.nunique() > 1:
            found[header] = names
    headers = sorted(found, key=lambda h: (not suggests(h, "district"), -found[h].nunique()))
    if not headers or (areas.dimensions < 2).any():
        return []
    named = areas.with_values(district=found[headers[0]])
    return [] if Findings().attempt(districts_of, named, areas.crs) is None else headers
