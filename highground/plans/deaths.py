"""The deaths that a plan avoids and what they cost, as rounded ranges with their assumptions."""

from collections.abc import Iterator
from typing import Any

from sqlalchemy import Connection, Row

from highground.database.queries import execute
from highground.terminal import table, wrapped
from highground.wording import amount, rounded_range


def lives_of(connection: Connection, run_id: int) -> Row[Any] | None:
    """The run's row of run_lives and run_appraisal, if the lives model has judged it."""
    return execute(connection, "results/lives", run_id=run_id).one_or_none()


def range_of(row: Row[Any], figure: str) -> str:
    """A figure whose row also has it with _low and _high."""
    low, high = (getattr(row, f"{figure}_{end}") for end in ("low", "high"))
    return "n/a" if low is None or high is None else rounded_range(low, high)


def share_of_gain(deaths: float, run: Row[Any]) -> str:
    """Some deaths as a share of those that a run avoids, which depends little on the curve."""
    if not run.deaths_avoided > 0:
        return "n/a"
    share = deaths / run.deaths_avoided
    return "under 1%" if 0 < share < 0.005 else f"{share:.0%}"


def death_figures(lives: Row[Any], run: Row[Any]) -> Iterator[tuple[str, str]]:
    """Labels and ranges. Without return periods, nothing is said of years or of money."""
    flood = "in a flood (mean)" if len(run.settings["flood"]) > 1 else "in this flood"
    yield f"Deaths avoided {flood} by today's shelters", range_of(lives, "deaths_avoided_today")
    yield "Further deaths avoided by this plan", range_of(lives, "deaths_avoided")
    if lives.present_cost is None:
        return
    money = f" ({run.currency})" if run.currency else ""
    yield "The same in a mean year, at least", range_of(lives, "deaths_avoided_a_year")
    if run.cost and lives.cost_per_death_avoided is not None:
        yield f"Cost for each death avoided{money}", range_of(lives, "cost_per_death_avoided")
    if lives.benefit_cost_ratio is not None:
        yield f"Net present value{money}", range_of(lives, "net_present_value")
        yield "Benefit-cost ratio", range_of(lives, "benefit_cost_ratio")


def assumptions(run: Row[Any], *, of_money: bool = False) -> str:
    """The sentences that go with any figure of deaths."""
    lives, risk = run.settings["lives"], run.settings["risk"]
    own_table = "" if isinstance(lives["mortality"], str) else ", and the study's own table"
    is_early = run.settings["walking"]["routes"] == "safe" and lives["early_loss"]
    early = f", and having to leave early {_percent(lives['early_loss'])}" if is_early else ""
    said = (
        "Deaths rank plans, and are not a forecast. A range spans the mortality curves for slowly "
        f"and rapidly rising water, which were fitted to floods elsewhere{own_table}. It assumes "
        f"that {_percent(risk['demand_share'])} of the people in over "
        f"{risk['displaced_above_m']:g} m of water need a shelter, and that each hour of walking "
        f"takes {_percent(lives['walk_loss_per_hour'])} off the gain{early}."
    )
    if not of_money:
        return said
    life = lives["value_of_life"]
    return (
        f"{said} Money counts {lives['years']} years, at a discount rate of "
        f"{_percent(lives['discount_rate'])}, with {_percent(lives['upkeep_share'])} of the cost "
        f"as upkeep each year{f', and {amount(life)} for a life' if life else ''}."
    )


def deaths_text(connection: Connection, run: Row[Any]) -> str:
    """Empty unless the lives model chose the plan."""
    if run.model != "lives" or (lives := lives_of(connection, run.run_id)) is None:
        return ""
    first, *rest = death_figures(lives, run)
    said = assumptions(run, of_money=lives.present_cost is not None)
    return f"{table(first, rest)}\n{wrapped(f'  {said}')}"


def _percent(share: float) -> str:
    return f"{amount(100 * share)}%"
