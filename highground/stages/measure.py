"""Stage 2: zonal statistics, people by cell, and the walking network."""

from highground.stages.build import Build


def measure(build: Build) -> None:
    """Build and test the dbt models that routing needs."""
    with build.connection.begin():
        build.connection.exec_driver_sql(
            "analyze highground_store.flood_tiles (map_id), highground_store.map_areas"
        )
    build.dbt.build("measure")
