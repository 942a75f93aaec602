"""A published plan, as JSON for programs and as text for a planner."""

from collections.abc import Iterator, Sequence
from typing import Any

from sqlalchemy import Connection, Row, text

from highground.database.queries import execute
from highground.errors import InputError
from highground.plans.dangers import LEAST_DEPTH_M, danger_lines
from highground.plans.deaths import deaths_text, lives_of, range_of, share_of_gain
from highground.plans.exposure import existing_shelters_text, exposure_record, exposure_text
from highground.plans.found_sites import found_gains, found_gains_text
from highground.terminal import table, wrapped
from highground.wording import amount, counted, whole_percent

_JSON_FIELDS = (
    *("run_id", "study", "snapshot_id", "status", "gap", "objective", "model", "shelters"),
    *("upgrades", "cost", "spare_places", "pr", "sr", "er", "demand", "people_new"),
    *("people_existing", "people_filled", "people_unserved", "covered_pct", "people_too_deep"),
    *("people_leave_early", "notes", "warnings", "seconds", "currency", "cover_share"),
    *("deaths_avoided", "deaths_avoided_today"),
)
_MOST_SITES_LISTED = 40
_IN_ORDER = (
    "  Build them in this order. Adds: how many more people whose homes flood then have a place. "
    "Gain: how much of the whole plan's benefit to such people is reached by then."
)


def plan_record(connection: Connection, run_id: int) -> dict[str, Any]:
    """What `--json` prints for one plan."""
    run = find_run(connection, run_id)
    built = execute(connection, "results/built_sites", run_id=run_id).all()
    return {
        **{field: getattr(run, field) for field in _JSON_FIELDS},
        **exposure_record(connection, run),
        "lives": _without_id(lives_of(connection, run_id)),
        "weights": run.settings["plan"]["weights"],
        "sites": sorted(site.site_id for site in built if site.kind == "candidate"),
        "upgraded": sorted(site.site_id for site in built if site.kind == "existing"),
        "dangers": danger_lines(connection, run),
        "phases": run.settings["plan"].get("phases"),
        "build_order": [step._asdict() for step in _order(connection, run_id)],
        "found_sites": sorted(site.site_id for site in built if site.is_found),
        "found_site_gains": _without_id(found_gains(connection, run_id)),
    }


def plan_summary(connection: Connection, run_id: int) -> str:
    """The plan in words and small tables."""
    run = find_run(connection, run_id)
    generated = " (generated data, not a real place)" if run.is_generated else ""
    parts = [
        f"{run.study}, run {run.run_id}{generated}\n{exposure_text(connection, run)}",
        _works(run),
        _sites(connection, run),
        found_gains_text(connection, run_id),
        _people(connection, run),
        existing_shelters_text(connection, run),
        _indicators(connection, run),
        deaths_text(connection, run),
        _floods(connection, run),
        _rules(connection, run),
        "\n".join(wrapped(remark) for remark in _remarks(connection, run)),
    ]
    return "\n\n".join(part for part in parts if part)


def risk_text(value: float | None) -> str:
    """PR, SR or ER, which a plan that sends nobody does not have."""
    return "n/a" if value is None else f"{value:.2f}"


def money(total: float, currency: str | None) -> str:
    """With the study's currency, if it names one."""
    return f"{total:,.0f} {currency}" if currency else f"{total:,.0f}"


def find_run(connection: Connection, run_id: int, study: str | None = None) -> Row[Any]:
    """A row of highground.runs, which must belong to `study` if that is given."""
    query = text("select * from highground.runs where run_id = :run_id")
    run = connection.execute(query, {"run_id": run_id}).one_or_none()
    if run is None:
        raise InputError(f"there is no run {run_id}. The table highground.runs lists them.")
    if study not in (None, run.study):
        raise InputError(f"run {run_id} belongs to the study {run.study}, not to {study}.")
    return run


def _without_id(row: Row[Any] | None) -> dict[str, Any] | None:
    return None if row is None else {k: got for k, got in row._asdict().items() if k != "run_id"}


def _order(connection: Connection, run_id: int) -> Sequence[Row[Any]]:
    return execute(connection, "results/build_order", run_id=run_id).all()


def _works(run: Row[Any]) -> str:
    works = [f"build {counted(run.shelters, 'shelter')}"] if run.shelters else []
    if run.upgrades:
        works.append(f"upgrade {counted(run.upgrades, 'existing shelter')}")
    if not works:
        return "Build nothing."
    budget = "" if run.budget is None else f" of a budget of {money(run.budget, run.currency)}"
    if run.cover_share is not None:
        budget = f", to shelter {amount(100 * run.cover_share)}% of the need"
    return (
        f"{' and '.join(works).capitalize()} for {run.people_new:,.0f} people, "
        f"at a cost of {money(run.cost, run.currency)}{budget}. "
        f"Spare places: {run.spare_places:,.0f}."
    )


