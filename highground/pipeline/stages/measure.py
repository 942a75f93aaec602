"""Stage 2: zonal statistics, people by cell, and the walking network."""

from highground.pipeline.refresh import Refresh


def measure(refresh: Refresh) -> None:
    with refresh.connection.begin():
        tables = "highground_store.flood_tiles (map_id), highground_store.map_areas"
        refresh.connection.exec_driver_sql(f"analyze {tables}")
    refresh.dbt.build("measure")
