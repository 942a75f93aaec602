"""A Region as checked arrays, sorted by id, so that the order of its rows can change no plan."""

import math
from dataclasses import dataclass
from typing import Any, TypeVar, cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from highground.errors import InputError

from ..types import Region
from .arrays import Flags, Floats, Ints, Texts, totals
from .columns import Columns
from .districts import Districts, read_district_needs, read_districts
from .exposure import Exposure, read_exposure

KINDS = ("candidate", "existing")
_ONLY_FLOOD = "flood"
_Array = TypeVar("_Array", bound=NDArray[Any])


@dataclass(frozen=True)
class Cells:
    """Arrays of two dimensions, here and below, have a row for each flood."""

    id: Ints
    demand: Floats  # the need, if read for the lives model
    risk: Floats
    gross_risk: Floats
    no_route_reason: Texts
    has_deep_water: Flags
    is_off_map: Flags
    early_share: Floats
    exposure: Exposure | None  # if read for the lives model


@dataclass(frozen=True)
class Sites:
    """Candidates, then existing shelters."""

    id: Texts
    existing: Flags
    district: Texts
    x: Floats
    y: Floats
    capacity: Floats
    places: Floats  # by flood: those that can hold people
    cost: Floats
    risk: Floats

    @property
    def kind(self) -> Texts:
        return np.array(KINDS, dtype=object)[self.existing.astype(np.intp)]


@dataclass(frozen=True)
class Options:
    """All that money can buy, in order of site: a candidate in one design, or an upgrade."""

    site: Ints
    design: Texts
    capacity: Floats
    places: Floats  # by flood: those that can hold people
    cost: Floats
    risk: Floats
    upgraded_risk: Floats

    @property
    def always_floods(self) -> Flags:
        """Those that every flood leaves without their places."""
        return np.asarray((self.capacity > 0) & ~self.places.any(axis=0))


@dataclass(frozen=True)
class Walks:
    """The pairs of one flood, in order of site and then of cell."""

    cell: Ints
    site: Ints
    risk: Floats
    building_risk: Floats  # on the candidates' scale, for upgrades too
    hours: Floats
    early: Floats  # s: the share of those sent who must leave before the water comes

    def find(self, cell: Ints, site: Ints) -> Ints:
        cells = int(self.cell.max(initial=0)) + 1
        return np.searchsorted(self.site * cells + self.cell, site * cells + cell)

    def __getitem__(self, chosen: Flags) -> "Walks":
        return Walks(*(column[chosen] for column in vars(self).values()))


@dataclass(frozen=True)
class RegionArrays:
    floods: tuple[str, ...]
    flood_weights: Floats
    cells: Cells
    districts: tuple[Districts, ...]  # by flood, with the same names in each
    sites: Sites
    options: Options
    walks: tuple[Walks, ...]

    def options_in(self, district: str) -> Ints:
        return np.flatnonzero(self.sites.district[self.options.site] == district)

    def places_with(self, built: Flags | Ints, flood: int) -> Floats:
        """By site: an existing shelter's own usable places, and those of the options built."""
        sites, options = self.sites, self.options
        added = totals(options.site[built], options.places[flood][built], len(sites.id))
        return np.where(sites.existing, sites.places[flood], 0.0) + added


def read_region(
    region: Region, *, default_kind: str = "candidate", for_lives: bool = False
) -> RegionArrays:
    """The lives model and the paper's models each read their own columns, and ignore the rest."""

    def rows(name: str, frame: pd.DataFrame) -> Columns:
        return Columns(name, frame, needs_risks=not for_lives)

    cell_rows = rows("cells", region.cells)
    floods, weights = _read_floods(region, cell_rows)
    cells, own_district = _read_cells(cell_rows, floods, for_lives)
    districts = (read_districts(region.districts, cells.id, own_district),) * len(floods)
    if for_lives and region.district_needs is not None:
        needs = rows("district_needs", region.district_needs)
        districts = _read_district_needs(needs, floods, cells, districts[0].names)
    closes_flooded = for_lives or region.closes_flooded
    sites = _read_sites(rows("sites", region.sites), floods, default_kind, closes_flooded)
    designs = rows("designs", pd.DataFrame() if region.designs is None else region.designs)
    options = _read_options(designs, floods, sites, closes_flooded)
    walks = _read_walks(rows("pairs", region.pairs), floods, cells, sites, for_lives)
    return RegionArrays(floods, weights, cells, districts, sites, options, walks)


