"""What keeps a good plan from being replaced: by another region, or by a download cut short."""

import json
from collections.abc import Iterator
from functools import partial
from itertools import count
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, NamedTuple

from sqlalchemy import Row

from highground.database.queries import run_script
from highground.errors import InputError
from highground.pipeline.changes import are_alike
from highground.pipeline.refresh import Refresh
from highground.wording import listed

if TYPE_CHECKING:
    from highground.pipeline.regions import Outline

MOST_FALL = 0.25


class Drift(NamedTuple):
    """One total, in the study's last snapshot and now."""

    layer: str
    measure: str
    before: float
    now: float

    def __str__(self) -> str:
        change = f" ({self.now / self.before - 1:+.0%})" if self.before else ""
        return f"{self.measure} from {self.before:,.0f} to {self.now:,.0f}{change}"


def refuse_another_region(refresh: Refresh, region: "Outline | int") -> None:
    """A name belongs to the region of its last run. `region` may be a stored snapshot's id."""
    if (last := _other_snapshot(refresh)) is None:
        return
    from highground.pipeline.regions import overlaps, stored_outline  # GDAL is slow to import

    outline = stored_outline(refresh.connection, region) if isinstance(region, int) else region
    if overlaps(refresh.connection, outline, last.snapshot_id):
        return
    taken = {row.study for row in refresh.execute("results/studies")}
    name = refresh.study.name
    free = next(each for number in count(2) if (each := f"{name} {number}") not in taken)
    raise InputError(
        f"the name {name} belongs to another region, last run from {last.study_file}. Nothing was "
        f"published. Give this study a name of its own, at the top of {refresh.study_file}:\n"
        f"name = {json.dumps(free, ensure_ascii=False)}"
    )


def check_drift(refresh: Refresh) -> list[str]:
    """Refuse a large fall that only a changed file explains. Returns the warning of any other."""
    if (last := _other_snapshot(refresh)) is None:
        return []
    drifts = list(_drifts(refresh, last))
    falls = [
        drift
        for drift in drifts
        if drift.now < (1 - MOST_FALL - 1e-9) * drift.before
        and _only_files_changed(drift, refresh, last)
    ]
    if falls and not refresh.accept_drift:
        layers = listed(dict.fromkeys(f"[{drift.layer}]" for drift in falls))
        raise InputError(
            f"since the last run, these have fallen by over a quarter: {listed(falls, 10)}. A "
            f"download may have been cut short, so run {last.latest_run_id} stays the latest plan. "
            f"Check the files of {layers}. If they are right, use `highground run --accept-drift`."
        )
    share = refresh.study.dbt.drift_share + 1e-9
    moved = [d for d in drifts if d in falls or abs(d.now - d.before) > share * d.before]
    warning = f"There is drift since the study's last snapshot: {listed(moved, 10)}."
    return [warning] if moved else []


def _other_snapshot(refresh: Refresh) -> Row[Any] | None:
    """The study's last refresh, if this one would replace its snapshot."""
    last = refresh.last
    return last if last and last.snapshot_id != refresh.snapshot_id else None


def _drifts(refresh: Refresh, last: Row[Any]) -> Iterator[Drift]:
    stored = partial(refresh.execute, "pipeline/refreshes/totals")
    before = {(row.measure, row.flood): row.total for row in stored(snapshot_id=last.snapshot_id)}
    now = refresh.snapshot_id
    for row in (
        stored(snapshot_id=now) if now else run_script(refresh.connection, "table mart_totals")
    ):
        if (earlier := before.get((row.measure, row.flood))) is not None:
            of_flood = f" of {row.flood}" if row.flood and refresh.study.flood[1:] else ""
            yield Drift(row.layer, row.measure + of_flood, earlier, row.total)


def _only_files_changed(drift: Drift, refresh: Refresh, last: Row[Any]) -> bool:
    """Every total is of the region, and the flooded area is that of the inhabited cells."""
    read = {drift.layer, "boundary"}
    bearing = read | ({"population", "grid"} if drift.layer == "flood" else set())
    files = [
        {name: sorted(each[name].values()) for name in each if name.split(":")[0] in read}
        for each in (refresh.input_hashes, last.input_hashes)
    ]
    keys = [
        {table: _without_folders(settings.get(table)) for table in bearing}
        for settings in (refresh.settings, last.settings)
    ]
    return files[0] != files[1] and are_alike(*keys)


def _without_folders(keys: Any, is_path: bool = False) -> Any:
    """A study may be moved, or run from another machine."""
    if isinstance(keys, dict):
        return {key: _without_folders(got, key.endswith("path")) for key, got in keys.items()}
    if isinstance(keys, list):
        return [_without_folders(each, is_path) for each in keys]
    return PurePath(keys).name if is_path and keys else keys
