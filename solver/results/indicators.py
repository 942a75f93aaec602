"""The paper's indicators, the people behind them, and the deaths that a lives plan avoids."""

import numpy as np

from ..formulation.lives import exposure_of
from ..inputs.arrays import Floats
from ..inputs.region import RegionArrays
from ..search.choice import Choice
from ..search.today import Today
from .frames import Table
from .outcome import Outcome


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
