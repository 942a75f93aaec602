"""What the plan builds, whom it serves, and whom it does not."""

from dataclasses import dataclass

from highground.report.source import Rows, Source


@dataclass(frozen=True)
class Findings:
    """The plan in its design flood."""

    built: Rows  # numbered from 1 in this order, in the tables and on the map
    existing: Rows  # used as they stand
    unserved: Rows
    districts: Rows  # empty if the study names none
    rule_costs: Rows
    cheapest: float | None
    why_nothing: str | None  # a key of the messages' [nothing], if nothing is built


def read_findings(source: Source) -> Findings:
    """Read them."""
    shelters = source.ask("shelters").all()
    built = [shelter for shelter in shelters if shelter.built]
    districts = source.ask("districts").all()
    cheapest = source.ask("cheapest").scalar_one()
    return Findings(
        built=built,
        existing=[shelter for shelter in shelters if not shelter.built],
        unserved=source.ask("unserved").all(),
        districts=districts if any(row.district for row in districts) else [],
        rule_costs=source.ask("rule_costs").all(),
        cheapest=cheapest,
        why_nothing=None if built else _why_nothing(source, cheapest),
    )


def _why_nothing(source: Source, cheapest: float | None) -> str:
    run = source.run
    reasons = {
        "none_asked": run.shelter_limit == 0 or source.settings["plan"]["sites"] == [],
        "no_site": cheapest is None,
        "budget": run.budget is not None and run.budget < (cheapest or 0),
        "dry": run.model == "risk" and not any(flood.cells_flooded for flood in source.floods),
        "stopped": run.status != "optimal",
    }
    return next((reason for reason, holds in reasons.items() if holds), "no_gain")
