"""The route of each assignment, and the water along it."""

from collections.abc import Sequence

import pandas as pd
from sqlalchemy import Engine

from highground.database.parallel import execute_each
from highground.database.queries import execute
from highground.pipeline.plans.risks import Risks
from highground.solver import Plan

PAIR = ["flood", "cell_id", "kind", "site_id"]


def trace_routes(engine: Engine, risks: Risks, plans: Sequence[Plan]) -> pd.DataFrame:
    """Trace the pairs that the plans use, as far as no earlier plan has.

    Returns one row for each pair, with its route_id, leave_early and too_deep.
    """
    rows = []
    if sent := [plan.assignments[PAIR] for plan in plans if len(plan.assignments)]:
        used, paths = pd.concat(sent).drop_duplicates(), risks.region.pairs
        paths = used.merge(paths[paths["cell_id"].isin(used["cell_id"])], on=PAIR)
        for (flood, leave_early), network_id in risks.networks.items():
            pairs = paths[(paths["flood"] == flood) & (paths["leave_early"] == leave_early)]
            if len(pairs):
                traced = _trace(engine, network_id, pairs, risks.max_depth_m)
                rows += [(flood, *route, leave_early) for route in traced]
    return pd.DataFrame(rows, columns=[*PAIR, "route_id", "too_deep", "leave_early"])


def _trace(
    engine: Engine, network_id: int, pairs: pd.DataFrame, max_depth_m: float
) -> list[tuple[object, ...]]:
    given = {"network_id": network_id, "cell_ids": pairs["cell_id"].tolist()}
    with engine.connect() as connection:
        with connection.begin():
            kinds, site_ids, hours = (pairs[c].tolist() for c in ("kind", "site_id", "walk_hours"))
            wanted = {**given, "kinds": kinds, "site_ids": site_ids, "hours": hours}
            areas = execute(connection, "pipeline/route/untraced_areas", **wanted).mappings()
            batches = [{"network_id": network_id, **area} for area in areas]
        execute_each(engine, "pipeline/route/trace_area", batches, "Routes, by area")
        traced = execute(connection, "pipeline/route/traced", **given, max_depth_m=max_depth_m)
        return [tuple(route) for route in traced]
