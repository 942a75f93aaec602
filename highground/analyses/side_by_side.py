"""The figures of several plans in one table, a column a plan."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from sqlalchemy import Connection, Row

from highground.database.queries import execute
from highground.plans.deaths import assumptions, lives_of, range_of
from highground.plans.summary import find_run, money, risk_text
from highground.terminal import table
from highground.wording import whole_percent

INDICATORS = ("PR", "SR", "ER", "Covered %")
_PAPER = "By the paper's model"
_LIVES = "By the lives model"

Figures = dict[str, str]


def indicators(row: Row[Any], prefix: str = "") -> list[str]:
    """The values of INDICATORS."""
    *risks, covered = (getattr(row, prefix + name) for name in ("pr", "sr", "er", "covered_pct"))
    return [*map(risk_text, risks), f"{covered or 0:.1f}"]


def figures_table(
    connection: Connection, runs: Mapping[str, Row[Any]], compared: Sequence[Row[Any]] = ()
) -> str:
    """`runs` by their labels. With their rows of comparison_plans, both models judge them."""
    by_paper = [dict(zip(INDICATORS, indicators(run), strict=True)) for run in runs.values()]
    rows = _rows([_own(run) for run in runs.values()])
    if not compared:
        by_lives = [_by_lives(lives_of(connection, run.run_id)) for run in runs.values()]
        is_lives = any(run.model == "lives" for run in runs.values())
        return table(("", *runs), rows + _rows(by_lives if is_lives else by_paper))

    by_paper = [dict(zip(INDICATORS, indicators(p, "paper_"), strict=True)) for p in compared]
    by_lives = [_by_lives(plan if plan.need is not None else None) for plan in compared]
    for figures, plan in zip(by_lives, compared, strict=True):
        if plan.gain_pct is not None:
            figures["As a share of the best"] = whole_percent(plan.gain_pct)
    for heading, columns in ((_PAPER, by_paper), (_LIVES, by_lives)):
        if any(columns):
            rows += [(heading, *[""] * len(runs)), *_rows(columns, indent="  ")]
    return table(("", *runs), rows)


def comparison_remarks(connection: Connection, compared: Sequence[Row[Any]]) -> Iterator[str]:
    """The assumptions behind the table, and the plans that were not made on its floods."""
    basis = next(find_run(connection, p.judged_run_id) for p in compared if p.judged_run_id)
    if basis.deaths_avoided is None:
        yield (
            "Note: the lives model cannot judge a plan whose snapshot is from a release that did "
            "not count the people at each depth. Its study must be run again."
        )
    else:
        yield assumptions(basis)
    floods = f"the floods and assumptions of run {basis.run_id}"
    for plan in compared:
        if plan.judged_run_id is None:
            yield (
                f"Note: the shelters of run {plan.run_id} cannot be judged on {floods}. Its "
                "figures are its own, and cannot be compared with the others."
            )
        elif plan.judged_run_id != plan.run_id:
            yield (
                f"Note: run {plan.run_id} was made for other floods, files or assumptions. Both "
                f"models judge its shelters here like the others, as run {plan.judged_run_id}."
            )


def rival_text(connection: Connection, comparison_id: int) -> str:
    """One sentence on the second plan of a comparison, as the lives model judges both."""
    own, rival = execute(connection, "results/compared", comparison_id=comparison_id).all()
    if not own.deaths_avoided:
        return ""
    model = "The lives model" if rival.model == "lives" else "The paper's model"
    return (
        f"{model} (run {rival.run_id}) would cover {rival.sheltered_pct:.1f}% of the displaced who "
        f"need a shelter, and avoid {rival.deaths_avoided / own.deaths_avoided:.0%} as many "
        "further deaths."
    )


def _rows(columns: Sequence[Figures], indent: str = "") -> list[tuple[str, ...]]:
    names = dict.fromkeys(name for column in columns for name in column)
    return [(indent + name, *(column.get(name, "n/a") for column in columns)) for name in names]


def _own(run: Row[Any]) -> Figures:
    upgrades = {"Upgrades": str(run.upgrades)} if run.settings.get("upgrade") else {}
    return {
        "Run": str(run.run_id),
        "New shelters": str(run.shelters),
        **upgrades,
        "Cost": money(run.cost, run.currency),
        "People that its model plans for": f"{run.demand:,.0f}",
        "People in new shelters": f"{run.people_new:,.0f}",
        "People in existing shelters": f"{run.people_existing:,.0f}",
        "People crossing deep water": f"{run.people_too_deep:,.0f}",
        "Solver": run.status,
    }


def _by_lives(lives: Row[Any] | None) -> Figures:
    if lives is None:
        return {}
    return {
        "Displaced people who need a shelter": f"{lives.need:,.0f}",
        "Those of them sheltered": f"{lives.people_sheltered:,.0f}",
        "Further deaths avoided": range_of(lives, "deaths_avoided"),
    }
