"""Stage 3: the least walking time of every pair, by pgRouting, area by area."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

from sqlalchemy import CursorResult

from highground.database.parallel import execute_each
from highground.pipeline.refresh import Refresh
from highground.study.fingerprints import code_hash

# In cells. Each search reads the roads around its area again, which favours large areas. But the
# paper links a cell to thousands of nodes, and all the links of an area are in memory at once.
_AREA_SIDE = {"paper": 12, "safe": 32}


def route(refresh: Refresh) -> None:
    """Time one network for each flood, and another for those who must leave before it."""
    walking = refresh.study.walking
    leaving = (False, True) if walking.routes == "safe" and walking.leave_early else (False,)
    for flood, leave_early in product(refresh.study.flood, leaving):
        execute = partial(refresh.execute, flood=flood.name, leave_early=leave_early)
        network_id = _routed_network(refresh, execute)
        with refresh.connection.begin():
            execute("pipeline/route/use_network", network_id=network_id)


def _routed_network(refresh: Refresh, execute: Callable[..., CursorResult[Any]]) -> int:
    """A stored network with these very nodes, edges and pairs; else a new one, routed now."""
    connection, side = refresh.connection, _AREA_SIDE[refresh.study.walking.routes]
    with connection.begin():
        content = execute("pipeline/route/find_pairs", code=code_hash()).scalar()
        stored: int | None = execute("pipeline/route/stored_network", fingerprint=content).scalar()
        if stored is not None and not refresh.force:
            return stored
        network_id: int = execute("pipeline/route/store_network", fingerprint=content).scalar_one()
        areas = execute("pipeline/route/areas", side=side).mappings().all()
    with connection.begin():
        execute("pipeline/route/analyze")
    batches = ({"network_id": network_id, **area} for area in areas)
    execute_each(connection.engine, "pipeline/route/time_area", batches, "Walks, by area")
    with connection.begin():
        execute("pipeline/route/mark_routed", network_id=network_id)
    return network_id
