"""A snapshot's region with all of its water higher or lower."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import pandas as pd
from sqlalchemy import Connection

from highground.database.frames import read_frame
from highground.pipeline.plans.runs import Run
from highground.solver import Region


def shifted_regions(
    connection: Connection, run: Run, region: Region, shifts_m: Sequence[float]
) -> dict[float, Region]:
    """By the shift. The `need` of each cell is all of its displaced people."""
    mortality = run.settings["lives"]["mortality"]
    table = [] if isinstance(mortality, str) else mortality
    values = {
        "snapshot_id": run.snapshot_id,
        "shifts_m": list(map(float, shifts_m)),
        "displaced_above_m": run.settings["risk"]["displaced_above_m"],
        "depths_m": [depth_m for depth_m, _ in table],
        "shares": [share for _, share in table],
    }
    read = partial(read_frame, connection, **values)
    cells, sites, designs = (
        read(f"results/stress/{name}") for name in ("cells", "sites", "designs")
    )
    cells["need"] = cells["people_displaced"]

    def at(shift_m: float, rows: pd.DataFrame, changed: pd.DataFrame, *keys: str) -> pd.DataFrame:
        changed = changed[changed["shift_m"] == shift_m].drop(columns="shift_m")
        columns = changed.columns.difference(["flood", *keys])
        merged = rows.drop(columns=columns).merge(changed, "left", ["flood", *keys])
        return merged.fillna(dict.fromkeys(columns, 0))

    return {
        shift_m: replace(
            region,
            cells=at(shift_m, region.cells, cells, "cell_id"),
            sites=at(shift_m, region.sites, sites, "kind", "site_id"),
            designs=None
            if region.designs is None
            else at(shift_m, region.designs, designs, "kind", "site_id", "design"),
        )
        for shift_m in shifts_m
    }
