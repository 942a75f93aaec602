"""A published plan, as text for a planner: in brief, and in full."""

from collections.abc import Iterator, Sequence
from typing import Any

from sqlalchemy import Connection, Row, text

from highground.database.queries import execute
from highground.errors import InputError
from highground.plans.dangers import dangers_of, notices_of
from highground.plans.deaths import deaths_text, lives_of, range_of, share_of_gain
from highground.plans.exposure import existing_shelters_text, exposure_text
from highground.plans.found_sites import found_gains_text
from highground.terminal import table, wrapped
from highground.wording import amount, counted, listed, whole_percent

_SITES_IN_BRIEF, _SITES_IN_FULL = 12, 40
_LEAST_DEPTH_M = 0.005  # less rounds to 0.00 m
_IN_ORDER = (
    "  Build them in this order. Adds: how many more people whose homes flood then have a place. "
    "Gain: how much of the whole plan's benefit to such people is reached by then."
)


def plan_brief(connection: Connection, run_id: int) -> str:
    """The plan, its few figures and its real dangers, on one screen."""
    run = find_run(connection, run_id)
    # Water below the floor shows in the table. Only the paper's models may have more than that.
    minor = () if run.method == "paper" and run.model != "lives" else ("wet_shelters",)
    dangers = [row for code, row in dangers_of(connection, run_id).items() if code not in minor]
    remarks = [f"Danger: {danger.message}" for danger in dangers]
    if codes := dict.fromkeys(n.code for n in notices_of(connection, run_id) if n.code):
        remarks.append(f"Accepted doubts: {listed(codes)}.")
    plan = [_works(run), *map(wrapped, run.key_notes), _sites(connection, run, _SITES_IN_BRIEF)]
    parts = [
        _opening(connection, run),
        "\n".join(line for line in plan if line),
        "\n".join(map(wrapped, _few_figures(connection, run))),
        "\n".join(map(wrapped, remarks)),
    ]
    return "\n\n".join(part for part in parts if part)


def plan_summary(connection: Connection, run_id: int) -> str:
    """All of the plan, in words and small tables."""
    run = find_run(connection, run_id)
    sites = _sites(connection, run, _SITES_IN_FULL)
    parts = [
        _opening(connection, run),
        _works(run),
        f"{sites}\n{wrapped(_IN_ORDER)}" if _order(connection, run_id) else sites,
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


def _opening(connection: Connection, run: Row[Any]) -> str:
    generated = " (generated data, not a real place)" if run.is_generated else ""
    named = f' "{run.name}"' if run.name else ""
    return f"{run.study}, run {run.run_id}{named}{generated}\n{exposure_text(connection, run)}"


def _few_figures(connection: Connection, run: Row[Any]) -> Iterator[str]:
    lives = lives_of(connection, run.run_id) if run.model == "lives" else None
    if run.demand:
        today = f" (today {lives.people_sheltered_today / run.demand:.1%})" if lives else ""
        early = run.covered_early_pct
        yield (
            f"Covered: {run.covered_pct:.1f}% of the {run.demand:,.0f} people who need a shelter"
            f"{today}.{f' For {early:.1f}% of them, this depends on a warning.' if early else ''}"
        )
    reasons = execute(connection, "results/unserved_by_reason", run_id=run.run_id)
    if left := [f"{row.people:,.0f} ({row.reason})" for row in reasons if round(row.people)]:
        yield f"No shelter: {', '.join(left)}."
    if run.model != "lives":
        risks = (f"{name} {risk_text(getattr(run, name.lower()))}" for name in ("PR", "SR", "ER"))
        yield f"{', '.join(risks)}. Objective {run.objective:,.2f}, {run.status}."
    elif lives and lives.deaths_avoided > 0:
        yield (
            f"Further deaths avoided in a flood: {range_of(lives, 'deaths_avoided')}. This ranks "
            "plans, and is not a forecast."
        )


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
        f"at a cost of {money(run.cost, run.currency)}{budget}."
    )


def _sites(connection: Connection, run: Row[Any], most: int) -> str:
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
        if any(each.is_found for each in built):
            near_m = site.nearby_depth_m
            own["Water near"] = "" if near_m is None else f"{near_m:.1f} m"
        if (step := steps.get((site.kind, site.site_id))) is None:
            return own
        phase = {"Phase": str(step.phase)} if run.settings["plan"].get("phases") else {}
        adds = {
            "Adds": f"{round(step.people_added):,}",
            "Gain": whole_percent(step.gain_so_far_pct),
        }
        return own | phase | adds

    rows = [columns(site) for site in built[:most]]
    lines = [table(list(rows[0]), [list(row.values()) for row in rows], text_columns=2)]
    if more := len(built) - len(rows):
        lines.append(f"  and {more:,} more, in highground.run_sites")
    return "\n".join(lines)


def _depth(site: Row[Any]) -> str:
    if site.flood_depth_m:
        return f"{site.flood_depth_m:.2f} m" if site.flood_depth_m >= _LEAST_DEPTH_M else "<0.01 m"
    return "dry" if site.is_on_map else "unknown"


def _people(connection: Connection, run: Row[Any]) -> str:
    rows = [("In new shelters", run.people_new), ("In existing shelters", run.people_existing)]
    if run.settings["plan"]["fill"]:
        rows.append(("Given spare places (fill)", run.people_filled))
    reasons = execute(connection, "results/unserved_by_reason", run_id=run.run_id)
    rows += [(f"No shelter: {row.reason}", row.people) for row in reasons]
    lines = [(f"  {label}", f"{people:,.0f}") for label, people in rows]
    spare = ("Spare places in what is built", f"{run.spare_places:,.0f}")
    return table(("People who need a shelter", f"{run.demand:,.0f}"), [*lines, spare])


def _indicators(connection: Connection, run: Row[Any]) -> str:
    gap = "no bound proven" if run.gap is None else f"gap {run.gap:.2%}"
    covered = ("Covered", f"{run.covered_pct or 0:.1f}%", "of the people who need a shelter")
    early_pct = run.covered_early_pct
    early = [("", f"{early_pct:.1f}%", "only if they are warned in time")] if early_pct else []
    if run.model == "lives":
        proof = ("Solver", "", f"{run.status}, {gap}")
        if not ((lives := lives_of(connection, run.run_id)) and lives.need):
            return table(proof, [], text_columns=3)
        today = f"{lives.people_sheltered_today / lives.need:.1%}"
        return table(
            covered, [*early, ("Today", today, "with nothing built"), proof], text_columns=3
        )
    return table(
        covered,
        [
            *early,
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
    yield from (f"Danger: {row.message}" for row in dangers_of(connection, run.run_id).values())
    yield from (f"Note: {note}" for note in run.notes)
    yield from (f"Warning: {warning}" for warning in run.warnings)
    yield from (f"{n.kind.capitalize()}: {n.message}" for n in notices_of(connection, run.run_id))
