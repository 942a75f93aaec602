"""A plan's frames."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from highground.solver.arrays import Floats, Texts
from highground.solver.choosing import Choice
from highground.solver.network import Network
from highground.solver.outcome import Outcome

Table = dict[str, NDArray[Any]]


def by_flood(network: Network, tables: Sequence[Table]) -> pd.DataFrame:
    """One frame from a table for each flood."""
    sizes = [len(next(iter(table.values()))) for table in tables]
    flood = np.repeat(np.array(network.floods, dtype=object), sizes)
    columns = {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}
    # Left to pandas, a missing design would be None in one plan and NaN in another.
    return pd.DataFrame(
        {
            name: pd.Series(values, dtype=object) if name == "design" else values
            for name, values in {"flood": flood, **columns}.items()
        }
    )


def sites_table(network: Network, outcome: Outcome) -> Table:
    sites, options, moves = network.sites, network.options, outcome.moves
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
        "people": moves["new"].by_site(network) + moves["existing"].by_site(network),
        "people_filled": moves["fill"].by_site(network),
    }
    return {name: values[outcome.is_open] for name, values in table.items()}


def assignments_table(network: Network, outcome: Outcome) -> Table:
    moves = list(outcome.moves.values())
    step = np.repeat(np.arange(len(moves)), [len(move.cell) for move in moves])
    cell = np.concatenate([move.cell for move in moves])
    site = np.concatenate([move.site for move in moves])
    order = np.lexsort((site, cell, step))
    return {
        "cell_id": network.cells.id[cell[order]],
        "kind": network.sites.kind[site[order]],
        "site_id": network.sites.id[site[order]],
        "step": np.array(list(outcome.moves), dtype=object)[step[order]],
        "people": np.concatenate([move.people for move in moves])[order],
    }


def unserved_table(network: Network, outcome: Outcome, reasons: Texts) -> Table:
    left = outcome.left > 0
    return {
        "cell_id": network.cells.id[left],
        "people": outcome.left[left],
        "reason": reasons[left],
    }


def unused_table(network: Network, outcome: Outcome, reasons: Texts) -> Table:
    sites, shut = network.sites, ~outcome.is_open
    return {"kind": sites.kind[shut], "site_id": sites.id[shut], "reason": reasons[shut]}


def indicators_table(network: Network, choice: Choice, outcome: Outcome) -> Table:
    flood, new, options = outcome.flood, outcome.moves["new"], network.options
    people = {step: moves.people.sum() for step, moves in outcome.moves.items()}
    demand = network.cells.demand[flood].sum()

    def mean(risk: Floats, weight: Floats) -> float:
        return float(np.average(risk, weights=weight)) if people["new"] else np.nan

    indicators = {
        "objective": choice.objective_by_flood[flood],
        "regret": choice.regret_by_flood[flood],
        "pr": mean(network.cells.risk[flood][new.cell], new.people),
        "sr": mean(options.risk[flood][outcome.built], options.capacity[outcome.built]),
        "er": mean(outcome.new_walk_risk, new.people),
        "demand": demand,
        "people_new": people["new"],
        "people_existing": people["existing"],
        "people_filled": people["fill"],
        "covered_pct": 100 * (people["new"] + people["existing"]) / demand if demand else np.nan,
    }
    return {name: np.array([value], dtype=np.float64) for name, value in indicators.items()}
