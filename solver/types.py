"""What goes into a plan, and what comes out."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import pandas as pd

from highground.errors import InputError
from highground.study.models import MODELS, RISK
from highground.study.plan_keys import Lives as Lives
from highground.study.plan_keys import PlanKeys
from highground.study.plan_keys import Rules as Rules
from highground.study.settings import Fairness, LivesChoice, PlanTable
from highground.study.table import validate

Weights = tuple[float, float, float]
Status = Literal["optimal", "gap limit", "time limit"]

# Table 4 of the paper, in its order: fifteen vectors with no zero, then the ten extreme ones.
PAPER_WEIGHTS: tuple[Weights, ...] = (
    (0.15, 0.15, 0.7),
    (0.15, 0.3, 0.55),
    (0.15, 0.45, 0.4),
    (0.3, 0.6, 0.1),
    (0.33, 0.33, 0.33),
    (0.45, 0.25, 0.3),
    (0.45, 0.3, 0.25),
    (0.5, 0.1, 0.4),
    (0.5, 0.25, 0.25),
    (0.5, 0.4, 0.1),
    (0.6, 0.1, 0.3),
    (0.6, 0.25, 0.15),
    (0.75, 0.1, 0.15),
    (0.75, 0.15, 0.1),
    (0.9, 0.05, 0.05),
    (0.3, 0.0, 0.7),
    (0.3, 0.7, 0.0),
    (0.45, 0.0, 0.55),
    (0.6, 0.4, 0.0),
    (0.75, 0.0, 0.25),
    (0.9, 0.0, 0.1),
    (0.9, 0.1, 0.0),
    (1.0, 0.0, 0.0),
    (0.0, 1.0, 0.0),
    (0.0, 0.0, 1.0),
)


class Infeasible(InputError):  # noqa: N818 - reads as a verdict: `except Infeasible`
    """No plan meets the request. The message names the limits that cannot hold together."""


@dataclass(frozen=True)
class Region:
    """The normalised risk tables. Columns in brackets are optional.

    With several floods, each frame has a `flood` column and repeats its rows for each flood;
    only `pairs` may differ in which rows it has. `kind` is "candidate" or "existing".

    cells:   cell_id, demand, risk_norm, [gross_risk_norm, district, no_route_reason,
             people_in_deep_water, is_on_map]
    sites:   site_id, capacity, risk_norm, [kind, cost, district, x, y]
    pairs:   cell_id, site_id, risk_norm, [kind, walk_hours, upgrade_risk_norm]
    designs: kind, site_id, design, capacity, cost, risk_norm, [upgraded_risk_norm]
    districts: cell_id, district, share; with no `flood` column
    district_needs: cell_id, district, need

    A cell's demand, and the people sent from it, count for each of its `districts` by their share.
    Without that frame, they count whole for the cell's own `district`.

    A candidate with rows in `designs` is built to one of them, in place of its row in `sites`.
    An existing shelter's row there is its upgrade: `capacity` is the added places; `risk_norm`,
    like its pairs' `upgrade_risk_norm`, is on the candidates' scale; and `upgraded_risk_norm`
    replaces the risk of its old places.

    The lives model needs no demand and no risk. It reads these columns, which the others ignore:

    cells:   need, people_displaced, expected_deaths, [vulnerability, expected_deaths_slow,
             expected_deaths_rapid, early_share]
    sites, designs: [usable_places], the places that hold people in that flood; else `capacity`.
             An upgrade's are those that it adds, with any old ones that it wins back.
    pairs:   walk_hours, [leave_early]
    district_needs: where a cell's need lives. Without it, the need is shared as `districts` says.

    A cell's `early_share` is the share of its displaced who cannot wade out of their homes.
    With `closes_flooded`, the paper's models keep to `usable_places` too.
    """

    cells: pd.DataFrame
    sites: pd.DataFrame
    pairs: pd.DataFrame
    designs: pd.DataFrame | None = None
    floods: Mapping[str, float] | None = None  # weights; the first is the design flood
    districts: pd.DataFrame | None = None
    district_needs: pd.DataFrame | None = None
    closes_flooded: bool = False


@dataclass(frozen=True)
class Request(PlanKeys):
    """What to optimise, and within which limits: the keys of [plan], and the rules."""

    rules: Rules = field(default_factory=Rules)
    lives: Lives = field(default_factory=Lives)


class NothingBuilt(NamedTuple):
    reason: str  # a key of [nothing] in the catalogue of messages
    cheapest: float | None = None  # the least that a shelter costs, if the reason is the budget


@dataclass(frozen=True)
class Plan:
    """Steps 4 and 5 of the method, solved. Every frame but the last two has a `flood` column.

    sites:       kind, site_id, design, built, capacity, cost, people, people_filled.
                 One row for each open site. `built` marks new shelters and upgrades; an upgraded
                 shelter's capacity is its old and added places together.
    assignments: cell_id, kind, site_id, step ("new", "existing" or "fill"), people,
                 people_leave_early
    unserved:    cell_id, people, reason
    unused:      kind, site_id, reason
    indicators:  objective, regret, pr, sr, er, demand, people_new, people_existing,
                 people_filled, covered_pct, covered_early_pct; the design flood first
    rule_costs:  rule, objective, free_objective, cost
    phases:      kind, site_id, phase. One row for each thing built; the first phase is 1.

    In a plan of the lives model, demand is the need, and capacity is the places usable in that
    flood. Its indicators add deaths_avoided and deaths_avoided_today, each also with _slow and
    _rapid, and people_sheltered_today.
    """

    request: Request
    status: Status
    gap: float | None
    objective: float
    sites: pd.DataFrame
    assignments: pd.DataFrame
    unserved: pd.DataFrame
    unused: pd.DataFrame
    indicators: pd.DataFrame
    rule_costs: pd.DataFrame
    notes: tuple[str, ...]  # why the plan looks as it does, where that might surprise
    nothing_built: NothingBuilt | None = None
    deaths_avoided_today: float | None = None  # with nothing built; the lives model only
    phases: pd.DataFrame | None = None  # if the request has them
    key_notes: tuple[str, ...] = ()  # those of the notes that no reader should miss


@dataclass(frozen=True)
class Cover:
    """Step 2 of the method: whom the existing shelters already serve.

    shares: flood, cell_id, uncovered_share. One row for each cell in each flood.
    """

    shares: pd.DataFrame
    status: Status
    gap: float | None


def checked(request: Request) -> Request:
    """The same request, with plain numbers and with ids as text. Raises InputError."""
    keys = {key: getattr(request, key) for key in PlanTable.model_fields}
    if not MODELS.get(request.model, RISK).has_weights:
        del keys["weights"]
    plan = validate(PlanTable, keys, "the request", lenient=True)
    rules = validate(Fairness, vars(request.rules), "the rules", lenient=True)
    lives = validate(LivesChoice, vars(request.lives), "the request's lives", lenient=True)
    return Request(**dict(plan), rules=Rules(**dict(rules)), lives=Lives(**dict(lives)))
