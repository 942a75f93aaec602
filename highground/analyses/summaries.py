"""Published sweeps, comparisons and why-nots, as JSON for programs and as text for a planner."""

from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Any

from sqlalchemy import Connection, Row, text

from highground.analyses.curve import curve_text, limit_text
from highground.analyses.side_by_side import (
    INDICATORS,
    comparison_remarks,
    figures_table,
    indicators,
)
from highground.database.queries import execute
from highground.plans.deaths import assumptions, share_of_gain
from highground.plans.record import plan_record
from highground.plans.summary import find_run
from highground.terminal import table, wrapped
from highground.wording import counted, listed

_SAFE_BETS_LISTED = 15


def sweep_records(connection: Connection, sweep_id: int) -> list[dict[str, Any]]:
    """One object a plan."""
    own = ("sweep_id", "budget", "shelter_limit", "is_extreme", "is_unbeaten")
    return [
        plan_record(connection, plan.run_id) | {field: getattr(plan, field) for field in own}
        for plan in rows_of(connection, "sweep_plans", "sweep_id", sweep_id, "run_id")
    ]


def sweep_text(connection: Connection, sweep_id: int) -> str:
    """The plans, their averages if the weights vary, and the sites they choose most."""
    plans = rows_of(connection, "sweep_plans", "sweep_id", sweep_id, "run_id")
    order = "shelter_limit, budget, weight_group desc"
    groups = rows_of(connection, "sweep_groups", "sweep_id", sweep_id, order)
    sites = rows_of(connection, "sweep_sites", "sweep_id", sweep_id, "plans desc, site_id")
    weights_vary = any(group.plans > 1 for group in groups)
    order = "budget, shelter_limit, cover_share"
    curve = rows_of(connection, "budget_curve", "sweep_id", sweep_id, order)
    views = f"{'budget_curve, ' if curve else ''}sweep_plans, sweep_groups and sweep_sites"
    parts = [
        f"{plans[0].study}, sweep {sweep_id}: {counted(len(plans), 'plan')}",
        "" if curve and plans[0].model == "lives" else _plans(plans, weights_vary),
        _groups(groups) if weights_vary else "",
        curve_text(curve, find_run(connection, curve[0].run_id)) if curve else "",
        _safe_bets([site for site in sites if site.plans], _varied(plans)),
        f"In SQL: {views}, where sweep_id = {sweep_id}",
    ]
    return "\n\n".join(part for part in parts if part)


def sweep_warnings(connection: Connection, sweep_id: int) -> list[str]:
    """The requests that got no plan, or no proof."""
    (sweep,) = rows_of(connection, "sweeps", "sweep_id", sweep_id, "sweep_id")
    plans = rows_of(connection, "sweep_plans", "sweep_id", sweep_id, "run_id")
    return [f"no plan for {request}" for request in sweep.impossible] + [
        f"run {plan.run_id} is the best plan found within the time limit"
        for plan in plans
        if plan.status == "time limit"
    ]


def comparison_records(connection: Connection, comparison_id: int) -> list[dict[str, Any]]:
    """One object a plan."""
    own = (
        *("comparison_id", "label", "judged_run_id", "gain_pct"),
        *("paper_pr", "paper_sr", "paper_er", "paper_covered_pct"),
    )
    return [
        plan_record(connection, plan.run_id) | {field: getattr(plan, field) for field in own}
        for plan in rows_of(
            connection, "comparison_plans", "comparison_id", comparison_id, "position"
        )
    ]


def comparison_text(connection: Connection, comparison_id: int) -> str:
    """A column a plan: its indicators, then the sites that it builds."""
    plans = rows_of(connection, "comparison_plans", "comparison_id", comparison_id, "position")
    order = "is_shared desc, chosen_by, name"
    sites = rows_of(connection, "comparison_sites", "comparison_id", comparison_id, order)
    runs = [find_run(connection, plan.run_id) for plan in plans]
    labels = [plan.label for plan in plans]
    figures = figures_table(connection, dict(zip(labels, runs, strict=True)), plans)
    chosen = table(
        ("Site", "Id", *labels),
        [
            (site.name, site.site_id, *("x" if each in site.chosen_by else "" for each in labels))
            for site in sites
        ],
        text_columns=2,
    )
    shared = counted(sum(site.is_shared for site in sites), "site")
    parts = [f"Comparison {comparison_id}", figures, f"{shared} in every plan:\n{chosen}"]
    return "\n\n".join([*parts, *map(wrapped, comparison_remarks(connection, plans))])


def why_not_record(connection: Connection, why_not_id: int) -> dict[str, Any]:
    """The published row, with the plan that builds at the site."""
    (answer,) = rows_of(connection, "why_not", "why_not_id", why_not_id, "why_not_id")
    record = {field: value for field, value in answer._asdict().items() if field != "created_at"}
    forced = answer.forced_run_id
    return record | {"plan": None if forced is None else plan_record(connection, forced)}


