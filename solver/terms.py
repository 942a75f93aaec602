"""What goes into a plan, and what comes out."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import pandas as pd

Weights = tuple[float, float, float]


@dataclass(frozen=True)
class Region:
    """The normalised risk tables. Columns in brackets are optional.

    With several floods, each frame has a `flood` column and repeats its rows for each flood;
    only `pairs` may differ in which rows it has. `kind` is "candidate" or "existing".

    cells:   cell_id, demand, risk_norm, [gross_risk_norm, district, no_route_reason]
    sites:   site_id, capacity, risk_norm, [kind, cost, district, x, y]
    pairs:   cell_id, site_id, risk_norm, [kind, walk_hours, upgrade_risk_norm]
    designs: kind, site_id, design, capacity, cost, risk_norm, [upgraded_risk_norm]

    A candidate with rows in `designs` is built to one of them, in place of its row in `sites`.
    An existing shelter's row there is its upgrade: `capacity` is the added places; `risk_norm`,
    like its pairs' `upgrade_risk_norm`, is on the candidates' scale; and `upgraded_risk_norm`
    replaces the risk of its old places.
    """

    cells: pd.DataFrame
    sites: pd.DataFrame
    pairs: pd.DataFrame
    designs: pd.DataFrame | None = None
    floods: Mapping[str, float] | None = None  # weights; the first is the design flood


@dataclass(frozen=True)
class Rules:
    """Fair shares. A single number holds for every district."""

    min_shelters: int | Mapping[str, int] | None = None
    max_shelters: int | Mapping[str, int] | None = None
    min_share: float | Mapping[str, float] | None = None
    min_distance_m: float | None = None


@dataclass(frozen=True)
class Request:
    """What to optimise, and within which limits. At most one of budget, shelters and sites."""

    model: Literal["risk", "coverage"] = "risk"
    weights: Weights = (0.33, 0.33, 0.33)
    budget: float | None = None
    shelters: int | None = None
    sites: tuple[str, ...] | None = None
    require: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    fill: bool = False
    floods: Literal["expected", "regret"] = "expected"
    time_limit_s: float | None = None
    gap: float = 0.0
    rules: Rules = field(default_factory=Rules)


@dataclass(frozen=True)
class Plan:
    """Steps 4 and 5 of the method, solved. Every frame but `rule_costs` has a `flood` column.

    sites:       kind, site_id, design, built, capacity, cost, people, people_filled.
                 One row for each open site. `built` marks new shelters and upgrades; an upgraded
                 shelter's capacity is its old and added places together.
    assignments: cell_id, kind, site_id, step ("new", "existing" or "fill"), people
    unserved:    cell_id, people, reason
    unused:      kind, site_id, reason
    indicators:  objective, regret, pr, sr, er, demand, people_new, people_existing,
                 people_filled, covered_pct; the design flood first
    rule_costs:  rule, objective, free_objective, cost
    """

    request: Request
    status: Literal["optimal", "gap limit", "time limit"]
    gap: float | None
    objective: float
    sites: pd.DataFrame
    assignments: pd.DataFrame
    unserved: pd.DataFrame
    unused: pd.DataFrame
    indicators: pd.DataFrame
    rule_costs: pd.DataFrame
    notes: tuple[str, ...]  # why the plan looks as it does, where that might surprise
