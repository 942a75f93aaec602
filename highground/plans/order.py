"""The order in which a plan is built."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd
from sqlalchemy import Connection

from highground import solver
from highground.database.frames import copy_frame
from highground.plans.risks import Risks
from highground.solver import Plan


def built_by(plan: Plan) -> pd.DataFrame:
    """kind, site_id and design, with the phase if the plan has any."""
    built = plan.sites.loc[plan.sites["built"], ["kind", "site_id", "design"]].drop_duplicates()
    return built if plan.phases is None else built.merge(plan.phases)


def orders_of(risks: Risks, plans: Sequence[Plan]) -> list[pd.DataFrame | None]:
    """For plans that share their [lives] keys. A snapshot without exposure has no orders."""
    if not (risks.has_exposure and plans):
        return [None] * len(plans)
    lives = plans[0].request.lives
    if not any(plan.request.model == "lives" for plan in plans):  # equity played no part in them
        lives = replace(lives, equity=0.0)
    return list(solver.build_order(risks.region, list(map(built_by, plans)), lives))


def store_order(connection: Connection, run_id: int, order: pd.DataFrame | None) -> None:
    if order is not None:
        # With nobody in need, the curves are never read.
        steps = order.drop(columns=["design", "cost"]).fillna(0).assign(run_id=run_id)
        copy_frame(connection, "highground_store.build_steps", steps)
