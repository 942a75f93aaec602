"""Stage 2: zonal statistics, people by cell, and the walking network."""

from highground.pipeline.refresh import Refresh


def measure(refresh: Refresh) -> None:
    with refresh.connection.begin():
        refresh.connection.exec_driver_sql(
            "analyze highground_store.flood_tiles (map_id), highground_store.map_areas"
        )
    refresh.dbt.build("measure")
