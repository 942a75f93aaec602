"""The tables of a draft, and the downloads that no table has claimed yet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import shapely

from highground.inputs.draft.survey import Download

Test = Callable[[Download], object]
Rank = Callable[[Download], Any]  # the greatest is the best
TILE_OVERLAP = 0.1


@dataclass(eq=False)
class Choice:
    """One table of the draft."""

    table: str
    downloads: list[Download]  # several are the tiles of one raster
    keys: dict[str, Any] = field(default_factory=dict)
    rivals: Sequence[Download] = ()
    remark: str = ""
    needs_total: bool = False


class Chooser:
    """Gives each table the best download that suits it. Its rivals are then not offered again."""

    def __init__(self, downloads: Sequence[Download]) -> None:
        self.left = list(downloads)
        self.choices: list[Choice] = []

    def __getitem__(self, table: str) -> Choice | None:
        return next((choice for choice in self.choices if choice.table == table), None)

    def choose(self, table: str, suits: Test, rank: Rank) -> Choice | None:
        """None if nothing suits, or if the table has a download already."""
        if self[table] or not (suited := self.ranked(suits, rank)):
            return None
        tiles = tiles_with(suited[0], suited)
        return self.add(Choice(table, tiles, rivals=[d for d in suited if d not in tiles]))

    def ranked(self, suits: Test, rank: Rank) -> list[Download]:
        """The downloads that are left and that suit, best first."""
        return sorted(filter(suits, self.left), key=rank, reverse=True)

    def add(self, choice: Choice) -> Choice:
        """Only an OpenStreetMap extract stays on offer, as it holds several layers."""
        self.choices.append(choice)
        claimed = (*choice.downloads, *choice.rivals)
        self.left = [d for d in self.left if d not in claimed or d.form == "osm"]
        return choice


def tiles_with(one: Download, others: Sequence[Download]) -> list[Download]:
    """The tiles of the raster that `one` is a part of, in the order of their names.

    `others` includes `one`. A folder may hold several sets of tiles, so if not all of them fit
    together, the ones in the same folder are tried, and then the ones with a like name.
    """
    kind = one.layer, one.said_content
    kin = [d for d in others if d.raster and (d.layer, d.said_content) == kind]
    beside = [d for d in kin if d.file.parent == one.file.parent]
    alike = [d for d in beside if d.name_without_place == one.name_without_place]
    tiles = next(filter(_fit_together, (kin, beside, alike)), [one])
    return sorted(tiles, key=lambda tile: tile.file)


def _fit_together(downloads: list[Download]) -> bool:
    boxes = [shapely.box(*d.raster.box) for d in downloads if d.raster]
    return (
        len(boxes) > 1
        and all(
            (a & b).area < TILE_OVERLAP * min(a.area, b.area) for a, b in combinations(boxes, 2)
        )
        and shapely.union_all([box.buffer(box.length / 100) for box in boxes]).geom_type
        == "Polygon"
    )