def _sites(connection: Connection, run: Row[Any]) -> str:
    built = execute(connection, "results/built_sites", run_id=run.run_id).all()
    if not built:
        return ""
    steps = {(step.kind, step.site_id): step for step in _order(connection, run.run_id)}
    if steps:
        built = sorted(built, key=lambda site: steps[site.kind, site.site_id].step)

    def columns(site: Row[Any]) -> dict[str, str]:
        own = {
            "Site": site.name + (f" ({site.design})" if site.design else ""),
            "Id": site.site_id,
            "People": f"{site.people:,.0f}",
            "Places": f"{site.capacity:,}",
            "Cost": money(site.cost, run.currency),
            "Flood": _depth(site),
        }
        if (step := steps.get((site.kind, site.site_id))) is None:
            return own
        phase = {"Phase": str(step.phase)} if run.settings["plan"].get("phases") else {}
        adds = {
            "Adds": f"{round(step.people_added):,}",
            "Gain": whole_percent(step.gain_so_far_pct),
        }
        return own | phase | adds

    rows = [columns(site) for site in built[:_MOST_SITES_LISTED]]
    lines = [table(list(rows[0]), [list(row.values()) for row in rows], text_columns=2)]
    if more := len(built) - len(rows):
        lines.append(f"  and {more:,} more, in highground.run_sites")
    return "\n".join([*lines, wrapped(_IN_ORDER)] if steps else lines)


def _depth(site: Row[Any]) -> str:
    if site.flood_depth_m:
        return f"{site.flood_depth_m:.2f} m" if site.flood_depth_m >= LEAST_DEPTH_M else "<0.01 m"
    return "dry" if site.is_on_map else "unknown"


def _people(connection: Connection, run: Row[Any]) -> str:
    rows = [("In new shelters", run.people_new), ("In existing shelters", run.people_existing)]
    if run.settings["plan"]["fill"]:
        rows.append(("Given spare places (fill)", run.people_filled))
    reasons = execute(connection, "results/unserved_by_reason", run_id=run.run_id)
    rows += [(f"No shelter: {row.reason}", row.people) for row in reasons]
    return table(
        ("People who need a shelter", f"{run.demand:,.0f}"),
        [(f"  {label}", f"{people:,.0f}") for label, people in rows],
    )


def _indicators(connection: Connection, run: Row[Any]) -> str:
    gap = "no bound proven" if run.gap is None else f"gap {run.gap:.2%}"
    covered = ("Covered", f"{run.covered_pct or 0:.1f}%", "of the people who need a shelter")
    if run.model == "lives":
        proof = ("Solver", "", f"{run.status}, {gap}")
        if not ((lives := lives_of(connection, run.run_id)) and lives.need):
            return table(proof, [], text_columns=3)
        today = f"{lives.people_sheltered_today / lives.need:.1%}"
        return table(covered, [("Today", today, "with nothing built"), proof], text_columns=3)
    return table(
        covered,
        [
            ("PR", risk_text(run.pr), "risk of the people served, 0 to 1; higher is better"),
            ("SR", risk_text(run.sr), "risk of the new shelters; lower is better"),
            ("ER", risk_text(run.er), "risk of the walks; lower is better"),
            ("Objective", f"{run.objective:,.2f}", f"{run.status}, {gap}"),
        ],
        text_columns=3,
    )


def _floods(connection: Connection, run: Row[Any]) -> str:
    floods = execute(connection, "results/floods", run_id=run.run_id).all()
    if len(floods) == 1:
        return ""

    def own_figures(flood: Row[Any]) -> dict[str, str]:
        if run.model != "lives":
            return {name: risk_text(getattr(flood, name.lower())) for name in ("PR", "SR", "ER")}
        return {
            "Need": f"{flood.demand:,.0f}",
            "Places lost": f"{flood.places_lost:,}",
            "Further deaths avoided": range_of(flood, "deaths_avoided"),
        }

    rows = [
        (
            flood.flood,
            f"{flood.weight:.2f}",
            *own_figures(flood).values(),
            f"{flood.people_new:,.0f}",
            f"{flood.covered_pct or 0:.1f}%" if flood.demand else "n/a",
        )
        for flood in floods
    ]
    header = ("Flood", "Weight", *own_figures(floods[0]), "In new shelters", "Covered")
    figures = "The people above" if run.model == "lives" else "Those figures"
    return f"{figures} are for {floods[0].flood}. In each flood:\n{table(header, rows)}"


def _rules(connection: Connection, run: Row[Any]) -> str:
    costs = execute(connection, "results/rule_costs", run_id=run.run_id).all()
    if not costs:
        return ""
    if run.model == "lives":
        header = ("Fair-share rule", "Gain given up, as a share of this plan's")
        return table(header, [(c.rule, share_of_gain(c.objective_lost, run)) for c in costs])
    rows = [(cost.rule, f"{cost.objective:,.2f}", f"{cost.objective_lost:,.2f}") for cost in costs]
    return table(("Fair-share rule", "Objective", "Worse than with no rules by"), rows)


def _remarks(connection: Connection, run: Row[Any]) -> Iterator[str]:
    yield from (f"Danger: {danger}" for danger in danger_lines(connection, run))
    yield from (f"Note: {note}" for note in run.notes)
    yield from (f"Warning: {warning}" for warning in run.warnings)
