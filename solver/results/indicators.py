"""The paper's indicators, and the people behind them."""

import numpy as np

from ..inputs.arrays import Floats
from ..inputs.region import RegionArrays
from ..search.choice import Choice
from .frames import Table
from .outcome import Outcome


def indicators_table(region: RegionArrays, choice: Choice, outcome: Outcome) -> Table:
    flood, new, options = outcome.flood, outcome.moves["new"], region.options
    people = {step: moves.people.sum() for step, moves in outcome.moves.items()}
    demand = region.cells.demand[flood].sum()

    def mean(risk: Floats, weight: Floats) -> float:
        return float(np.average(risk, weights=weight)) if people["new"] else np.nan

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
    }
    return {name: np.array([value], dtype=np.float64) for name, value in indicators.items()}
