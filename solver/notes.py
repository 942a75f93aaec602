"""Why a plan looks as it does, where that might surprise."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from highground.messages import Message

from .inputs.arrays import Flags
from .models.base import Model, Why
from .results.lives_notes import in_flood
from .results.outcome import Outcome
from .search.choice import Choice
from .search.stopping import Proof
from .types import NothingBuilt


def on_stopping(proofs: Mapping[str, Proof]) -> Iterator[Message]:
    """`proofs` are by the code of each search's name."""
    for search, proof in proofs.items():
        if proof.status != "optimal":
            code = "note.gap_unknown" if proof.gap is None else "note.gap"
            far = Message(code, percent=proof.gap and 100 * proof.gap)
            limit = Message(f"note.{proof.status.replace(' ', '_')}")
            yield Message("note.stopped", search=Message(search), limit=limit, distance=far)


class Notes:
    def __init__(self, model: Model, choice: Choice, outcomes: Sequence[Outcome]) -> None:
        self._model, self._choice, self._outcomes = model, choice, outcomes
        self._region, self._request = model.region, model.request

    def key(self) -> Iterator[Message]:
        """Why the plan builds less than it may."""
        if len(self._outcomes[0].built):
            yield from self._on_what_is_built()
        else:
            yield Message("note.nothing", why=self.why_nothing_is_built()[1])
        yield from self._model.key_notes(self._choice)

    def further(self) -> Iterator[Message]:
        if (phasing := self._choice.phasing) and phasing.given_up >= 0.0005:
            yield Message("note.phases", percent=100 * phasing.given_up)
        yield from self._model.further_notes(self._choice)
        if not self._region.sites.existing.any():
            yield Message("note.no_existing")
        yield from self._on_empty_places(self._outcomes[0])

    def why_nothing_is_built(self) -> Why:
        region, request, usable = self._region, self._request, self._model.limits.usable
        if request.sites is not None or request.shelters == 0:
            code = "why.none_allowed" if request.sites is None else "why.none_given"
            return NothingBuilt("none_asked"), Message(code)
        if why := self._model.why_none_is_needed(self._choice):
            return why
        if not usable.any():
            code = "why.all_excluded" if len(usable) else "why.no_candidates"
            return NothingBuilt("no_site"), Message(code)
        cheapest = float(region.options.cost[usable].min())
        if request.money is not None and cheapest > request.money:
            words = Message("why.budget", budget=request.money, cheapest=cheapest)
            return NothingBuilt("budget", cheapest), words
        if flooded := self._on_flooded_sites(usable, "why.every_site"):
            return NothingBuilt("flooded"), flooded
        sites = region.options.site[usable]
        for reason, holds in {
            "only_walks": self._choice.with_shorter_walks is not None,
            "no_route": not any(np.isin(walks.site, sites).any() for walks in region.walks),
            "no_need": not region.cells.demand.any(),
        }.items():
            if holds:
                return NothingBuilt(reason), Message(f"why.{reason}")
        if why := self._model.why_none_gains():
            return why
        if self._choice.proof.status != "optimal":
            return NothingBuilt("stopped"), Message("why.stopped")
        return NothingBuilt("no_gain"), self._why_no_more("why.no_site")

    def _on_flooded_sites(self, among: Flags, subject: str) -> Message | None:
        """If floods are why none of these options can help those left out: that, and what would."""
        options, outcomes = self._region.options, self._outcomes
        is_wanted = np.zeros(len(options.site), dtype=bool)
        for outcome, walks in zip(outcomes, self._region.walks, strict=True):
            in_reach = among & np.isin(options.site, walks.site[outcome.left[walks.cell] > 0])
            if options.places[outcome.flood][in_reach].any():
                return None
            is_wanted |= in_reach & (options.capacity > 0)
        any_left = any(outcome.left.any() for outcome in outcomes)
        if options.always_floods[among].all() and among.any() and any_left:
            return Message("why.flooded", sites=Message(subject))
        sites = Message("why.in_reach", sites=Message(subject))
        return Message("why.flooded", sites=sites) if is_wanted.any() else None

    def _why_no_more(self, subject: str) -> Message:
        sites = Message(subject)
        sites = Message("why.allowed", sites=sites) if self._model.rules else sites
        return Message.of_model(self._request.model, "why.no_gain", sites=sites)

    def _on_what_is_built(self) -> Iterator[Message]:
        region, request, choice = self._region, self._request, self._choice
        options, built = region.options, self._outcomes[0].built
        others = self._model.limits.usable & ~np.isin(options.site, options.site[built])
        if not others.any():
            why = Message("why.no_other_site")
        elif flooded := self._on_flooded_sites(others, "why.every_other_site"):
            why = flooded
        elif choice.proof.status == "optimal":
            why = self._why_no_more("why.no_further_site")
        else:
            why = Message("why.none_found")
        if request.shelters is not None and len(built) < request.shelters:
            yield Message("note.fewer", built=len(built), allowed=request.shelters, why=why)
        if request.money is not None and not choice.with_shorter_walks:
            unspent = float(request.money - options.cost[built].sum())
            if unspent >= options.cost[others if others.any() else built].min() > 0:
                yield Message("note.unspent", unspent=unspent, why=why)
        people = np.sum([each.moves["new"].by_site(region) for each in self._outcomes], axis=0)
        if len(empty := options.site[built][people[options.site[built]] == 0]):
            yield Message("note.empty_shelters", sites=region.sites.id[empty].tolist())
        if self._model.objective.must_fill:
            yield Message("note.must_fill")

    def _on_empty_places(self, outcome: Outcome) -> Iterator[Message]:
        walks, model = self._region.walks[outcome.flood], self._request.model
        empty = np.where(outcome.is_open, outcome.spare, outcome.places)
        if empty.sum() < 1:
            return
        shut = int((~outcome.is_open & (outcome.places > 0)).sum())
        why = Message("note.out_of_reach")
        in_reach = (empty[walks.site] > 0) & (outcome.left[walks.cell] > 0)
        if in_reach.any() and not self._request.fill:
            why = Message("note.fill", why=Message.of_model(model, "note.not_sent"))
        yield Message(
            "note.empty_places",
            n=round(empty.sum()),
            when=in_flood(self._region, outcome.flood),
            where=Message.of_model(model, "note.closed", n=shut) if shut else "",
            why=why,
        )
