"""Plain sentences on why a plan looks as it does, where that might surprise."""

from collections.abc import Iterator, Sequence

import numpy as np

from highground.wording import amount, counted, listed

from ..inputs.arrays import Flags
from ..inputs.rules import Rule
from ..search.choice import Choice, Chooser
from ..search.cover_choice import CoverChooser
from ..search.lives_choice import LivesChooser
from ..search.stopping import Proof
from ..types import NothingBuilt
from .lives_notes import are_enough, on_money_left, on_what_is_left
from .outcome import Outcome


def key_notes(
    chooser: Chooser, rules: Sequence[Rule], choice: Choice, outcomes: Sequence[Outcome]
) -> Iterator[str]:
    """Why the plan builds less than it may, or is not proven to be the best."""
    if isinstance(chooser, CoverChooser):
        yield from _on_stopping("for the least cost", chooser.proof_of_cost)
    yield from _on_stopping("among new shelters", choice.proof)
    of_step_5 = Proof.of_parts(each.proof for each in outcomes)
    yield from _on_stopping("among existing shelters", of_step_5)
    if len(outcomes[0].built):
        yield from _on_what_is_built(chooser, rules, choice, outcomes)
    else:
        yield f"No shelter is built: {why_nothing_is_built(chooser, rules, choice, outcomes)[1]}."
    if isinstance(chooser, LivesChooser):
        yield from on_money_left(chooser, choice)


def further_notes(chooser: Chooser, choice: Choice, outcomes: Sequence[Outcome]) -> Iterator[str]:
    if choice.phasing and choice.phasing.given_up >= 0.0005:
        yield (
            f"To gain more in the early years, the finished plan gains "
            f"{choice.phasing.given_up:.1%} less than the best plan for all the money at once. "
            "To count the later years more, add a 0 to the end of phases for each of them."
        )
    if isinstance(chooser, LivesChooser):
        yield from on_what_is_left(chooser, choice)
    if not chooser.region.sites.existing.any():
        yield "There are no existing shelters, so only new ones hold people."
    yield from _on_empty_places(chooser, outcomes[0])


def _on_stopping(subject: str, proof: Proof) -> Iterator[str]:
    if proof.status != "optimal":
        distance = (
            "how far it is from the optimum is not known"
            if proof.gap is None
            else f"it is proven within {100 * proof.gap:.3f}% of the optimum"
        )
        yield (
            f"The search {subject} stopped at its {proof.status}. "
            f"This is the best plan found; {distance}."
        )


def why_nothing_is_built(
    chooser: Chooser, rules: Sequence[Rule], choice: Choice, outcomes: Sequence[Outcome]
) -> tuple[NothingBuilt, str]:
    """The first reason that is true, for programs and in words."""
    region, request, usable = chooser.region, chooser.request, chooser.limits.usable
    if request.sites is not None:
        return NothingBuilt("none_asked"), "the given plan names no site"
    if request.shelters == 0:
        return NothingBuilt("none_asked"), "the limit is 0 shelters"
    if request.model == "lives" and not region.cells.demand.any():
        return NothingBuilt("no_need"), "nobody needs shelter"
    if request.cover_share is not None:
        share = f"{amount(100 * request.cover_share)}% of the need"
        return NothingBuilt("enough"), f"the existing shelters are enough for {share}"
    if isinstance(chooser, LivesChooser) and are_enough(chooser, choice):
        return NothingBuilt("enough"), "the existing shelters are enough"
    if not usable.any():
        words = "every candidate is excluded" if len(usable) else "there are no candidates"
        return NothingBuilt("no_site"), words
    cheapest = float(region.options.cost[usable].min())
    if request.money is not None and cheapest > request.money:
        return NothingBuilt("budget", cheapest), (
            f"the budget of {amount(request.money)} is too small for one, "
            f"as the cheapest costs {amount(cheapest)}"
        )
    if flooded := _on_flooded_sites(chooser, usable, outcomes, "every site"):
        return NothingBuilt("flooded"), flooded
    if choice.with_shorter_walks:
        return NothingBuilt("only_walks"), "none that is worth building would shelter anyone more"
    if not any(np.isin(walks.site, region.options.site[usable]).any() for walks in region.walks):
        return NothingBuilt("no_route"), "no cell has a route to a candidate"
    if not region.cells.demand.any():
        return NothingBuilt("no_need"), "nobody needs shelter"
    if request.model == "risk" and not region.cells.risk.any():
        no_risk = "every cell's risk is 0"
        if region.cells.gross_risk.any():
            return NothingBuilt("covered"), f"{no_risk} once the existing shelters are counted"
        return NothingBuilt("dry"), f"{no_risk}, as when the flood reaches nobody"
    if choice.proof.status != "optimal":
        return NothingBuilt("stopped"), "the search stopped before it found one worth building"
    return NothingBuilt("no_gain"), _why_no_more(chooser, rules, "no site")


