"""What a published plan leaves unsafe, in people and metres."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Row

from highground.database.queries import execute
from highground.wording import counted, listed

LEAST_DEPTH_M = 0.005  # less rounds to 0.00 m, and is a model's wet ground
MOST_NAMED = 3


@dataclass(frozen=True)
class Dangers:
    """Those that the run's own row does not hold."""

    wet_shelters: Sequence[Row[Any]]  # the deepest first
    unmapped_shelters: Sequence[Row[Any]]
    left_in_deep_water: float  # 0 if under one person
    flooded_shelters: Sequence[Row[Any]]  # in use, though water is above their floor
    lost_shelters: Sequence[Row[Any]]  # built by a lives plan, and flooded in some floods
    found_sites: int  # its shelters that are on places to look


def read_dangers(connection: Connection, run: Row[Any]) -> Dangers:
    key = {"run_id": run.run_id, "snapshot_id": run.snapshot_id}
    shelters = execute(connection, "results/doubtful_shelters", model=run.model, **key).all()
    flooded = execute(connection, "results/flooded_shelters", **key).all()
    left: float = execute(connection, "results/left_in_deep_water", **key).scalar_one()
    return Dangers(
        wet_shelters=[shelter for shelter in shelters if shelter.flood_depth_m >= LEAST_DEPTH_M],
        unmapped_shelters=[shelter for shelter in shelters if not shelter.is_on_map],
        left_in_deep_water=left if left >= 1 else 0,
        flooded_shelters=flooded,
        lost_shelters=execute(connection, "results/lost_shelters", **key).all(),
        found_sites=sum(
            site.is_found for site in execute(connection, "results/built_sites", **key)
        ),
    )


def danger_lines(connection: Connection, run: Row[Any]) -> list[str]:
    """A sentence for each danger of a run, which is a row of highground.runs."""
    dangers = read_dangers(connection, run)
    return [*_at_home(dangers, run), *_at_shelters(dangers, run), *_on_the_way(run)]


def _at_home(dangers: Dangers, run: Row[Any]) -> Iterator[str]:
    if people := round(dangers.left_in_deep_water):
        yield (
            f"About {people:,} of the people left without a shelter "
            f"{'lives' if people == 1 else 'live'} in water deeper than "
            f"{run.settings['risk']['deep_water_m']:g} m. See the column "
            "people_unserved_in_deep_water of the cells."
        )


def _at_shelters(dangers: Dangers, run: Row[Any]) -> Iterator[str]:
    def subject(shelters: Sequence[Row[Any]]) -> str:
        people = sum(shelter.people for shelter in shelters)
        stand = "stands" if len(shelters) == 1 else "stand"
        return (
            f"{counted(len(shelters), 'shelter')} of this plan, for {people:,.0f} people, {stand}"
        )

    if wet := dangers.wet_shelters:
        depths = (f"{shelter.name} ({shelter.flood_depth_m:.2f} m)" for shelter in wet)
        water = "water below floor level" if run.model == "lives" else "water"
        yield (
            f"{subject(wet)} in {water}: {listed(depths, MOST_NAMED)}. "
            "[shelters] max_depth_m leaves out sites that flood."
        )
    if flooded := dangers.flooded_shelters:
        names = listed((shelter.name for shelter in flooded), MOST_NAMED)
        yield (
            f"{subject(flooded)} in water above floor level: {names}. "
            'With [plan] model = "lives", nobody is sent to such a shelter.'
        )
    if lost := dangers.lost_shelters:
        names = listed((f"{shelter.name} (in {shelter.floods})" for shelter in lost), MOST_NAMED)
        yield (
            f"Water rises above the floor of {counted(len(lost), 'shelter')} that this plan pays "
            f"for: {names}. Nobody is sent there in such a flood."
        )
    if unmapped := dangers.unmapped_shelters:
        names = listed((shelter.name for shelter in unmapped), MOST_NAMED)
        yield f"{subject(unmapped)} where the flood depth is unknown: {names}."
    if found := dangers.found_sites:
        yield (
            f"{counted(found, 'shelter')} of this plan {'is' if found == 1 else 'are'} on places "
            "to look, which were found on the maps. Their ownership and ground are unknown, and "
            "they may be built on already. Visit each before you decide."
        )


def _on_the_way(run: Row[Any]) -> Iterator[str]:
    walking = run.settings["walking"]
    if run.people_too_deep:
        advice = (
            'With [walking] routes = "safe", they take a shallower route where there is one. '
            "Where there is none, they must leave before the water comes."
            if walking["routes"] == "paper"
            else "Their routes were chosen for the water at the time when people walk."
        )
        yield (
            f"{run.people_too_deep:,.0f} of the people sheltered would cross water deeper than "
            f"{walking['max_depth_m']:g} m. {advice}"
        )
    if run.people_leave_early:
        yield (
            f"{run.people_leave_early:,.0f} of the people sheltered have no safe route, and must "
            "leave before the water comes. See the column leave_early of the routes."
        )
