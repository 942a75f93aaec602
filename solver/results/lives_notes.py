"""The notes that only a lives plan has. They count people, and never deaths.

`unit` turns the objective of a choice's problem into deaths.
"""

from collections.abc import Iterator

import numpy as np

from highground.messages import Message

from ..inputs.arrays import Floats
from ..inputs.region import RegionArrays
from ..search.choice import Choice
from ..search.most_to_gain import NEARLY_ALL, little_is_left
from ..search.today import Today


def on_money_left(today: Today, choice: Choice, money: float | None) -> Iterator[Message]:
    """What the best plan would buy with the money that this one does not spend."""
    if (best := choice.with_shorter_walks) is None or money is None:
        return
    region, cost = today.region, today.region.options.cost
    dropped, spent = choice.dropped(len(cost)), cost[choice.solution.opened[: len(cost)]].sum()
    (now, early_now), (then, early_then) = (_walk_and_early(today, c) for c in (choice, best))
    gains = [Message("note.shorter_mean_walk", now=now, then=then)] if then < now else []
    if (spared := round(early_now - early_then)) > 0:
        gains.append(Message("note.fewer_early", n=spared))
    yield Message(
        "note.only_walks",
        unspent=float(money - spent),
        cost=float(cost[dropped].sum()),
        n=int(dropped.sum()),
        gains=gains or Message("note.shorter_walks"),
        when=in_flood(region, 0) if gains else "",
    )


def on_what_is_left(today: Today, choice: Choice, unit: float) -> Iterator[Message]:
    if not _little_is_left(today, choice, unit):
        return
    region, left = today.region, _left_today(today)
    people, give = round(left.max()), Message("note.nearly_all", percent=100 * NEARLY_ALL)
    code = "note.nearly_enough" if people else "note.enough"
    if (left > (1 - NEARLY_ALL) * region.cells.demand.sum(axis=1)).any():
        code = "note.little_left"
    without = Message("note.no_place" if people else "note.some_have_no_place", n=people)
    yield Message(code, give=give, left=without, when=in_flood(region, int(left.argmax())))


def are_enough(today: Today, choice: Choice, unit: float) -> bool:
    """Whether everyone has a place today, and only little, or shorter walks, are left to gain."""
    left = _left_today(today)
    if choice.with_shorter_walks:
        return bool((left < 1).all())
    few = (left < 0.5) & (left <= (1 - NEARLY_ALL) * today.region.cells.demand.sum(axis=1))
    return bool(few.all()) and _little_is_left(today, choice, unit)


def in_flood(region: RegionArrays, flood: int) -> str:
    """Words that name a flood, if there are several."""
    return Message("note.in_flood", flood=region.floods[flood]) if region.floods[1:] else ""


def _walk_and_early(today: Today, choice: Choice) -> tuple[float, float]:
    """In the design flood: the mean walk in minutes, and the people who must leave early."""
    people = today.by_walk(0, today.sendings(choice.problem, choice.solution)[0])
    walks = today.region.walks[0]
    minutes = 60 * float(people @ walks.hours / (people.sum() or 1))
    return round(minutes, 1), float(people @ walks.early)


def _little_is_left(today: Today, choice: Choice, unit: float) -> bool:
    return little_is_left(
        today, float(unit * today.region.flood_weights @ choice.solution.by_flood)
    )


def _left_today(today: Today) -> Floats:
    needs = enumerate(today.region.cells.demand)
    return np.array([need.sum() - today.sending(f).people.sum() for f, need in needs])
