"""Plans side by side as text, a column for each: a comparison, and why not here."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from sqlalchemy import Connection, Row

from highground.messages import Language, Message
from highground.messages.language import NO_VALUE
from highground.pipeline.plans.runs import Run, find_run
from highground.present.text.deaths import assumptions, share_of_gain
from highground.service.results import Rows, read_result, rows_of
from highground.study.models import RISK
from highground.terminal import joined, table, wrapped

Figures = dict[str, str]  # by the code of their label


def comparison_text(connection: Connection, comparison_id: int, t: Language) -> str:
    """What each model says of each plan, and then the sites that each builds."""
    key = "comparison_id", comparison_id
    plans = rows_of(connection, "comparison_plans", *key, "position")
    sites = rows_of(connection, "comparison_sites", *key, "is_shared desc, chosen_by, name")
    labels = [plan.label for plan in plans]
    rows = _rows([_own(find_run(connection, plan.run_id), t) for plan in plans], t)
    by_lives = [_by_lives(plan if plan.need is not None else None, t) for plan in plans]
    for figures, plan in zip(by_lives, plans, strict=True):
        if plan.gain_pct is not None:
            figures["text.of_the_best"] = t.part(plan.gain_pct / 100)
    by_paper = [_by_paper(plan, t, "paper_") for plan in plans]
    for heading, columns in (("group.paper", by_paper), ("group.lives", by_lives)):
        if any(columns):
            rows += [(t(heading), *[""] * len(plans)), *_rows(columns, t, indent="  ")]
    marks = [
        (s.name, s.site_id, *("x" if at in s.chosen_by else "" for at in labels)) for s in sites
    ]
    shared = t("text.shared", n=sum(site.is_shared for site in sites))
    parts = [
        t("text.comparison", id=comparison_id),
        table(("", *labels), rows),
        f"{shared}\n{table((t('column.site'), t('text.id'), *labels), marks, 2)}",
        *map(wrapped, _remarks(connection, plans, t)),
    ]
    return joined(parts, "\n\n")


def rival_text(connection: Connection, comparison_id: int, t: Language) -> str:
    """One sentence on the second plan of a comparison, as the lives model judges both."""
    own, rival = rows_of(connection, "comparison_plans", "comparison_id", comparison_id, "position")
    if not own.deaths_avoided:
        return ""
    share, gain = t.points(rival.sheltered_pct), rival.deaths_avoided / own.deaths_avoided
    said = Message.of_model(own.model, "text.rival", run=rival.run_id, share=share, gain=gain)
    return t.written(said)


def why_not_text(connection: Connection, ids: list[int], t: Language) -> str:
    answers = (row for each in ids for row in rows_of(connection, "why_not", "why_not_id", each))
    return joined((_answer(connection, answer, t) for answer in answers), "\n\n")


def _remarks(connection: Connection, plans: Rows, t: Language) -> Iterator[str]:
    basis = next(find_run(connection, plan.judged_run_id) for plan in plans if plan.judged_run_id)
    yield t("alert.no_exposure_fix") if basis.deaths_avoided is None else assumptions(basis, t)
    for plan in plans:
        if plan.judged_run_id is None:
            yield t("text.not_judged", run=plan.run_id, basis=basis.run_id)
        elif plan.judged_run_id != plan.run_id:
            yield t("text.judged_again", run=plan.run_id, judged=plan.judged_run_id)


def _answer(connection: Connection, answer: Row[Any], t: Language) -> str:
    free = read_result(connection, answer.run_id)
    site, water = t("unit.site_named", name=answer.name, id=answer.site_id), ""
    if floods := answer.floods_above_floor:
        when = t("note.in_flood", flood=floods) if free.floods[1:] else ""
        water = t("why_not.flooded", depth=answer.flood_depth_m or 0, when=when)
    elif answer.flood_depth_m:
        water = t("why_not.wet", depth=answer.flood_depth_m)
    if answer.impossible or answer.forced_run_id == answer.run_id:
        code = "why_not.cannot" if answer.impossible else "why_not.built"
        said = t(code, site=site, run=answer.run_id)
        return wrapped(joined([said, answer.impossible, water], " "))
    displaced, dropped = set(zip(answer.displaced_kinds, answer.displaces, strict=True)), []
    for each in (each for each in free.built if (each.kind, each.site_id) in displaced):
        named = t("unit.site_named", name=each.name, id=each.site_id)
        dropped.append(t("why_not.upgrade", site=named) if each.kind == "existing" else named)
    forced = read_result(connection, answer.forced_run_id)
    counts_deaths = free.run.chosen_by.counts_deaths
    change = _change(answer, free.run, forced.run, t)
    said = t("why_not.replaces", site=site, dropped=dropped or t("why_not.no_other"), change=change)
    columns = [
        _own(plan.run, t) | (_by_lives(plan.lives, t) if counts_deaths else _by_paper(plan.run, t))
        for plan in (free, forced)
    ]
    figures = table(("", t("stress.as_planned"), t("why_not.with_site")), _rows(columns, t))
    assumed = wrapped(f"  {assumptions(free.run, t)}") if counts_deaths else ""
    return joined([wrapped(joined([said, water], " ")), figures, assumed])


def _change(answer: Row[Any], free: Run, forced: Run, t: Language) -> str:
    if not free.chosen_by.counts_deaths:
        lost = answer.objective_lost
        return t("why_not.better" if lost < -1e-6 else "why_not.worse", by=abs(lost))
    before, after = free.deaths_avoided or 0, forced.deaths_avoided or 0
    if math.isclose(before, after):
        return t("why_not.as_many")
    by = share_of_gain(abs(before - after), free, t)
    change = t("why_not.fewer" if after < before else "why_not.more", by=by)
    is_no_more = after > before and free.people_unserved - forced.people_unserved < 1
    return t("why_not.nobody_more", change=change) if is_no_more else change


def _rows(columns: Sequence[Figures], t: Language, indent: str = "") -> list[tuple[str, ...]]:
    codes = dict.fromkeys(code for column in columns for code in column)
    return [(indent + t(code), *(each.get(code, NO_VALUE) for each in columns)) for code in codes]


def _own(run: Run, t: Language) -> Figures:
    works = ("shelters", "upgrades") if run.settings["upgrade"] else ("shelters",)
    return {
        "column.run": str(run.run_id),
        **_whole(run, t, *works),
        "figure.cost": t.money(run.cost, run.currency),
        **_whole(run, t, "demand", "people_new", "people_existing", "people_too_deep"),
        "about.status": t.term("status", run.status),
    }


def _whole(row: object, t: Language, *names: str) -> Figures:
    return {f"figure.{name}": t.whole(getattr(row, name)) for name in names}


def _by_paper(plan: object, t: Language, prefix: str = "") -> Figures:
    risks = {f"figure.{name}": t.fixed(getattr(plan, prefix + name)) for name in RISK.indicators}
    return risks | {"figure.covered_pct": t.points(getattr(plan, f"{prefix}covered_pct"))}


def _by_lives(lives: Row[Any] | None, t: Language) -> Figures:
    if lives is None:
        return {}
    return _whole(lives, t, "need", "people_sheltered") | {
        "figure.deaths": t.range_of(lives, "deaths_avoided")
    }
