"""Find the files of rivers, lakes and the sea, and choose one for [water]."""

from collections.abc import Sequence

import numpy as np
import shapely

from highground.inputs.draft.classes import is_mask_like
from highground.inputs.draft.names import suggests
from highground.inputs.draft.return_periods import periods_of
from highground.inputs.draft.survey import Choice, Download
from highground.inputs.draft.tiles import as_maps
from highground.inputs.findings import Findings
from highground.inputs.formats.features import Features, read_features
from highground.inputs.formats.flood_words import content_named
from highground.inputs.layers.water.layer import OPEN_WATER
from highground.inputs.projection import WGS84, project
from highground.study.layers import Layer

_CLASS_HEADERS = ("waterway", "natural", "fclass", "water", "class", "subtype", "type")
_FORMS = ("line", "raster", "polygon")
POINTS_SAMPLED = 500


def is_water(download: Download, homes: Sequence[Download]) -> bool:
    """By its classes, else by its name. `homes` show where the land is."""
    if download.form not in _FORMS:
        return False
    if rows := download.rows:
        if any(rows.text(header).notna().any() for header in rows.matching(["highway"])):
            return False
        for header in rows.matching(_CLASS_HEADERS):
            shares = rows.text(header).value_counts() / len(rows)
            if sum(s for kind, s in shares.items() if _is_class(str(kind))) > 0.5:
                return True
    if not download.is_named("water"):
        return False
    if download.is_named("permanent"):
        return True
    others = ("roads", "existing", "candidates", "buildings", "other", "named_after_water")
    is_flood = download.is_named("flood") and download.form != "line"
    if download.is_named(*others) or is_flood or periods_of([download])[download]:
        return False
    if download.form == "raster":
        is_mask = download.is_named("mask") or is_mask_like(download)
        return is_mask and not content_named(*download.own_names)
    # Many towns are named after a river or a lake.
    return not (download.features and _holds_most(download.features, homes))


def choose_water(
    files: Sequence[Download], extracts: Sequence[Download], people: Sequence[Download]
) -> Choice | None:
    """Areas are better than lines. An extract has every kind, so it is better than one of many."""
    near = [tiles for tiles in as_maps(files) if any(d.may_overlap(people) for d in tiles)]
    near.sort(key=lambda tiles: (_FORMS.index(tiles[0].form), tiles[0].size), reverse=True)
    for download in files:
        download.problem = "It shows water, but not in the region."
    if len(near) != 1 and (extract := next(filter(_has_water, extracts), None)):
        return Choice([extract], rivals=[download for tiles in near for download in tiles])
    if not near:
        return None
    choice = Choice(near[0], rivals=[download for tiles in near[1:] for download in tiles])
    if choice.rivals:
        choice.edits.append(
            "Several files show water, and [water] reads only one. If the others show other "
            "rivers, lakes or sea, merge them into one file."
        )
    return choice


def _is_class(value: str) -> bool:
    """Not "water tower"."""
    is_one_word = value.isalpha() or value.startswith(("wetland_", "tidal_channel"))
    return is_one_word and suggests(value, "water_class")


def _holds_most(shapes: Features, homes: Sequence[Download]) -> bool:
    places = [
        project(shapely.centroid(f.geometry[:: len(f) // POINTS_SAMPLED + 1]), f.crs, WGS84)
        for download in homes
        if (f := download.features)
    ]
    if not places:
        return False
    points = np.concatenate(places)
    found, _ = shapely.STRtree(project(shapes.geometry, shapes.crs, WGS84)).query(points, "within")
    return len(set(found.tolist())) > len(points) / 2


def _has_water(extract: Download) -> bool:
    """An extract of roads alone would only hide the warning that the study has no water."""
    findings, layer = Findings(), Layer(path=extract.file)
    return bool(findings.attempt(read_features, layer, findings, OPEN_WATER, may_be_empty=True))
