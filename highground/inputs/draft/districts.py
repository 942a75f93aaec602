"""Choose the boundary, and the column that names its districts."""

import math
import re

import shapely

from highground.inputs.draft.choices import Choice, Chooser
from highground.inputs.draft.names import Role
from highground.inputs.draft.survey import Download
from highground.inputs.formats import words
from highground.inputs.formats.rows import as_text
from highground.inputs.people.double_counting import counted_twice
from highground.wording import listed

IDEAL_DISTRICTS, MOST_DISTRICTS = 50, 2000
SAME_AREA = 0.9
_NAME_HEADER = re.compile(
    r"(^|_)(na[am]+e?|nom|nm_|adm\d_[a-z]{2}$|distri|ward|commun|municip|section|village|barangay|"
    r"brgy|kecamatan|kelurahan|desa|quartier|bairro|barrio|upazila|union|parish|county|zone)"
)


def choose_boundary(chooser: Chooser) -> None:
    """The smallest outline, or else the census's areas. Areas of the same ground give districts."""
    people = chooser["population"]
    censuses = [d for d in people.downloads if _are_districts(d)] if people else []
    mosaics = [d for d in chooser.left if _is_free(d) and _are_districts(d)] + censuses
    outlines = chooser.ranked(
        lambda d: _is_free(d) and (d.is_named("boundary") or d.size == 1),
        lambda d: (d.features is not None, d.is_named("boundary"), -d.size),
    )
    if outlines:
        mosaics = [d for d in mosaics if _cover_the_same(d, outlines[0])]
    mosaics.sort(key=lambda d: abs(math.log(d.size / IDEAL_DISTRICTS)))
    if not (ranked := list(dict.fromkeys(mosaics + outlines))):
        return
    choice = chooser.add(Choice("boundary", ranked[:1], rivals=ranked[1:]))
    if mosaics:
        best, *others = _name_headers(ranked[0])
        choice.keys["district"] = best
        if others:
            choice.remark = f"The districts could also be named by: {listed(others)}"


def _is_free(d: Download) -> bool:
    """Polygons whose name does not say that they are something else."""
    roles: tuple[Role, ...] = ("flood", "candidates", "existing", "buildings", "water", "other")
    return d.form == "polygon" and (d.is_named("boundary") or not any(map(d.is_named, roles)))


def _are_districts(d: Download) -> bool:
    """Named areas that lie side by side, unlike plots of land or a city with its wards."""
    if not (d.form == "polygon" and d.features and 1 < d.size <= MOST_DISTRICTS):
        return False
    shapes = shapely.make_valid(d.features.geometry)
    if not _name_headers(d) or counted_twice(shapes).any():
        return False
    one, other = shapely.STRtree(shapes).query(shapes, "intersects")
    return d.is_named("boundary") or len(set(one[one != other])) > d.size / 2


def _cover_the_same(one: Download, other: Download) -> bool:
    if not (one.box and other.box):
        return False
    a, b = shapely.box(*one.box), shapely.box(*other.box)
    return bool((a & b).area > SAME_AREA * (a | b).area)


def _name_headers(d: Download) -> list[str]:
    """The columns that give every row a name. The finest is first, and words come before codes."""
    ranks = {}
    for header, cells in d.rows.values.items() if d.rows else ():
        names = as_text(cells)
        is_named = bool(_NAME_HEADER.search(words.spaced(header)))
        are_words = names.str.contains(r"^[^\d/]+(?:\s\d\S*)?$").mean() > 0.8
        is_complete = header and names.notna().all() and names.nunique() > 1
        if is_complete and (is_named or (are_words and names.is_unique)):
            ranks[str(header)] = (bool(are_words), is_named, names.nunique())
    return sorted(ranks, key=ranks.__getitem__, reverse=True)
