"""A plan's shelters in the floods as mapped, with people who do not go where they are told."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..formulation.limits import exactly
from ..formulation.lives import exposure_of, gains
from ..inputs.arrays import NOBODY, Flags, Floats, Ints, totals
from ..inputs.region import RegionArrays, Walks, read_region
from ..results.frames import Table, by_flood
from ..results.outcome import fill_spare_places
from ..search.existing import Moves
from ..types import Lives, Region


@dataclass(frozen=True)
class Replays:
    """Each frame has a `flood` column.

    floods:   need, people_out_of_reach, people_over_places, first_come_people,
              people_turned_away, first_come_deaths_avoided [_slow, _rapid]
    shelters: kind, site_id, places, people, nearest_arrivals, first_come_people.
              One row for each shelter that has usable places.
    failures: kind, site_id, cell_id, people, people_rehoused
    """

    floods: pd.DataFrame
    shelters: pd.DataFrame
    failures: pd.DataFrame


def replay(region: Region, built: pd.DataFrame, sent: pd.DataFrame, lives: Lives) -> Replays:
    """`sent` is the plan's assignments. All existing shelters are open, used by the plan or not."""
    arrays = read_region(region, for_lives=True)
    opened = exactly(arrays, built).usable
    floods = [
        _InFlood(arrays, index, opened, _moves(arrays, sent[sent["flood"] == name]))
        for index, name in enumerate(arrays.floods)
    ]
    return Replays(
        by_flood(arrays, [flood.figures(lives) for flood in floods]),
        by_flood(arrays, [flood.shelters() for flood in floods]),
        by_flood(arrays, [flood.failures() for flood in floods]),
    )


class _InFlood:
    def __init__(self, region: RegionArrays, flood: int, opened: Flags, planned: Moves) -> None:
        self._region, self._flood, self._planned = region, flood, planned
        self._need, self._places = region.cells.demand[flood], region.places_with(opened, flood)
        walks = region.walks[flood]
        self._walks = walks[(self._places[walks.site] > 0) & (self._need[walks.cell] > 0)]
        self._nearest = _to_the_nearest(self._walks, self._need)
        self._first_come = fill_spare_places(self._walks, self._need, self._places)

    def figures(self, lives: Lives) -> Table:
        region, seated, exposure = self._region, self._first_come, exposure_of(self._region)
        walk = self._walks.find(seated.cell, seated.site)

        def deaths(mortality: Floats) -> float:
            return float(gains(mortality[self._flood], self._walks, lives)[walk] @ seated.people)

        arrivals, in_reach = self._nearest.by_site(region), self._nearest.by_cell(region)
        figures = {
            "need": self._need.sum(),
            "people_out_of_reach": _left(self._need, in_reach),
            "people_over_places": _left(arrivals, self._places),
            "first_come_people": seated.people.sum(),
            "people_turned_away": _left(in_reach, seated.by_cell(region)),
            "first_come_deaths_avoided": deaths(exposure.mortality),
        }
        for curve, mortality in exposure.mortality_by_curve.items():
            figures[f"first_come_deaths_avoided_{curve}"] = deaths(mortality)
        return {name: np.array([value], dtype=np.float64) for name, value in figures.items()}

    def shelters(self) -> Table:
        region = self._region
        table: Table = {
            "kind": region.sites.kind,
            "site_id": region.sites.id,
            "places": self._places,
            "people": self._planned.by_site(region),
            "nearest_arrivals": self._nearest.by_site(region),
            "first_come_people": self._first_come.by_site(region),
        }
        return {name: values[self._places > 0] for name, values in table.items()}

    def failures(self) -> Table:
        """A failed shelter's people take the places that the plan leaves empty. Nobody is moved."""
        region, planned = self._region, self._planned
        spare = self._places - planned.by_site(region)
        walks = self._walks[spare[self._walks.site] > NOBODY]
        rehoused = np.zeros(len(planned.people))
        for site in np.unique(planned.site):
            own = planned.site == site
            homeless = totals(planned.cell[own], planned.people[own], len(self._need))
            others = np.where(np.arange(len(spare)) == site, 0.0, spare)
            found = fill_spare_places(walks, homeless, others).by_cell(region)
            rehoused[own] = np.minimum(found[planned.cell[own]], planned.people[own])
        return {
            "kind": region.sites.kind[planned.site],
            "site_id": region.sites.id[planned.site],
            "cell_id": region.cells.id[planned.cell],
            "people": planned.people,
            "people_rehoused": rehoused,
        }


def _moves(region: RegionArrays, sent: pd.DataFrame) -> Moves:
    """One for each pair, whatever steps sent its people."""
    sent = sent.groupby(["kind", "site_id", "cell_id"])["people"].sum().reset_index()
    sites = pd.MultiIndex.from_arrays([region.sites.kind, region.sites.id])
    site = sites.get_indexer(pd.MultiIndex.from_frame(sent[["kind", "site_id"]]))
    cell = np.searchsorted(region.cells.id, sent["cell_id"].to_numpy(np.intp))
    return Moves(cell, site, sent["people"].to_numpy(np.float64))


def _to_the_nearest(walks: Walks, need: Floats) -> Moves:
    order = np.lexsort((walks.hours, walks.cell))
    first: Ints = order[np.diff(walks.cell[order], prepend=-1) > 0]
    return Moves(walks.cell[first], walks.site[first], need[walks.cell[first]])


def _left(whole: Floats, part: Floats) -> float:
    rest = whole - part
    return float(rest[rest > NOBODY].sum())
