"""The deaths that a plan avoids and what they cost, as rounded ranges with their assumptions."""

from highground.messages import Language
from highground.pipeline.plans.runs import Run
from highground.service.results import PlanResult


def death_figures(plan: PlanResult, t: Language) -> list[tuple[str, str]]:
    """Labels and ranges. Without return periods, nothing is said of years or of money."""
    if (lives := plan.lives) is None:
        return []
    names = ["deaths_avoided_today", "deaths_avoided"]
    if lives.present_cost is not None:
        names.append("deaths_avoided_a_year")
        if plan.run.cost and lives.cost_per_death_avoided is not None:
            names.append("cost_per_death_avoided")
        if lives.benefit_cost_ratio is not None:
            names += ["net_present_value", "benefit_cost_ratio"]
    in_money = dict.fromkeys(("cost_per_death_avoided", "net_present_value"), plan.run.currency)
    return [(t(f"deaths.{name}"), t.range_of(lives, name, in_money.get(name))) for name in names]


def assumptions(run: Run, t: Language, *, of_money: bool = False) -> str:
    """The sentences that go with any figure of deaths."""
    lives, risk, share = run.settings["lives"], run.settings["risk"], t.exact_share
    depths = {"depth": risk["displaced_above_m"], "deep": risk["deep_water_m"]}
    said = [t("deaths.no_forecast"), t("assumed.brief")]
    if not isinstance(lives["mortality"], str):
        said.append(t("assumed.own_table"))
    if run.settings["flood"][1:]:
        said.append(t("deaths.mean", n=len(run.settings["flood"])))
    distances = {name: t.distance(metres) for name, metres in depths.items()}
    said.append(t("assumed.need", share=share(risk["demand_share"]), **distances))
    said.append(t("assumed.walk", share=share(lives["walk_loss_per_hour"])))
    if run.settings["walking"]["routes"] == "safe" and lives["early_loss"]:
        said.append(t("assumed.early", share=share(lives["early_loss"])))
    if of_money:
        rates = {"rate": share(lives["discount_rate"]), "upkeep": share(lives["upkeep_share"])}
        said.append(t("assumed.money", years=lives["years"], **rates))
        if lives["value_of_life"]:
            said.append(t("assumed.life", value=t.money(lives["value_of_life"], run.currency)))
    return " ".join(said)


def share_of_gain(deaths: float, run: Run, t: Language) -> str:
    """Some deaths as a share of those that a run avoids, which depends little on the curve."""
    gain = run.deaths_avoided or 0
    return t.part(deaths / gain if gain > 0 else None)