def _read_floods(region: Region, cells: Columns) -> tuple[tuple[str, ...], Floats]:
    weights = {str(name): weight for name, weight in (region.floods or {}).items()}
    if "flood" not in cells and len(weights) <= 1:
        weights = {_ONLY_FLOOD: 1.0}
    elif not weights:
        weights = dict.fromkeys(cells.distinct("flood") or [_ONLY_FLOOD], 1.0)
    total = sum(weights.values())
    if not 0 < total < math.inf or min(weights.values()) < 0:
        raise InputError("region.floods must give weights of 0 or more, at least one above 0.")
    return tuple(weights), np.array([weight / total for weight in weights.values()])


def _flood_of(rows: Columns, floods: tuple[str, ...]) -> Ints:
    if len(floods) == 1 and "flood" not in rows:
        return np.zeros(len(rows), dtype=np.intp)
    flood = rows.positions("flood", floods)
    rows.refuse(flood < 0, f"this is none of the region's floods ({', '.join(floods)}).")
    return flood


def _layout(rows: Columns, floods: tuple[str, ...], key: Ints) -> Ints:
    """The row of each key in each flood, with keys in sorted order."""
    keys, first, column = np.unique(key, return_index=True, return_inverse=True)
    layout = np.full((len(floods), len(keys)), -1)
    place = _flood_of(rows, floods), column
    layout[place] = np.arange(len(rows))
    rows.refuse(layout[place] != np.arange(len(rows)), "the row is repeated. Keep one.")
    for flood, absent in np.argwhere(layout < 0):
        rows.fail(first[absent], f"there is no such row for flood {floods[flood]}. Add one.")
    return layout


def _lasting(rows: Columns, layout: Ints, column: str, values: _Array) -> _Array:
    """A column that no flood may change."""
    first = cast(_Array, values[layout[0]])
    for later in layout[1:]:
        same = (values[later] == first) | (pd.isna(values[later]) & pd.isna(first))
        for row in later[~same]:
            rows.fail(row, f"{column} differs from flood to flood. Make it the same.")
    return first


def _read_cells(rows: Columns, floods: tuple[str, ...], for_lives: bool) -> tuple[Cells, Texts]:
    ids = rows.cell_ids()
    layout = _layout(rows, floods, ids)
    exposure = read_exposure(rows, layout) if for_lives else None
    risk = rows.risks("risk_norm")
    gross_risk = rows.risks("gross_risk_norm") if "gross_risk_norm" in rows else risk
    cells = Cells(
        id=ids[layout[0]],
        demand=exposure.need if exposure else rows.amounts("demand")[layout],
        risk=risk[layout],
        gross_risk=gross_risk[layout],
        no_route_reason=rows.texts("no_route_reason")[layout],
        has_deep_water=rows.amounts("people_in_deep_water", optional=True)[layout] > 0,
        is_off_map=rows.numbers("is_on_map", optional=True)[layout] == 0,
        early_share=rows.risks("early_share", fallback=np.zeros(len(rows)))[layout],
        exposure=exposure,
    )
    return cells, _lasting(rows, layout, "district", rows.texts("district"))


def _read_district_needs(
    rows: Columns, floods: tuple[str, ...], cells: Cells, known: list[str]
) -> tuple[Districts, ...]:
    flood, names = _flood_of(rows, floods), sorted({*known, *rows.distinct("district")})
    return tuple(
        read_district_needs(Columns(rows.name, rows.frame[flood == index]), names, cells.id, need)
        for index, need in enumerate(cells.demand)
    )


def _kind_of(rows: Columns) -> Ints:
    kind = rows.positions("kind", KINDS)
    rows.refuse(kind < 0, 'kind must be "candidate" or "existing".')
    return kind


