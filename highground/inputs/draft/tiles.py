import re
from collections.abc import Callable, Hashable, Sequence

import numpy as np
import shapely

from highground.inputs.draft.survey import Download
from highground.inputs.layers.flood.raster_maps import overlapping

Key = Callable[[Download], Hashable]


def are_tiles(downloads: Sequence[Download]) -> bool:
    """Whether they lie side by side, and one table of a study can name them all."""
    boxes = np.array([shapely.box(*d.raster.box) for d in downloads if d.raster], dtype=object)
    if len(boxes) < max(2, len(downloads)) or not can_share_a_table(downloads):
        return False
    if overlapping(boxes):
        return False
    joined = shapely.union_all(shapely.buffer(boxes, shapely.length(boxes) / 100))
    # The tiles of islands do not touch.
    return joined.geom_type == "Polygon" or len(set(map(_pattern, downloads))) == 1


def can_share_a_table(downloads: Sequence[Download]) -> bool:
    """A table has one `layer`. Without it, it reads the whole of a zip."""
    first = downloads[0]
    is_whole_zip = first.file.suffix.lower() == ".zip" and len(downloads) == first.layers_in_file
    is_one_file = all(d.file == first.file for d in downloads)
    return (is_whole_zip and is_one_file) or all(d.layer == first.layer for d in downloads)


def as_maps(downloads: Sequence[Download]) -> list[list[Download]]:
    """Each map with its tiles. Files are parted by folder, then by name, until they are tiles."""
    keys: list[Key] = [lambda download: download.file.parent, _pattern, _first_word, id]
    return _parted(list(downloads), keys) if downloads else []


def _parted(downloads: list[Download], keys: list[Key]) -> list[list[Download]]:
    if len(downloads) == 1 or are_tiles(downloads):
        return [downloads]
    groups: dict[Hashable, list[Download]] = {}
    for download in downloads:
        groups.setdefault(keys[0](download), []).append(download)
    return [tiles for group in groups.values() for tiles in _parted(group, keys[1:])]


def _pattern(download: Download) -> str:
    """Its name, without what tells tiles apart."""
    position = r"(?i)(?<![a-z])[nsew](?=\d)|(?<=\d)[nsew](?![a-z])|\d+|north|south|east|west"
    return re.sub(position, "", " ".join(download.own_names))


def _first_word(download: Download) -> str:
    return re.split(r"[\W_]", download.own_names[0])[0]
