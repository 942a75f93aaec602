"""Prefect flows and deployments: thin, one task a stage."""

import logging
import os

# Prefect reads these as it is imported, and the processes that it starts inherit them.
os.environ.update(
    DO_NOT_TRACK="1",
    PREFECT_SERVER_ANALYTICS_ENABLED="false",
    PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY="false",
    PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS="false",
)

# Prefect's account of a run, tracebacks included, goes to its server. The terminal gets ours.
logging.getLogger("prefect.flow_runs").propagate = False
logging.getLogger("prefect.task_runs").propagate = False
logging.getLogger("EventsWorker").setLevel(logging.ERROR)  # "Still processing items", at exit
