"""A stored plan, as text for a planner: in brief, and in full."""

from collections.abc import Iterator, Mapping, Sequence

from highground.messages import Language
from highground.present.text.deaths import assumptions, death_figures, share_of_gain
from highground.service.results import PlanResult, Site
from highground.terminal import joined, table, wrapped

_SITES_IN_BRIEF, _SITES_IN_FULL = 12, 40


def plan_brief(plan: PlanResult, t: Language) -> str:
    run = plan.run
    # Water below the floor shows in the table. Only the paper's method may have more than that.
    is_minor = not (run.method == "paper" and run.chosen_by.uses_flooded_shelters)
    dangers = [each for each in plan.dangers if not (is_minor and each.code == "wet_shelters")]
    remarks = [t.labelled("text.danger", danger.worded(t)) for danger in dangers]
    if codes := dict.fromkeys(notice.code for notice in plan.accepted_doubts):
        remarks.append(t("text.accepted", codes=list(codes)))
    notes = (wrapped(t.written(note)) for note in run.coded(run.key_notes))
    parts = [
        _opening(plan, t),
        joined([_works(plan, t), *notes, _sites(plan, t, _SITES_IN_BRIEF)]),
        joined(map(wrapped, _few_figures(plan, t))),
        joined(map(wrapped, remarks)),
    ]
    return joined(parts, "\n\n")


def plan_in_full(plan: PlanResult, t: Language) -> str:
    run = plan.run
    remarks = [
        *(t.labelled("text.danger", danger.worded(t)) for danger in plan.dangers),
        *(t.labelled("text.note", note) for note in run.coded(run.notes)),
        *(t.labelled("about.warning", warning) for warning in run.warnings),
        *(t.labelled(f"text.{n.kind.replace(' ', '_')}", n.message) for n in plan.notices),
    ]
    order = wrapped(f"  {t('text.in_order')}") if plan.order else ""
    sections = (_found, _people, _existing, _indicators, _deaths, _floods, _rules)
    parts = [
        _opening(plan, t),
        _works(plan, t),
        joined([_sites(plan, t, _SITES_IN_FULL), order]),
        *(section(plan, t) for section in sections),
        joined(map(wrapped, remarks)),
    ]
    return joined(parts, "\n\n")


def _opening(plan: PlanResult, t: Language) -> str:
    run = plan.run
    title = [t("text.title", study=run.study, run=run.run_id), f'"{run.name}"' if run.name else ""]
    said = f"{t('alert.no_exposure')} {t('alert.no_exposure_fix')}"
    for flood in plan.exposure[:1]:
        people = {"people": flood.people, "wet": flood.people_in_water}
        deep = {"deep": flood.people_in_deep_water, "limit": run.settings["risk"]["deep_water_m"]}
        code = "text.exposure_in" if plan.exposure[1:] else "text.exposure"
        said = t(code, flood=flood.flood, **people, **deep)
    title.append(t("text.generated") if run.is_generated else "")
    return f"{joined(title, ' ')}\n{wrapped(said)}"


def _works(plan: PlanResult, t: Language) -> str:
    run, limit = plan.run, ""
    if plan.built and run.cover_share is not None:
        code = "opening.least_cost" if run.status == "optimal" else "opening.least_found"
        limit = t(code, share=t.exact_share(run.cover_share))
    elif plan.built and run.budget is not None:
        limit = t("text.budget", budget=t.money(run.budget, run.currency))
    return wrapped(joined([t.written(plan.headline), limit], " "))


def _sites(plan: PlanResult, t: Language, most: int) -> str:
    steps = {(step.kind, step.site_id): step for step in plan.order}

    def columns(site: Site) -> dict[str, str]:
        is_known = site.flood_depth_m or site.is_on_map
        own = {
            "column.site": site.name + (f" ({site.design})" if site.design else ""),
            "text.id": site.site_id,
            "column.people": t.whole(site.people),
            "column.places": t.whole(site.capacity),
            "column.cost": t.money(site.cost, plan.run.currency),
            "column.flood": t.depth(site.flood_depth_m or 0) if is_known else t("unit.unknown"),
        }
        if any(each.is_found for each in plan.built):
            near_m = site.nearby_depth_m
            own["text.water_near"] = "" if near_m is None else t("unit.m", value=t.fixed(near_m, 1))
        if step := steps.get((site.kind, site.site_id)):
            own |= {"order.phase": str(step.phase)} if plan.run.settings["plan"]["phases"] else {}
            own["text.adds"] = t.whole(round(step.people_added))
            own["text.gain"] = t.part(step.gain_so_far_pct and step.gain_so_far_pct / 100)
        return own

    return first_rows([columns(site) for site in plan.built], t, most)


def first_rows(rows: Sequence[Mapping[str, str]], t: Language, most: int = 1000) -> str:
    """A table of rows whose keys are the codes of its headers. Its first two columns are text."""
    if not rows:
        return ""
    shown = table(list(map(t, rows[0])), [list(row.values()) for row in rows[:most]], 2)
    return f"{shown}\n  {t('text.more_rows', n=len(rows) - most)}" if rows[most:] else shown


