"""In which order to build a plan's shelters, and what each adds. The lives model is the judge."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from .formulation.limits import exactly
from .formulation.lives import exposure_of, gains, site_of_options
from .formulation.problem import Budget, Pairs
from .inputs.arrays import Flags, Floats, Ints
from .inputs.columns import Columns
from .inputs.region import RegionArrays
from .search.additions import Additions
from .search.gains import ExactValues
from .search.greedy_start import Greedy
from .search.today import Today
from .types import Lives, Region, Request, checked
from .workspace import Workspace

_ROUNDING = 1e-12  # of the deaths that a step moves about


def build_order(
    region: Region, built: Sequence[pd.DataFrame], lives: Lives | None = None
) -> list[pd.DataFrame]:
    """For each plan, what it builds in order: at each step, the most deaths avoided for the money.

    A frame of kind, site_id and design says what a plan builds. If it has a column `phase`, the
    earlier phases come first.
    """
    frames = [built] if isinstance(built, pd.DataFrame) else built
    return orders_on(Workspace(region), frames, checked(Request(lives=lives or Lives())).lives)


def orders_on(
    workspace: Workspace, built: Sequence[pd.DataFrame], lives: Lives
) -> list[pd.DataFrame]:
    today = workspace.today(lives)
    if not (phases := [phase_by_option(today.region, frame) for frame in built]):
        return []
    orderer = Orderer(today, np.any(phases, axis=0))
    return [orderer.frame(phase) for phase in phases]


def phase_by_option(region: RegionArrays, built: pd.DataFrame) -> Ints:
    """0 for what is not built. A plan without phases has all in the first."""
    phase = exactly(region, built).usable.astype(np.intp)
    if "phase" in built:
        rows = Columns("built", built)
        given = rows.amounts("phase")
        rows.refuse((given < 1) | (given % 1 > 0), "phase must be a whole number from 1.")
        for number in np.unique(given):
            phase[exactly(region, built[given == number]).usable] = number
    return phase


class Orderer:
    """Orders any plan that is made of the options `among`."""

    def __init__(self, today: Today, among: Flags) -> None:
        self._today, self._region = today, today.region
        self._additions = Additions(today, among)
        self._gains = self._additions.gains

    def order(self, phase: Ints) -> list[int]:
        problem, cost = self._gains.problem, self._region.options.cost
        price = np.ones(len(problem.site))
        if not np.isnan(cost[phase > 0]).any():
            price[: len(cost)] = cost
        priced = replace(problem, budget=Budget(price, np.inf))
        draft = Greedy(priced, ExactValues([self._gains], len(cost)))
        for number in np.unique(phase[phase > 0]):
            draft.open_best(phase == number, even_at_a_loss=True)
        return draft.order

    def frame(self, phase: Ints) -> pd.DataFrame:
        """People are those of the design flood, and deaths are the mean over the floods."""
        region, order = self._region, self.order(phase)
        names = ["deaths_avoided", *(f"deaths_avoided_{c}" for c in self._curves())]
        opened, people, deaths = np.zeros(len(phase), dtype=bool), [], []
        for option in order:
            moves = self._gains.moves(opened, option)
            floods = list(zip(self._by_pair, moves, strict=True))
            added = np.sum([by_pair @ moved for by_pair, moved in floods], axis=0)
            noise = _ROUNDING * np.sum([by_pair @ abs(moved) for by_pair, moved in floods], axis=0)
            deaths.append(np.where(abs(added) <= noise, 0.0, added))
            people.append(self._additions.people(moves)[0])
            opened[option] = True
        at = region.options.site[order]
        steps = {
            "step": np.arange(1, len(order) + 1),
            "phase": phase[order],
            "kind": region.sites.kind[at],
            "site_id": region.sites.id[at],
            "design": pd.Series(region.options.design[order], dtype=object),
            "cost": region.options.cost[order],
            "people_added": np.array(people, dtype=np.float64),
        }
        by_curve = np.reshape(deaths, (len(order), len(names))).T
        return pd.DataFrame(steps | dict(zip(names, by_curve, strict=True)))

    def _curves(self) -> dict[str, Floats]:
        return exposure_of(self._region).mortality_by_curve

    @cached_property
    def _by_pair(self) -> list[Floats]:
        """By flood: the deaths that one person on each pair avoids, beyond their sure place."""
        by_pair = []
        for index, flood in enumerate(self._gains.problem.floods):
            sure = self._today.sure(index)
            by_cell = np.zeros((1 + len(self._curves()), len(flood.demand)))
            by_cell[:, sure.cell] = self._deaths_on(index, sure)
            by_pair.append(self._deaths_on(index, flood.pairs) - by_cell[:, flood.pairs.cell])
        return by_pair

    def _deaths_on(self, flood: int, pairs: Pairs) -> Floats:
        """A row for the region's own mortality, and one for each curve."""
        region, walks = self._region, self._region.walks[flood]
        walk = walks.find(pairs.cell, site_of_options(region)[pairs.option])
        curves = [exposure_of(region).mortality, *self._curves().values()]
        by_walk = [gains(curve[flood], walks, self._today.lives)[walk] for curve in curves]
        return float(region.flood_weights[flood]) * np.array(by_walk, dtype=np.float64)