def _read_sites(
    rows: Columns, floods: tuple[str, ...], default_kind: str, closes_flooded: bool
) -> Sites:
    kind = _kind_of(rows) if "kind" in rows else np.full(len(rows), KINDS.index(default_kind))
    names = rows.distinct("site_id")
    name = rows.positions("site_id", names)
    layout = _layout(rows, floods, kind * len(names) + name)
    return Sites(
        id=np.array(names, dtype=object)[name[layout[0]]],
        existing=kind[layout[0]] == 1,
        district=_lasting(rows, layout, "district", rows.texts("district")),
        x=_lasting(rows, layout, "x", rows.numbers("x", optional=True)),
        y=_lasting(rows, layout, "y", rows.numbers("y", optional=True)),
        capacity=_lasting(rows, layout, "capacity", rows.amounts("capacity")),
        places=rows.places(usable=closes_flooded)[layout],
        cost=_lasting(rows, layout, "cost", rows.amounts("cost", optional=True)),
        risk=rows.risks("risk_norm")[layout],
    )


def _site_of(rows: Columns, sites: Sites) -> Ints:
    names, name = np.unique(sites.id, return_inverse=True)
    # The spare last column answers for the names that are not there.
    lookup = np.full((len(KINDS), len(names) + 1), -1)
    lookup[sites.existing.astype(np.intp), name] = np.arange(len(name))
    named = rows.positions("site_id", names.tolist())
    site: Ints
    if "kind" in rows:
        site = lookup[_kind_of(rows), named]
    else:
        shared = lookup.min(axis=0)[named] >= 0
        rows.refuse(shared, "a candidate and an existing shelter share this id. Add a column kind.")
        site = lookup.max(axis=0)[named]
    rows.refuse(site < 0, "region.sites has no such site. Add it there, or remove this row.")
    return site


def _read_options(
    rows: Columns, floods: tuple[str, ...], sites: Sites, closes_flooded: bool
) -> Options:
    site = _site_of(rows, sites)
    names = rows.distinct("design")
    layout = _layout(rows, floods, site * len(names) + rows.positions("design", names))
    designed = site[layout[0]]
    plain = np.setdiff1d(np.flatnonzero(~sites.existing), designed)
    order = np.argsort(np.concatenate([designed, plain]), kind="stable")

    def joined(of_designs: NDArray[Any], of_sites: NDArray[Any]) -> NDArray[Any]:
        return np.concatenate([of_designs, of_sites[..., plain]], axis=-1)[..., order]

    capacity = _lasting(rows, layout, "capacity", rows.amounts("capacity"))
    cost = _lasting(rows, layout, "cost", rows.amounts("cost"))
    old_risk = sites.risk[_flood_of(rows, floods), site]
    upgraded_risk = rows.risks("upgraded_risk_norm", fallback=old_risk)
    upgraded_risk = np.where(sites.existing[site], upgraded_risk, old_risk)
    return Options(
        site=joined(designed, np.arange(len(sites.id))),
        design=joined(rows.texts("design")[layout[0]], np.full(len(sites.id), None)),
        capacity=joined(capacity, sites.capacity),
        places=joined(rows.places(usable=closes_flooded)[layout], sites.places),
        cost=joined(cost, sites.cost),
        risk=joined(rows.risks("risk_norm")[layout], sites.risk),
        upgraded_risk=joined(upgraded_risk[layout], sites.risk),
    )


def _read_walks(
    rows: Columns, floods: tuple[str, ...], cells: Cells, sites: Sites, for_lives: bool
) -> tuple[Walks, ...]:
    flood = _flood_of(rows, floods)
    site = _site_of(rows, sites)
    cell = rows.cell_positions(cells.id)
    key = (flood * len(sites.id) + site) * len(cells.id) + cell
    order = np.argsort(key, kind="stable")
    for repeated in order[1:][np.diff(key[order]) == 0]:
        rows.fail(repeated, "the row is repeated. Keep one.")

    risk = rows.risks("risk_norm")
    upgrade_risk = rows.risks("upgrade_risk_norm", fallback=risk)
    building_risk = np.where(sites.existing[site], upgrade_risk, risk)
    hours = rows.amounts("walk_hours") if for_lives or "walk_hours" in rows else risk
    is_early = rows.numbers("leave_early", optional=True) == 1
    early = np.where(is_early, 1.0, cells.early_share[flood, cell])
    return tuple(
        Walks(cell[part], site[part], risk[part], building_risk[part], hours[part], early[part])
        for part in np.split(order, np.searchsorted(flood[order], np.arange(1, len(floods))))
    )
