"""Stage 3: the least walking time of every pair, by pgRouting, area by area."""

from highground.database.parallel import execute_each
from highground.database.queries import execute
from highground.pipeline.refresh import Refresh
from highground.study.fingerprints import code_hash

# In cells. Each search reads the roads around its area again, which favours large areas. But the
# paper links a cell to thousands of nodes, and all the links of an area are in memory at once.
_AREA_SIDE = {"paper": 12, "safe": 32}


def route(refresh: Refresh) -> None:
    """Time one network for each flood, and another for those who must leave before it."""
    walking = refresh.study.walking
    leaving = (False, True) if walking.routes == "safe" and walking.leave_early else (False,)
    for flood in refresh.study.flood:
        for leave_early in leaving:
            scenario = {"flood": flood.name, "leave_early": leave_early}
            network_id = _routed_network(refresh, scenario)
            with refresh.connection.begin():
                execute(
                    refresh.connection,
                    "pipeline/route/use_network",
                    **scenario,
                    network_id=network_id,
                )


def _routed_network(refresh: Refresh, scenario: dict[str, object]) -> int:
    """A stored network with these very nodes, edges and pairs; else a new one, routed now."""
    connection = refresh.connection
    with connection.begin():
        code = code_hash()
        content = execute(connection, "pipeline/route/find_pairs", code=code, **scenario).scalar()
        key = {"study": refresh.study.name, "fingerprint": content}
        stored: int | None = execute(connection, "pipeline/route/stored_network", **key).scalar()
        if stored is not None and not refresh.force:
            return stored
        network_id: int = execute(
            connection, "pipeline/route/store_network", **key, **scenario
        ).scalar_one()
        side = _AREA_SIDE[refresh.study.walking.routes]
        areas = execute(connection, "pipeline/route/areas", side=side).mappings().all()
    with connection.begin():
        execute(connection, "pipeline/route/analyze")

    batches = ({"network_id": network_id, **area} for area in areas)
    execute_each(connection.engine, "pipeline/route/time_area", batches, "Walks, by area")
    with connection.begin():
        execute(connection, "pipeline/route/mark_routed", network_id=network_id)
    return network_id
