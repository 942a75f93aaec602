"""What the map shows of each stored plan. Plans share their routes, which are most of the bytes."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Row

from highground.present.report.packing import as_runs, pack
from highground.present.report.queries import Queries
from highground.service.results import Rows

MOST_PLANS = 120
MOST_ROUTES = 50_000
_MOST_ASSIGNMENTS = 200_000  # about 3 MB
_CELLS_AN_ASSIGNMENT = 8  # so many cells' reasons weigh as much as one assignment
_KEY = ("run_id", "flood")


@dataclass(frozen=True)
class PlanMaps:
    """The plans that fit in the page. The other fields go to the page's scripts."""

    plans: Rows
    outcomes: dict[int, list[dict[str, Any]]]  # by run, in the order of the floods
    routes: dict[str, Any]
    routes_straight: int  # how many are drawn as straight lines


def read_plan_maps(queries: Queries, wanted: Rows, tolerance_m: float) -> PlanMaps:
    """Read as many of the wanted plans as fit, and always the first."""
    cells = sum(flood.cells for flood in queries.floods)
    weight = queries.snapshot.assignments + cells / _CELLS_AN_ASSIGNMENT
    plans = wanted[: max(1, min(MOST_PLANS, int(_MOST_ASSIGNMENTS / weight)))]
    run_ids = [plan.run_id for plan in plans]

    def read(name: str) -> dict[tuple[int, str], list[Row[Any]]]:
        rows = defaultdict(list)
        for row in queries.ask(f"plan_{name}", run_ids=run_ids).all():
            rows[row.run_id, row.flood].append(row)
        return rows

    figures, sites, assignments, unserved, unused = map(
        read, ("figures", "sites", "assignments", "unserved", "unused")
    )

    def outcome(key: tuple[int, str]) -> dict[str, Any]:
        return {
            "figures": dict(figures[key][0]._mapping),
            "shelters": pack(sites[key], without=_KEY),
            "walks": pack(assignments[key], without=_KEY),
            "unserved": [
                {"reason": row.reason, "people": row.people, "ids": as_runs(row.cells)}
                for row in unserved[key]
            ],
            "unused": [{"reason": row.reason, "ids": as_runs(row.sites)} for row in unused[key]],
        }

    routes = queries.ask("routes", run_ids=run_ids, tolerance_m=tolerance_m, most=MOST_ROUTES).all()
    return PlanMaps(
        plans=plans,
        outcomes={
            run: [outcome((run, flood.flood)) for flood in queries.floods] for run in run_ids
        },
        routes=pack(routes),
        routes_straight=max(0, len(routes) - MOST_ROUTES),
    )