def _on_flooded_sites(
    chooser: Chooser, among: Flags, outcomes: Sequence[Outcome], subject: str
) -> str:
    """If floods are why none of these options can help those left out: that, and what would."""
    region, options = chooser.region, chooser.region.options
    is_wanted = np.zeros(len(options.site), dtype=bool)
    for outcome, walks in zip(outcomes, region.walks, strict=True):
        in_reach = among & np.isin(options.site, walks.site[outcome.left[walks.cell] > 0])
        if options.places[outcome.flood][in_reach].any():
            return ""
        is_wanted |= in_reach & (options.capacity > 0)
    if options.always_floods[among].all() and among.any() and any(o.left.any() for o in outcomes):
        where = ""
    elif is_wanted.any():
        where = " that the people left out can reach"
    else:
        return ""
    return (
        f"{subject}{where} floods above its floor. Raised floors would help ([shelters] floor_m), "
        "and so would sites on dry ground ([candidates] find = true)"
    )


def _why_no_more(chooser: Chooser, rules: Sequence[Rule], subject: str) -> str:
    allowed = " that the rules allow" if rules else ""
    if chooser.request.model == "coverage":
        return f"{subject}{allowed} would shelter more people"
    if chooser.request.model == "lives":
        return f"{subject}{allowed} would avoid more deaths"
    return f"{subject}{allowed} would remove more risk than its site and its walks add"


def _on_what_is_built(
    chooser: Chooser, rules: Sequence[Rule], choice: Choice, outcomes: Sequence[Outcome]
) -> Iterator[str]:
    region, request = chooser.region, chooser.request
    options, built = region.options, outcomes[0].built
    others = chooser.limits.usable & ~np.isin(options.site, options.site[built])
    if not others.any():
        why = "there is no other site to build on"
    elif flooded := _on_flooded_sites(chooser, others, outcomes, "every other site"):
        why = flooded
    elif choice.proof.status == "optimal":
        why = _why_no_more(chooser, rules, "no further site")
    else:
        why = "the search found no further site worth building"
    if request.shelters is not None and len(built) < request.shelters:
        yield f"The plan builds {len(built):,} of the {request.shelters:,} shelters allowed: {why}."
    if request.money is not None and not choice.with_shorter_walks:
        unspent = request.money - options.cost[built].sum()
        if unspent >= options.cost[others if others.any() else built].min() > 0:
            yield f"{amount(unspent)} of the budget is unspent, enough for another shelter: {why}."

    people = np.sum([each.moves["new"].by_site(region) for each in outcomes], axis=0)
    empty = options.site[built][people[options.site[built]] == 0]
    if len(empty):
        yield (
            f"The model sends nobody to {listed(region.sites.id[empty])}, "
            "built only because the request asks for it."
        )
    if chooser.objective.must_fill:
        yield (
            "With no weight on population risk, the number of new shelters is fixed and each is "
            "filled, whoever is at risk."
        )


def _on_empty_places(chooser: Chooser, outcome: Outcome) -> Iterator[str]:
    region, request = chooser.region, chooser.request
    walks = region.walks[outcome.flood]
    empty = np.where(outcome.is_open, outcome.spare, outcome.places)
    if empty.sum() < 1:
        return
    shut = int((~outcome.is_open & (outcome.places > 0)).sum())
    unused = "that nobody uses" if request.model == "lives" else "left closed"
    where = f", counting those of {counted(shut, 'existing shelter')} {unused}" if shut else ""
    when = f" in the flood {region.floods[outcome.flood]}" if len(region.floods) > 1 else ""
    places = round(empty.sum())
    stay = f"{counted(places, 'place')} {'stays' if places == 1 else 'stay'} empty{when}{where}"
    if ((empty[walks.site] > 0) & (outcome.left[walks.cell] > 0)).any() and not request.fill:
        why = (
            "the people left in range would gain nothing, as they live too far away or are in no "
            "danger"
            if request.model == "lives"
            else "at these weights, the model counts the walk or the shelter's own risk as more "
            "than the risk of staying at home"
        )
        fix = "--fill gives these places to the people left in range, nearest first."
        yield f"{stay}: {why}. {fix}"
    else:
        yield f"{stay}: nobody who is left can reach them."
