"""Where Highground keeps its own files: the private cluster, dbt's output and reports."""

import os
from pathlib import Path

from platformdirs import user_data_path


def home() -> Path:
    """HIGHGROUND_HOME, or else the user's data folder."""
    chosen = os.environ.get("HIGHGROUND_HOME")
    return Path(chosen).expanduser().resolve() if chosen else user_data_path("highground")