def why_not_text(connection: Connection, why_not_id: int) -> str:
    """What building at the site would change."""
    (answer,) = rows_of(connection, "why_not", "why_not_id", why_not_id, "why_not_id")
    site = f"{answer.name} ({answer.site_id})"
    free = find_run(connection, answer.run_id)
    water = _on_water(answer, free)
    if answer.impossible:
        refusal = f"{site} cannot be forced into run {answer.run_id}. {answer.impossible}"
        return wrapped(refusal + water)
    if answer.forced_run_id == answer.run_id:
        return wrapped(f"{site} is already built in run {answer.run_id}.{water}")

    built = execute(connection, "results/built_sites", run_id=answer.run_id)
    displaced = set(zip(answer.displaced_kinds, answer.displaces, strict=True))
    dropped = [
        f"{'the upgrade of ' if each.kind == 'existing' else ''}{each.name} ({each.site_id})"
        for each in built
        if (each.kind, each.site_id) in displaced
    ]
    forced = find_run(connection, answer.forced_run_id)
    replaces = f"Building at {site} replaces {', '.join(dropped) or 'no other site'}"
    parts = [
        wrapped(f"{replaces}, and {_change(answer, free, forced)}.{water}"),
        figures_table(connection, {"As planned": free, "With this site": forced}),
    ]
    return "\n".join(
        [*parts, wrapped(f"  {assumptions(free)}")] if free.model == "lives" else parts
    )


def _on_water(answer: Row[Any], run: Row[Any]) -> str:
    if not answer.flood_depth_m:
        return ""
    floods = f" The site floods, to a depth of {answer.flood_depth_m:.2f} m"
    if not answer.floods_above_floor:
        return f"{floods}, which is below its floor."
    when = f" in {listed(answer.floods_above_floor)}" if len(run.settings["flood"]) > 1 else ""
    return f"{floods}. The water is above its floor{when}, so it can hold nobody safely."


def _change(answer: Row[Any], free: Row[Any], forced: Row[Any]) -> str:
    if free.model != "lives":
        change = "better" if answer.objective_lost < -1e-6 else "worse"
        return f"makes the objective {change} by {abs(answer.objective_lost):,.2f}"
    lost = free.deaths_avoided - forced.deaths_avoided
    if abs(lost) <= 1e-9 * max(abs(free.deaths_avoided), abs(forced.deaths_avoided)):
        return "avoids as many deaths"
    fewer = "fewer" if lost > 0 else "more"
    by = f", by {share_of_gain(abs(lost), free)}" if free.deaths_avoided > 0 else ""
    is_no_more = lost < 0 and free.people_unserved - forced.people_unserved < 1
    return f"avoids {fewer} deaths{by}{', but shelters nobody more' if is_no_more else ''}"


def rows_of(
    connection: Connection, view: str, key: str, value: int, order: str
) -> Sequence[Row[Any]]:
    """Of one published relation. Only `value` may come from a user."""
    query = text(f"select * from highground.{view} where {key} = :value order by {order}")
    return connection.execute(query, {"value": value}).all()


def _weights(plan: Row[Any]) -> str:
    if plan.model == "lives":
        return "n/a"
    weights = (plan.weight_population, plan.weight_shelter, plan.weight_evacuation)
    return ", ".join(f"{weight:.3f}".removesuffix("0") for weight in weights)


def _plans(plans: Sequence[Row[Any]], weights_vary: bool) -> str:
    rows = [
        (
            limit_text(plan),
            _weights(plan),
            str(plan.run_id),
            str(plan.shelters),
            f"{plan.cost:,.0f}",
            f"{plan.people_new:,.0f}",
            *indicators(plan),
            "*" if weights_vary and plan.is_unbeaten else "",
        )
        for plan in plans
    ]
    header = ("Limit", "Weights", "Run", "Built", "Cost", "People", *INDICATORS, "")
    key = "\n  * No plan with the same limit beats it on PR, SR, ER and coverage together."
    return table(header, rows, text_columns=2) + (key if weights_vary else "")


def _groups(groups: Sequence[Row[Any]]) -> str:
    def spread(group: Row[Any], indicator: str, digits: int) -> str:
        mean, deviation = (getattr(group, f"{indicator}_{part}") for part in ("mean", "std_dev"))
        shown = ["n/a" if value is None else f"{value:.{digits}f}" for value in (mean, deviation)]
        return "{} ({})".format(*shown)

    rows = [
        (
            limit_text(group),
            group.weight_group,
            str(group.plans),
            *(spread(group, indicator, 2) for indicator in ("pr", "sr", "er")),
            spread(group, "covered_pct", 1),
        )
        for group in groups
    ]
    means = table(("Limit", "Weights", "Plans", *INDICATORS), rows, text_columns=2)
    return f"Means, with standard deviations. Extreme weights have a 0 among them.\n{means}"


def _varied(plans: Sequence[Row[Any]]) -> str:
    settings: dict[str, Callable[[Row[Any]], object]] = {
        "the weights": _weights,
        "the budget": attrgetter("budget"),
        "the number of shelters": attrgetter("shelter_limit"),
        "the share of the need": attrgetter("cover_share"),
    }
    return listed(name for name, of in settings.items() if len(set(map(of, plans))) > 1)


def _safe_bets(sites: Sequence[Row[Any]], varied: str) -> str:
    rows = [(s.name, s.site_id, f"{s.share_of_plans:.0%}") for s in sites[:_SAFE_BETS_LISTED]]
    if not rows:
        return ""
    doubt = (
        f"This sweep varied {f'only {varied}' if varied else 'nothing'}, so it says nothing about "
        "doubt in the maps or the assumptions. `highground stress` tests that."
    )
    chosen = table(("Site", "Id", "Plans that choose it"), rows, text_columns=2)
    title = f"Chosen most often, of {counted(len(sites), 'site')} ever chosen:"
    return f"{title}\n{chosen}\n{wrapped(doubt)}"
