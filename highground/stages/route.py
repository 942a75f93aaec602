"""Stage 3: the least walking time of every pair, by pgRouting, area by area."""

from sqlalchemy import text

from highground.database.parallel import execute_each
from highground.database.queries import execute
from highground.stages.build import Build
from highground.study.fingerprints import release

# In cells. Each search reads the roads around its area again, which favours large areas. But the
# paper links a cell to thousands of nodes, and all the links of an area are in memory at once.
_AREA_SIDE = {"paper": 8, "safe": 20}


def route(build: Build) -> None:
    """Time one network for each flood, and another for those who must leave before it."""
    walking = build.study.walking
    leaving = (False, True) if walking.routes == "safe" and walking.leave_early else (False,)
    for flood in build.study.flood:
        for leave_early in leaving:
            scenario = {"flood": flood.name, "leave_early": leave_early}
            network_id = _routed_network(build, scenario)
            with build.connection.begin():
                build.connection.execute(
                    text("insert into networks values (:flood, :leave_early, :network_id)"),
                    {**scenario, "network_id": network_id},
                )
                build.connection.execute(text("analyze networks, highground_store.network_walks"))


def _routed_network(build: Build, scenario: dict[str, object]) -> int:
    """A stored network with these very nodes, edges and pairs; else a new one, routed now."""
    connection = build.connection
    with connection.begin():
        content = execute(connection, "route/find_pairs", release=release(), **scenario).scalar()
        key = {"study": build.study.name, "fingerprint": content}
        stored: int | None = connection.scalar(
            text(
                "select max(network_id) from highground_store.networks "
                "where study = :study and fingerprint = :fingerprint and is_routed"
            ),
            key,
        )
        if stored is not None and not build.force:
            return stored
        network_id: int = execute(connection, "route/store_network", **key, **scenario).scalar_one()
        areas = (
            execute(connection, "route/areas", side=_AREA_SIDE[build.study.walking.routes])
            .mappings()
            .all()
        )
    with connection.begin():
        connection.execute(
            text(
                "analyze highground_store.networks, "
                "highground_store.network_nodes (network_id, node_id, cell_id, site_id, x, y), "
                "highground_store.network_edges (network_id, edge_id, x, y)"
            )
        )

    execute_each(
        connection.engine, "route/time_area", ({"network_id": network_id, **area} for area in areas)
    )
    with connection.begin():
        connection.execute(
            text("update highground_store.networks set is_routed = true where network_id = :id"),
            {"id": network_id},
        )
    return network_id
