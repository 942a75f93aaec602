"""A stored sweep as text: its plans, what each further sum buys, and the sites chosen most."""

from typing import Any

from sqlalchemy import Connection, Row

from highground.messages import Language
from highground.pipeline.plans.runs import Run, find_run
from highground.present.text.deaths import assumptions
from highground.present.text.plan import first_rows
from highground.service.results import Rows, rows_of
from highground.terminal import joined, wrapped

_SITES_LISTED = 15
_INDICATORS = ("pr", "sr", "er")


def sweep_text(connection: Connection, sweep_id: int, t: Language) -> str:
    """The averages show only if the weights vary."""

    def rows(view: str, order: str) -> Rows:
        return rows_of(connection, view, "sweep_id", sweep_id, order)

    plans = rows("sweep_plans", "run_id")
    groups = rows("sweep_groups", "shelter_limit, budget, weight_group desc")
    curve = rows("budget_curve", "budget, shelter_limit, cover_share")
    run, weights_vary = find_run(connection, plans[0].run_id), any(g.plans > 1 for g in groups)
    views = f"{'budget_curve, ' if curve else ''}sweep_plans, sweep_groups, sweep_sites"
    parts = [
        t("text.sweep", study=run.study, id=sweep_id, plans=t("unit.plans", n=len(plans))),
        _plans(plans, t, weights_vary) if run.chosen_by.indicators or not curve else "",
        _groups(groups, t) if weights_vary else "",
        _curve(curve, run, t) if curve else "",
        _most_chosen(rows("sweep_sites", "plans desc, site_id"), t),
        t("text.in_sql", views=views, key="sweep_id", id=sweep_id),
    ]
    return joined(parts, "\n\n")


def sweep_warnings(connection: Connection, sweep_id: int) -> list[str]:
    """The requests that got no plan, or no proof."""
    (sweep,) = rows_of(connection, "sweeps", "sweep_id", sweep_id)
    plans = rows_of(connection, "sweep_plans", "sweep_id", sweep_id, "run_id")
    return [f"no plan for {request}" for request in sweep.impossible] + [
        f"run {plan.run_id} is the best plan found within the time limit"
        for plan in plans
        if plan.status == "time limit"
    ]


def _limit(row: Row[Any], t: Language) -> str:
    if row.shelter_limit is not None:
        return t("plan.shelters", n=row.shelter_limit)
    if row.cover_share is not None:
        return t("plan.share", share=t.exact_share(row.cover_share))
    return t("text.given") if row.budget is None else t.whole(row.budget)


def _plans(plans: Rows, t: Language, weights_vary: bool) -> str:
    def columns(plan: Row[Any]) -> dict[str, str]:
        weights = (plan.weight_population, plan.weight_shelter, plan.weight_evacuation)
        is_unbeaten = {"column.unbeaten": t("column.yes") if plan.is_unbeaten else ""}
        return {
            "about.limit": _limit(plan, t),
            "column.weights": "" if None in weights else t.weights(weights),
            "column.run": str(plan.run_id),
            "text.built": t.whole(plan.shelters),
            "column.cost": t.whole(plan.cost),
            "column.people": t.whole(plan.people_new),
            **{f"text.{name}": t.fixed(getattr(plan, name)) for name in _INDICATORS},
            "column.sheltered": t.points(plan.covered_pct),
        } | (is_unbeaten if weights_vary else {})

    key = wrapped(t("trade_off.unbeaten_means")) if weights_vary else ""
    return joined([first_rows(list(map(columns, plans)), t), key])


def _groups(groups: Rows, t: Language) -> str:
    def spread(group: Row[Any], name: str, places: int = 2) -> str:
        mean, deviation = (getattr(group, f"{name}_{part}") for part in ("mean", "std_dev"))
        return f"{t.fixed(mean, places)} ({t.fixed(deviation, places)})"

    rows = [
        {
            "about.limit": _limit(group, t),
            "column.weights": group.weight_group,
            "text.plans": str(group.plans),
            **{f"text.{name}": spread(group, name) for name in _INDICATORS},
            "figure.covered_pct": spread(group, "covered_pct", 1),
        }
        for group in groups
    ]
    return f"{t('text.means')}\n{first_rows(rows, t)}"


def _curve(points: Rows, run: Run, t: Language) -> str:
    rows = [
        {
            "about.limit": _limit(point, t),
            "column.run": str(point.run_id),
            "text.built": t.whole(point.shelters + point.upgrades),
            "column.cost": t.whole(point.cost),
            "column.sheltered": t.whole(point.people_sheltered),
            "text.of_need": t.part(point.sheltered_pct and point.sheltered_pct / 100),
            "text.adds": t.whole(round(point.extra_people)),
            "deaths.title": t.range_of(point, "deaths_avoided"),
            "text.of_the_most": t.part(point.gain_pct and point.gain_pct / 100),
        }
        for point in points
    ]
    shape = t("curve.not_flat" if any(p.deaths_avoided > 0 for p in points) else "curve.no_gain")
    for flat in [point for point in points if point.is_flat and point.deaths_avoided > 0][:1]:
        shape = f"{t('curve.flat', cost=t.money(flat.cost, run.currency))} {t('curve.flat_means')}"
    title = f"{t('curve.title')}. {t.labelled('figure.need', points[0].need)}"
    return joined([title, first_rows(rows, t), wrapped(shape), wrapped(assumptions(run, t))])


def _most_chosen(sites: Rows, t: Language) -> str:
    rows = [
        {"column.site": s.name, "text.id": s.site_id, "column.chosen": t.percent(s.share_of_plans)}
        for s in sites
        if s.plans
    ]
    parts = [t("bets.title"), first_rows(rows, t, _SITES_LISTED), wrapped(t("bets.no_doubt"))]
    return joined(parts) if rows else ""