def _few_figures(plan: PlanResult, t: Language) -> Iterator[str]:
    run, lives = plan.run, plan.lives if plan.run.chosen_by.counts_deaths else None
    if run.demand:
        share = lives and 100 * lives.people_sheltered_today / run.demand
        today = t("text.today", share=t.points(share)) if lives else ""
        covered = t("text.covered", share=t.points(run.covered_pct), n=run.demand, today=today)
        early = run.covered_early_pct
        yield f"{covered} {t('opening.with_warning', share=t.points(early))}" if early else covered
    left = [row for row in plan.unserved if round(row.people)]
    if reasons := [f"{t.whole(row.people)} ({t.term('cause', row.reason)})" for row in left]:
        yield f"{t.labelled('text.unserved', ', '.join(reasons))}."
    if names := run.chosen_by.indicators:
        risks = ", ".join(f"{name.upper()} {t.fixed(getattr(run, name))}" for name in names)
        objective = t("text.objective", value=run.objective, status=t.term("status", run.status))
        yield f"{risks}. {objective}"
    elif lives and lives.deaths_avoided > 0:
        deaths = t.labelled("deaths.deaths_avoided", t.range_of(lives, "deaths_avoided"))
        yield f"{deaths}. {t('deaths.no_forecast')}"


def _found(plan: PlanResult, t: Language) -> str:
    if (gains := plan.found_gains) is None:
        return ""
    names = ["listed_need_out_of_reach", "need_out_of_reach"]
    said, deaths = "found.impossible" if gains.listed_cost is None else "found.nothing", []
    if gains.listed_cost is not None and gains.found_sites_built:
        said, names = "found.compared", [*names, "extra_cost", "extra_people"]
        deaths = [(t("found.extra_deaths_avoided"), t.range_of(gains, "extra_deaths_avoided"))]
    first, *rest = [(t(f"found.{name}"), t.whole(getattr(gains, name))) for name in names] + deaths
    return f"{t.labelled('found.title', t(said))}\n{table(first, rest)}"


def _people(plan: PlanResult, t: Language) -> str:
    run = plan.run
    filled = ["people_filled"] if run.settings["plan"]["fill"] else []
    names = ["people_new", "people_existing", *filled]
    rows = [(t(f"figure.{name}"), getattr(run, name)) for name in names]
    rows += [(t.labelled("text.unserved", t.term("cause", why)), n) for why, n in plan.unserved]
    lines = [(f"  {label}", t.whole(people)) for label, people in rows]
    spare = t("figure.spare_places"), t.whole(run.spare_places)
    return table((t("figure.demand"), t.whole(run.demand)), [*lines, spare])


def _existing(plan: PlanResult, t: Language) -> str:
    """Their places in the design flood, before any upgrade."""
    if not (plan.exposure and (flood := plan.exposure[0]).existing_shelters):
        return ""
    names = ["places_usable", "places_unknown"] if flood.places_unknown else ["places_usable"]
    if flood.shelters_flooded:
        names += ["shelters_flooded", "places_lost"]
        names += ["need_at_flooded", "need_at_flooded_with_no_other"]
    rows = [(f"  {t(f'existing.{name}')}", t.whole(getattr(flood, name))) for name in names]
    return table((t("existing.existing_shelters"), t.whole(flood.existing_shelters)), rows)


def _indicators(plan: PlanResult, t: Language) -> str:
    run, lives = plan.run, plan.lives
    rows = [("figure.covered_pct", t.points(run.covered_pct))]
    if run.covered_early_pct:
        rows.append(("figure.covered_early_pct", t.points(run.covered_early_pct)))
    rows += [(f"figure.{name}", t.fixed(getattr(run, name))) for name in run.chosen_by.indicators]
    if not run.chosen_by.counts_deaths:
        rows.append(("rules.objective", t.fixed(run.objective)))
    elif lives:
        rows.append(("figure.people_sheltered_today", t.whole(lives.people_sheltered_today)))
    rows.append(("about.status", t.term("status", run.status)))
    rows.append(("about.gap", t("about.no_gap") if run.gap is None else t.percent(run.gap, 2)))
    first, *rest = [(t(code), value) for code, value in rows]
    explained = wrapped(t("figure.explained")) if run.chosen_by.indicators else ""
    return joined([table(first, rest), explained])


def _deaths(plan: PlanResult, t: Language) -> str:
    if not (plan.run.chosen_by.counts_deaths and plan.lives):
        return ""
    first, *rest = death_figures(plan, t)
    said = assumptions(plan.run, t, of_money=plan.lives.present_cost is not None)
    return f"{table(first, rest)}\n{wrapped(f'  {said}')}"


def _floods(plan: PlanResult, t: Language) -> str:
    if not plan.floods[1:]:
        return ""
    model, columns = plan.run.chosen_by, []
    for flood in plan.floods:
        own = {
            "column.flood": flood.flood,
            "column.weight": t.fixed(flood.weight),
            "figure.demand": t.whole(flood.demand),
            "figure.people_new": t.whole(flood.people_new),
            "figure.covered_pct": t.points(flood.covered_pct),
            **{f"figure.{name}": t.fixed(getattr(flood, name)) for name in model.indicators},
        }
        if model.counts_deaths:
            own["existing.places_lost"] = t.whole(flood.places_lost)
            own["deaths.deaths_avoided"] = t.range_of(flood, "deaths_avoided")
        columns.append(own)
    first, *rest = [(t(code), *(column[code] for column in columns)) for code in columns[0]]
    return f"{t('summary.flood', flood=plan.floods[0].flood, n=len(columns))}\n{table(first, rest)}"


def _rules(plan: PlanResult, t: Language) -> str:
    costs = [(rule, z, lost) for rule, z, _, lost in plan.rule_costs if lost is not None]
    if plan.run.chosen_by.counts_deaths:
        header = ["rules.rule", "rules.given_up"]
        rows = [[rule, share_of_gain(lost, plan.run, t)] for rule, _, lost in costs]
    else:
        header = ["rules.rule", "rules.objective", "rules.lost"]
        rows = [[rule, t.fixed(objective), t.fixed(lost)] for rule, objective, lost in costs]
    return f"{t('rules.title')}\n{table(list(map(t, header)), rows)}" if rows else ""
