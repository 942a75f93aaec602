"""A stored stress test as text: each test in turn, in the design flood."""

from itertools import groupby
from typing import Any

from sqlalchemy import Connection, Row

from highground.messages import Language, Message
from highground.pipeline.plans.runs import Run
from highground.present.text.deaths import assumptions
from highground.present.text.plan import first_rows
from highground.service.results import Rows, read_result, read_stress
from highground.terminal import joined, table, wrapped

_MOST_SHELTERS, _MOST_GROUPS = 8, 15


def stress_text(connection: Connection, stress_id: int, t: Language) -> str:
    test, parts = read_stress(connection, stress_id)
    plan = read_result(connection, test.run_id)
    run, flood = plan.run, plan.floods[0].flood
    shelters = [row for row in parts["shelters"] if row.flood == flood]
    title = t("text.stress", study=run.study, id=stress_id, run=run.run_id)
    opening = [
        joined([title, t("text.generated") if run.is_generated else ""], " "),
        t("summary.flood", flood=flood, n=len(plan.floods)) if plan.floods[1:] else "",
        wrapped(t.written(Message.of_model(run.model, "stress.judged"))),
    ]
    sections = [
        joined(opening),
        _choosing(test, shelters, t),
        _failing(shelters, t),
        _draws(test, run, parts["draws"], parts["assumptions"], t),
        _most_chosen(parts["sites"], t),
        wrapped(_offer(test, parts["sites"], t)),
        joined([t("stress.assumed"), *(wrapped(f"- {line}") for line in test.assumptions)]),
        wrapped(assumptions(run, t)),
        t("text.in_sql", views="stresses, stress_*", key="stress_id", id=stress_id),
    ]
    return joined(sections, "\n\n")


def _choosing(test: Row[Any], shelters: Rows, t: Language) -> str:
    over = [shelter for shelter in shelters if shelter.people_over_places >= 0.5]
    people = t("unit.people", n=round(test.people_over_places))
    columns = {"column.places": "places", "stress.arrive": "nearest_arrivals"}
    deaths = (t.range_of(test, f"{how}_deaths_avoided") for how in ("planned", "first_come"))
    served = [
        (t("column.sheltered"), t.whole(test.people_sheltered), t.whole(test.first_come_people)),
        (t("stress.turned_away"), "", t.whole(test.people_turned_away)),
        (t("stress.out_of_reach"), *[t.whole(test.people_out_of_reach)] * 2),
        (t("stress.all_deaths"), *deaths),
    ]
    parts = [
        t("stress.choosing"),
        wrapped(t("stress.nearest", n=len(over), people=people)),
        _worst(over, columns | {"stress.too_many": "people_over_places"}, t),
        table(("", t("stress.as_planned"), t("stress.as_they_come")), served),
    ]
    if (planned := test.planned_deaths_avoided) > 0:
        parts.append(t("stress.kept", share=t.part(test.first_come_deaths_avoided / planned)))
    return joined(parts)


def _failing(shelters: Rows, t: Language) -> str:
    columns = {"stress.lose": "people", "stress.find": "people_rehoused"}
    used = [shelter for shelter in shelters if shelter.people > 0]
    worst = _worst(used, columns | {"stress.find_none": "people_not_rehoused"}, t)
    return joined([t("stress.failing"), wrapped(t("stress.fails")), worst])


def _worst(shelters: Rows, columns: dict[str, str], t: Language) -> str:
    """By the last of the columns."""
    *_, key = columns.values()
    rows = [
        {"column.shelter": row.name, "text.id": row.site_id}
        | {code: t.whole(getattr(row, name)) for code, name in columns.items()}
        for row in sorted(shelters, key=lambda row: -getattr(row, key))
    ]
    return first_rows(rows, t, _MOST_SHELTERS)


def _draws(test: Row[Any], run: Run, draws: Rows, varied: Rows, t: Language) -> str:
    names = ("p5", "p50", "p95", "mean")

    def figures(prefix: str) -> list[str]:
        regret = getattr(test, f"{prefix}regret_pct")
        gains = (t.rough(getattr(test, f"{prefix}gain_{name}")) for name in names)
        return [*gains, t.part(regret and regret / 100)]

    header = (t("figure.deaths"), *(t(f"stress.{name}") for name in names), t("column.regret"))
    rows = [(t("plan.own"), *figures(""))]
    if test.offered_run_id != test.run_id:
        rows.append((t("unit.run", run=str(test.offered_run_id)), *figures("offered_")))
    drowned = sum(draw.shelters_drowned > 0 for draw in draws)
    short = sum(draw.shelters_built < run.shelters + run.upgrades for draw in draws)
    said = [
        t("stress.draws", n=test.draws),
        t("stress.drowning", n=drowned) if drowned else "",
        t("stress.short", n=short) if short else "",
        t("stress.regret"),
        t("stress.unproven" if test.gap is None else "stress.proven", gap=t.percent(test.gap, 1)),
    ]
    parts = [t("stress.evidence"), table(header, rows), wrapped(joined(said, " "))]
    if test.matters_most:
        codes = [f"stress.{code}" for code in ("matters", "spread", "when_low", "when_high")]
        effects = [
            (
                t(f"doubt.{row.assumption}"),
                t.percent(row.share_of_spread),
                t.rough(row.gain_when_low),
                t.rough(row.gain_when_high),
            )
            for row in varied
        ]
        parts.append(table(list(map(t, codes)), effects))
    return joined(parts)


def _most_chosen(sites: Rows, t: Language) -> str:
    rows = [
        {
            "column.site": f"{lead.name}, {t('bets.nearby', n=len(near))}" if near else lead.name,
            "text.id": lead.site_id,
            "column.chosen": t.part(lead.share_of_draws),
            "text.nearby": t.part(lead.group_share_of_draws),
            "bets.own": t("column.yes") if any(site.is_in_plan for site in (lead, *near)) else "",
        }
        for _, (lead, *near) in groupby(sites, lambda site: site.site_group)
        if lead.group_draws
    ]
    return f"{t('bets.title')}\n{first_rows(rows, t, _MOST_GROUPS)}" if rows else ""


def _offer(test: Row[Any], sites: Rows, t: Language) -> str:
    if test.offered_run_id == test.run_id:
        return t("stress.no_better")
    said = [t("stress.better", run=str(test.offered_run_id))]
    if test.gain_mean:
        more = test.offered_gain_mean / test.gain_mean - 1
        said.append(t("stress.better_by", share=t.percent(more, 1)))
    for code, change in (("stress.adds", (True, False)), ("stress.drops", (False, True))):
        if ids := [s.site_id for s in sites if (s.is_in_offered_plan, s.is_in_plan) == change]:
            said.append(t(code, sites=t.listed(ids, 20)))
    return " ".join(said)
