"""What the plan builds, whom it serves, and whom it does not."""

from dataclasses import dataclass
from typing import Any

from sqlalchemy import Row

from highground.plans.dangers import dangers_of, notices_of
from highground.plans.found_sites import found_gains
from highground.plans.neighbours import Group, close_shelters
from highground.report.source import Rows, Source


@dataclass(frozen=True)
class Findings:
    """The plan in its design flood."""

    built: Rows  # in the order of building, and numbered so in the tables and on the map
    existing: Rows  # used as they stand
    unserved: Rows
    districts: Rows  # empty if the study names none
    rule_costs: Rows
    people_exposed: float  # those of the unserved who live in a widely flooded cell
    need_in_deep_water: float  # as the plan's model counts the need
    dangers: dict[str, Row[Any]]  # by code
    notices: Rows
    close_shelters: list[Group]
    exposure: Rows  # in the order of the floods; empty if the snapshot has none
    shelters_today: Rows  # used or not
    appraisal: Row[Any] | None
    found_gains: Row[Any] | None


def read_findings(source: Source) -> Findings:
    shelters = source.ask("shelters").all()
    built = [shelter for shelter in shelters if shelter.built]
    districts = source.ask("districts").all()
    exposed = source.ask("people_exposed").one()
    exposure = {row.flood: row for row in source.ask("exposure")}
    return Findings(
        built=built,
        existing=[shelter for shelter in shelters if not shelter.built],
        unserved=source.ask("unserved").all(),
        districts=districts if any(row.district for row in districts) else [],
        rule_costs=source.ask("rule_costs").all(),
        people_exposed=exposed.unserved,
        need_in_deep_water=exposed.need_in_deep_water,
        dangers=dangers_of(source.connection, source.run.run_id),
        notices=notices_of(source.connection, source.run.run_id),
        close_shelters=close_shelters(source.connection, source.run.run_id, source.settings),
        exposure=[exposure[flood.flood] for flood in source.floods] if exposure else [],
        shelters_today=source.ask("existing").all(),
        appraisal=source.ask("appraisal").one_or_none(),
        found_gains=found_gains(source.connection, source.run.run_id),
    )
