"""The share of each cell that lies in each district."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .arrays import NOBODY, Flags, Floats, Ints, Texts, totals
from .columns import Columns

_ROUNDING = 1e-6


@dataclass(frozen=True)
class Districts:
    """One entry for each cell and district that have people in common, in order of cell."""

    names: list[str]
    cell: Ints
    district: Ints
    share: Floats

    def named(self, names: Sequence[str]) -> "Districts":
        number = {name: at for at, name in enumerate(names)}
        district = np.array([number.get(name, -1) for name in self.names], dtype=np.intp)
        renumbered = Districts(list(names), self.cell, district[self.district], self.share)
        return renumbered.where(renumbered.district >= 0)

    def where(self, keep: Flags) -> "Districts":
        return Districts(self.names, self.cell[keep], self.district[keep], self.share[keep])

    def totals(self, by_cell: Floats) -> Floats:
        """An amount in each cell, shared out among the districts."""
        return totals(self.district, by_cell[self.cell] * self.share, len(self.names))

    def hold(self, cells: Ints) -> Flags:
        """Which of some cells have people in any of the districts."""
        return np.isin(cells, self.cell, kind="table")


def read_districts(frame: pd.DataFrame | None, cell_ids: Ints, own: Texts) -> Districts:
    """From `region.districts`. Without it, each cell is whole in its `own` district."""
    if frame is None:
        frame = pd.DataFrame({"cell_id": cell_ids, "district": own, "share": 1.0})
    rows = Columns("districts", frame)
    cell, share = rows.cell_positions(cell_ids), rows.amounts("share")
    is_over = totals(cell, share, len(cell_ids))[cell] > 1 + _ROUNDING
    rows.refuse(is_over, "the shares of this cell add up to more than 1. Lower them.")
    return _in_order(rows, rows.distinct("district"), cell, share)


def read_district_needs(rows: Columns, names: list[str], cell_ids: Ints, need: Floats) -> Districts:
    """From one flood's rows of `region.district_needs`, as shares of each cell's `need`."""
    cell, part = rows.cell_positions(cell_ids), rows.amounts("need")
    is_over = totals(cell, part, len(cell_ids))[cell] > need[cell] * (1 + _ROUNDING) + NOBODY
    rows.refuse(is_over, "the needs of this cell add up to more than in region.cells. Lower them.")
    share = np.divide(part, need[cell], out=np.zeros(len(cell)), where=need[cell] > 0)
    return _in_order(rows, names, cell, share)


def _in_order(rows: Columns, names: list[str], cell: Ints, share: Floats) -> Districts:
    district = pd.Index(names, dtype=object).get_indexer(pd.Index(rows.texts("district")))
    repeated = pd.DataFrame({"cell": cell, "district": district}).duplicated().to_numpy()
    rows.refuse(repeated, "the row is repeated. Keep one.")
    order = np.lexsort((district, cell))
    districts = Districts(names, cell[order], district[order], share[order])
    return districts.where((districts.district >= 0) & (districts.share > 0))
