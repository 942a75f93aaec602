"""A plan's frames, with the paper's indicators and the deaths that a lives plan avoids."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..formulation.lives import exposure_of
from ..inputs.arrays import Floats, Ints, Texts
from ..inputs.region import RegionArrays
from ..search.choice import Choice
from ..search.today import Today
from .outcome import Outcome

Table = dict[str, NDArray[Any]]


def by_flood(region: RegionArrays, tables: Sequence[Table]) -> pd.DataFrame:
    sizes = [len(next(iter(table.values()))) for table in tables]
    flood = np.repeat(np.array(region.floods, dtype=object), sizes)
    columns: dict[str, Any] = {key: np.concatenate([t[key] for t in tables]) for key in tables[0]}
    # Left to pandas, a missing design would be None in one plan and NaN in another.
    if "design" in columns:
        columns["design"] = pd.Series(columns["design"], dtype=object)
    return pd.DataFrame({"flood": flood, **columns})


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


def indicators_table(
    region: RegionArrays, choice: Choice, outcome: Outcome, more: dict[str, float]
) -> Table:
    flood, new, options = outcome.flood, outcome.moves["new"], region.options
    people = {step: moves.people.sum() for step, moves in outcome.moves.items()}
    demand, walks = region.cells.demand[flood].sum(), region.walks[flood]
    early = new.leaving_early(walks).sum() + outcome.moves["existing"].leaving_early(walks).sum()

    def mean(risk: Floats, weight: Floats) -> float:
        return float(np.average(risk, weights=weight)) if people["new"] and weight.any() else np.nan

    indicators = {
        "objective": choice.objective_by_flood[flood],
        "regret": choice.regret_by_flood[flood],
        "pr": mean(region.cells.risk[flood][new.cell], new.people),
        "sr": mean(options.risk[flood][outcome.built], options.capacity[outcome.built]),
        "er": mean(outcome.new_walk_risk, new.people),
        "demand": demand,
        "people_new": people["new"],
        "people_existing": people["existing"],
        "people_filled": people["fill"],
        "covered_pct": 100 * (people["new"] + people["existing"]) / demand if demand else np.nan,
        "covered_early_pct": 100 * early / demand if demand else np.nan,
    } | more
    return {name: np.array([value], dtype=np.float64) for name, value in indicators.items()}


def lives_indicators(today: Today, choice: Choice, flood: int) -> dict[str, float]:
    sending = today.sendings(choice.problem, choice.solution)[flood]
    curves = {name: h[flood] for name, h in exposure_of(today.region).mortality_by_curve.items()}
    return {
        "deaths_avoided": choice.objective_by_flood[flood],
        "deaths_avoided_today": today.deaths_avoided(flood),
        **{f"deaths_avoided_{c}": today.deaths_added(flood, sending, h) for c, h in curves.items()},
        **{f"deaths_avoided_today_{c}": today.deaths_avoided(flood, h) for c, h in curves.items()},
        "people_sheltered_today": today.sending(flood).people.sum(),
    }
