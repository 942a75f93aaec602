"""Stage 5: the normalised risk tables, gated by dbt's tests."""

from collections.abc import Iterator
from typing import Any

from sqlalchemy import Row

from highground.database.working_schemas import marts_stamp
from highground.doubts import Notice, as_json
from highground.pipeline.refresh import Refresh
from highground.study import Study
from highground.wording import counted

_SITES = {"candidate": "candidate", "existing": "existing shelter"}


def risk(refresh: Refresh) -> None:
    """Step 3 of the method. Marks the marts as fit for later plans."""
    refresh.dbt.build("risk")
    with refresh.connection.begin():
        found = refresh.execute("pipeline/risk/findings", flood=refresh.study.design_flood).one()
        refresh.keep(_warnings(found, refresh.study), _notices(found))
        key = refresh.fingerprint if refresh.cover_is_optimal else refresh.timed_fingerprint
        mark = {"fingerprint": key, "stamp": marts_stamp(refresh.connection, refresh.schema)}
        said = {"warnings": refresh.warnings, "notices": as_json(refresh.notices)}
        refresh.execute("pipeline/risk/mark_built", **said, **mark)
    # After the mark, so that an analyst who fixes a test does not wait for the marts again.
    if refresh.own_folder:
        refresh.dbt.build_own(on_plan=False)


def _warnings(found: Row[Any], study: Study) -> Iterator[str]:
    if found.is_dry:
        yield "Every inhabited cell is dry on this map, so nobody is at risk. Check [flood]."
    if study.candidates.find and not found.found_sites:
        why = (
            "no plot near them is dry, large enough and near a road. See [candidates] plot_m2, "
            "[candidates] set_back_m, [shelters] road_within_m and [walking] radius_m"
        )
        yield (
            f"No site was found for the people in need: {why}."
            if found.searched_squares
            else "No site was looked for, as the water drives almost nobody from home."
        )


def _notices(found: Row[Any]) -> Iterator[Notice]:
    for group in found.left_out:
        sites, reason = counted(group["sites"], _SITES[group["kind"]]), group["left_out_reason"]
        said = f"{sites} left out: {reason}. See highground.sites_left_out."
        yield Notice("note" if reason == "outside boundary" else "decision", said)
    if found.lacks_wealth:
        yield Notice("note", "The study has no wealth, so every cell counts as equally vulnerable.")
    if found.borrowed_wealth:
        cells = counted(found.borrowed_wealth, "cell")
        yield Notice("note", f"{cells} had no wealth value, and took the nearest.")
    if found.dropped_pairs:
        pairs = counted(found.dropped_pairs, "cell-site pair")
        yield Notice("note", f"{pairs} within the radius had no route that can be walked.")
