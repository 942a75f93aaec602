"""A plan's frames."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..inputs.arrays import Ints, Texts
from ..inputs.region import RegionArrays
from .outcome import Outcome

Table = dict[str, NDArray[Any]]


def by_flood(region: RegionArrays, tables: Sequence[Table]) -> pd.DataFrame:
    sizes = [len(next(iter(table.values()))) for table in tables]
    flood = np.repeat(np.array(region.floods, dtype=object), sizes)
    columns = {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}
    # Left to pandas, a missing design would be None in one plan and NaN in another.
    return pd.DataFrame(
        {
            name: pd.Series(values, dtype=object) if name == "design" else values
            for name, values in {"flood": flood, **columns}.items()
        }
    )


def sites_table(region: RegionArrays, outcome: Outcome) -> Table:
    sites, options, moves = region.sites, region.options, outcome.moves
    at = options.site[outcome.built]
    design, cost = np.full(len(sites.id), None), np.zeros(len(sites.id))
    design[at], cost[at] = options.design[outcome.built], options.cost[outcome.built]
    table: Table = {
        "kind": sites.kind,
        "site_id": sites.id,
        "design": design,
        "built": np.isin(np.arange(len(sites.id)), at),
        "capacity": outcome.places,
        "cost": cost,
        "people": moves["new"].by_site(region) + moves["existing"].by_site(region),
        "people_filled": moves["fill"].by_site(region),
    }
    return {name: values[outcome.is_open] for name, values in table.items()}


def assignments_table(region: RegionArrays, outcome: Outcome) -> Table:
    moves = list(outcome.moves.values())
    step = np.repeat(np.arange(len(moves)), [len(move.cell) for move in moves])
    cell = np.concatenate([move.cell for move in moves])
    site = np.concatenate([move.site for move in moves])
    early = np.concatenate([move.leaving_early(region.walks[outcome.flood]) for move in moves])
    order = np.lexsort((site, cell, step))
    return {
        "cell_id": region.cells.id[cell[order]],
        "kind": region.sites.kind[site[order]],
        "site_id": region.sites.id[site[order]],
        "step": np.array(list(outcome.moves), dtype=object)[step[order]],
        "people": np.concatenate([move.people for move in moves])[order],
        "people_leave_early": early[order],
    }


def unserved_table(region: RegionArrays, outcome: Outcome, reasons: Texts) -> Table:
    left = outcome.left > 0
    return {"cell_id": region.cells.id[left], "people": outcome.left[left], "reason": reasons[left]}


def unused_table(region: RegionArrays, outcome: Outcome, reasons: Texts) -> Table:
    sites, shut = region.sites, ~outcome.is_open
    return {"kind": sites.kind[shut], "site_id": sites.id[shut], "reason": reasons[shut]}


def phases_frame(region: RegionArrays, phase: Ints) -> pd.DataFrame:
    at = region.options.site[phase > 0]
    columns = {"kind": region.sites.kind[at], "site_id": region.sites.id[at]}
    return pd.DataFrame({**columns, "phase": phase[phase > 0]})
