"""Who lives in water, and what the water does to today's shelters, in words."""

from typing import Any

from sqlalchemy import Connection, Row

from highground.database.queries import execute
from highground.terminal import table, wrapped
from highground.wording import counted

RUN_AGAIN = (
    "This snapshot is from a release that did not count the people at each depth. The study must "
    "be run again for those figures."
)
_TOTALS = ("people_in_water", "people_displaced", "people_in_deep_water")


def exposure_record(connection: Connection, run: Row[Any]) -> dict[str, float | None]:
    """The fields of `--json` for the design flood. Null if the snapshot has no exposure."""
    totals = _totals(connection, run)
    return {
        **{field: totals and getattr(totals, field) for field in _TOTALS},
        "people_unserved_in_deep_water": totals and _left_in_deep_water(connection, run),
    }


def exposure_text(connection: Connection, run: Row[Any]) -> str:
    """The sentence that opens a run's summary."""
    if (totals := _totals(connection, run)) is None:
        return wrapped(RUN_AGAIN)
    flood = f"the flood {totals.flood}" if len(run.settings["flood"]) > 1 else "this flood"
    return wrapped(
        f"In {flood}, about {totals.people_in_water:,.0f} of {totals.people:,.0f} people live in "
        f"water, and {totals.people_in_deep_water:,.0f} in deep water "
        f"(over {run.settings['risk']['deep_water_m']:g} m)."
    )


def existing_shelters_text(connection: Connection, run: Row[Any]) -> str:
    """Their places in the design flood, before any upgrade. Empty if there are none."""
    totals = _totals(connection, run)
    if totals is None or not totals.existing_shelters:
        return ""
    places = totals.places_usable + totals.places_unknown + totals.places_lost
    rows = [("Stay usable", totals.places_usable)]
    if totals.places_unknown:
        rows.append(("Where the depth is unknown", totals.places_unknown))
    if totals.shelters_flooded:
        flooded = counted(totals.shelters_flooded, "shelter")
        rows += [
            (f"Lost to the water, in {flooded}", totals.places_lost),
            ("  People in need whose nearest shelter is lost", totals.need_at_flooded),
            ("  Those of them who can reach no other", totals.need_at_flooded_with_no_other),
        ]
    return table(
        (f"Places in {counted(totals.existing_shelters, 'existing shelter')}", f"{places:,.0f}"),
        [(f"  {label}", f"{number:,.0f}") for label, number in rows],
    )


def _totals(connection: Connection, run: Row[Any]) -> Row[Any] | None:
    return execute(connection, "results/flood_totals", snapshot_id=run.snapshot_id).one_or_none()


def _left_in_deep_water(connection: Connection, run: Row[Any]) -> float:
    key = {"run_id": run.run_id, "snapshot_id": run.snapshot_id}
    return float(execute(connection, "results/left_in_deep_water", **key).scalar_one())
