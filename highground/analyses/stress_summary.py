"""A published stress test, as JSON for programs and as text for a planner."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from sqlalchemy import Connection, Row

from highground.analyses.summaries import rows_of
from highground.plans.deaths import assumptions, range_of
from highground.plans.record import plan_record
from highground.plans.summary import find_run
from highground.terminal import table, wrapped
from highground.wording import counted, listed, rounded_range, whole_percent

_MOST_LISTED = 8
_MOST_GROUPS = 15
_PARTS = {
    "floods": "flood",
    "shelters": "flood, kind, site_id",
    "failures": "flood, kind, site_id, cell_id",
    "sites": "site_group, draws desc, kind, site_id",
    "assumptions": "share_of_spread desc, assumption",
    "draws": "draw",
}
_ASSUMPTIONS = {
    "depth_shift_m": "the depth of the water",
    "demand_share": "the share who come",
    "mortality": "the mortality curve",
    "cost_factor": "the costs",
}
Rows = Sequence[Row[Any]]


def stress_record(connection: Connection, stress_id: int) -> dict[str, Any]:
    """The row of highground.stresses, with the rows of each stress_ table under that name."""
    test, parts = _read(connection, stress_id)

    def plain(row: Row[Any], *without: str) -> dict[str, Any]:
        return {name: value for name, value in row._asdict().items() if name not in without}

    return {
        **plain(test, "created_at"),
        **{
            f"stress_{name}": [plain(row, "stress_id", "fid", "geom") for row in rows]
            for name, rows in parts.items()
        },
        "offered": plan_record(connection, test.offered_run_id),
    }


def stress_text(connection: Connection, stress_id: int) -> str:
    """Each test in turn, in the design flood."""
    test, parts = _read(connection, stress_id)
    run = find_run(connection, test.run_id)
    (snapshot,) = rows_of(connection, "snapshots", "snapshot_id", run.snapshot_id, "snapshot_id")
    shelters = [row for row in parts["shelters"] if row.flood == snapshot.design_flood]
    generated = " (generated data, not a real place)" if run.is_generated else ""
    said = [f"{test.study}, stress test {stress_id} of run {run.run_id}{generated}"]
    if parts["floods"][1:]:
        said.append(f"People are for {snapshot.design_flood}. Deaths are the mean over the floods.")
    if run.model != "lives":
        said.append(
            "The lives model judges this plan, and sends the people in need to its shelters."
        )
    sections = [
        "\n".join(said),
        _choosing(test, shelters),
        _failing(shelters),
        _draws(test, run, parts["draws"], parts["assumptions"]),
        _sites(parts["sites"]),
        _offer(test, parts["sites"]),
        "\n".join(["Assumptions", *(wrapped(f"- {line}") for line in test.assumptions)]),
        wrapped(assumptions(run)),
        f"In SQL: stresses and the stress_ tables, where stress_id = {stress_id}",
    ]
    return "\n\n".join(section for section in sections if section)


def _read(connection: Connection, stress_id: int) -> tuple[Row[Any], dict[str, Rows]]:
    (test,) = rows_of(connection, "stresses", "stress_id", stress_id, "stress_id")
    return test, {
        name: rows_of(connection, f"stress_{name}", "stress_id", stress_id, order)
        for name, order in _PARTS.items()
    }


def _choosing(test: Row[Any], shelters: Rows) -> str:
    over = [shelter for shelter in shelters if shelter.people_over_places >= 0.5]
    nearest = (
        f"If everyone goes to the nearest usable shelter, {test.people_over_places:,.0f} people "
        f"arrive beyond the places, at {counted(len(over), 'shelter')} of {len(shelters):,}."
    )
    columns = {"Places": "places", "Arrive": "nearest_arrivals", "Too many": "people_over_places"}
    served = table(
        ("", "As planned", "First come, first served"),
        [
            ("People sheltered", f"{test.people_sheltered:,.0f}", f"{test.first_come_people:,.0f}"),
            ("People turned away", "", f"{test.people_turned_away:,.0f}"),
            ("No usable shelter in reach", *[f"{test.people_out_of_reach:,.0f}"] * 2),
            (
                "Deaths avoided by all shelters",
                range_of(test, "planned_deaths_avoided"),
                range_of(test, "first_come_deaths_avoided"),
            ),
        ],
    )
    kept = ""
    if test.planned_deaths_avoided > 0:
        share = whole_percent(100 * test.first_come_deaths_avoided / test.planned_deaths_avoided)
        kept = f"First come, first served avoids {share} as many deaths as the plan."
    parts = ["People choose for themselves", wrapped(nearest), _worst(over, columns), served, kept]
    return "\n".join(part for part in parts if part)


def _failing(shelters: Rows) -> str:
    used = [shelter for shelter in shelters if shelter.people > 0]
    if not used:
        return "A shelter fails\nNo shelter holds anybody."
    worst = [shelter for shelter in used if shelter.people_not_rehoused >= 0.5]
    said = (
        f"For {len(worst):,} of the {counted(len(used), 'shelter')} in use, some who lose their "
        "place find no other."
    )
    columns = {
        "Lose their place": "people",
        "Find another": "people_rehoused",
        "Find none": "people_not_rehoused",
    }
    return "\n".join(part for part in ("A shelter fails", said, _worst(worst, columns)) if part)


def _worst(shelters: Rows, columns: dict[str, str]) -> str:
    """By the last of the columns."""
    *_, key = columns.values()
    rows = [
        (row.name, row.site_id, *(f"{getattr(row, name):,.0f}" for name in columns.values()))
        for row in sorted(shelters, key=lambda row: -getattr(row, key))[:_MOST_LISTED]
    ]
    more = f"\n  and {len(shelters) - len(rows):,} more" if shelters[_MOST_LISTED:] else ""
    return table(("Shelter", "Id", *columns), rows, text_columns=2) + more if rows else ""


def _draws(test: Row[Any], run: Row[Any], draws: Rows, varied: Rows) -> str:
    def figures(prefix: str) -> list[str]:
        gains = (getattr(test, f"{prefix}gain_{name}") for name in ("p5", "p50", "p95", "mean"))
        return [*map(_deaths, gains), whole_percent(getattr(test, f"{prefix}regret_pct"))]

    rows = [("This plan", *figures(""))]
    if test.offered_run_id != test.run_id:
        rows.append((f"Run {test.offered_run_id}, offered below", *figures("offered_")))
    header = ("Further deaths avoided", "5th percentile", "Median", "95th", "Mean", "Regret")
    proof = "not known" if test.gap is None else f"at most {test.gap:.1%}"
    said = [
        "Regret is the share of the gain that is lost, beside the best plan of each draw. How far "
        f"those are from the optimum is {proof}."
    ]
    if drowned := sum(draw.shelters_drowned > 0 for draw in draws):
        said.append(
            f"In {counted(drowned, 'draw')}, water is above the floor of a shelter it builds."
        )
    if short := sum(draw.shelters_built < run.shelters + run.upgrades for draw in draws):
        said.append(f"In {counted(short, 'draw')}, the money runs out before it is finished.")
    if test.matters_most:
        said.append(f"What matters most is {_ASSUMPTIONS[test.matters_most]}.")
    effects = [
        (
            _ASSUMPTIONS[row.assumption].capitalize(),
            f"{row.share_of_spread:.0%}",
            *map(_deaths, (row.gain_when_low, row.gain_when_high)),
        )
        for row in varied
    ]
    parts = [
        f"The evidence is wrong: {counted(test.draws, 'draw')}",
        table(header, rows),
        wrapped(" ".join(said)),
        table(("Assumption", "Share of the spread", "Gain when low", "When high"), effects),
    ]
    return "\n".join(parts if test.matters_most else parts[:-1])


def _sites(sites: Rows) -> str:
    groups = [list(group) for _, group in groupby(sites, lambda site: site.site_group)]
    groups = [group for group in groups if group[0].group_draws]
    rows = [
        (
            lead.name + (f", or {len(others)} nearby" if others else ""),
            lead.site_id,
            whole_percent(100 * lead.share_of_draws),
            whole_percent(100 * lead.group_share_of_draws),
            "yes" if any(site.is_in_plan for site in (lead, *others)) else "no",
        )
        for lead, *others in groups[:_MOST_GROUPS]
    ]
    header = ("Site", "Id", "Draws that choose it", "With neighbours", "In the plan")
    return f"Safe bets\n{table(header, rows, text_columns=2)}" if rows else ""


def _offer(test: Row[Any], sites: Rows) -> str:
    if test.offered_run_id == test.run_id:
        return "No plan was found that does better over all the draws."
    added = [site.site_id for site in sites if site.is_in_offered_plan and not site.is_in_plan]
    dropped = [site.site_id for site in sites if site.is_in_plan and not site.is_in_offered_plan]
    changes = [
        f"{verb} {listed(ids, 20)}" for verb, ids in (("adds", added), ("drops", dropped)) if ids
    ]
    more = f"{test.offered_gain_mean / test.gain_mean - 1:.1%} " if test.gain_mean else ""
    return wrapped(
        f"Run {test.offered_run_id} does best over all the draws: it avoids {more}more deaths on "
        f"average. It {', and '.join(changes) or 'has other designs'}. To see it, use `highground "
        f"report` with --run {test.offered_run_id}."
    )


def _deaths(estimate: float) -> str:
    return rounded_range(estimate, estimate).removeprefix("about ")
