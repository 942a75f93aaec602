"""The notes that only a lives plan has. They count people, and never deaths.

`unit` turns the objective of a choice's problem into deaths.
"""

from collections.abc import Iterator

import numpy as np

from highground.messages import Message

from ..formulation.problem import Flood
from ..inputs.arrays import Flags, Floats
from ..inputs.region import RegionArrays
from ..search.assignment import assign
from ..search.choice import Choice
from ..search.today import Today

NEARLY_ALL = 0.95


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
    if not little_is_left(today, choice, unit):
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
    return bool(few.all()) and little_is_left(today, choice, unit)


def in_flood(region: RegionArrays, flood: int) -> str:
    """Words that name a flood, if there are several."""
    return Message("note.in_flood", flood=region.floods[flood]) if region.floods[1:] else ""


def _walk_and_early(today: Today, choice: Choice) -> tuple[float, float]:
    """In the design flood: the mean walk in minutes, and the people who must leave early."""
    people = today.by_walk(0, today.sendings(choice.problem, choice.solution)[0])
    walks = today.region.walks[0]
    minutes = 60 * float(people @ walks.hours / (people.sum() or 1))
    return round(minutes, 1), float(people @ walks.early)


def _left_today(today: Today) -> Floats:
    needs = enumerate(today.region.cells.demand)
    return np.array([need.sum() - today.sending(f).people.sum() for f, need in needs])


def little_is_left(today: Today, choice: Choice, unit: float) -> bool:
    """`unit` turns the choice's objective into deaths. Bounds settle most cases without a solve."""
    problem, weights = today.unlimited, today.region.flood_weights
    most = weights @ today.values / NEARLY_ALL
    if weights @ today.values + unit * weights @ choice.solution.by_flood > most or not most:
        return False
    if weights @ [_with_endless_places(flood) for flood in problem.floods] <= most:
        return True
    floods = list(enumerate(problem.floods))
    opened = [problem.best_at_each_site(-flood.capacity) for _, flood in floods]
    at_least = [_for_those_left(today, index, opened[index]) for index, _ in floods]
    if weights @ (today.values + at_least) > most:
        return False
    best = [assign(problem.alone(flood), opened[index]) for index, flood in floods]
    return bool(weights @ [-solution.objective for solution in best if solution] <= most)


def _with_endless_places(flood: Flood) -> float:
    best = np.zeros(len(flood.demand))
    np.maximum.at(best, flood.pairs.cell, -flood.pairs.cost)
    return float(best @ flood.demand)


def _for_those_left(today: Today, index: int, opened: Flags) -> float:
    """What is added if each person with no place today tries only the best new one."""
    flood, is_new = today.unlimited.floods[index], opened & ~today.unlimited.required
    left = (flood.demand - today.sending(index).by_cell(len(flood.demand))).clip(min=0)
    pairs = flood.pairs[is_new[flood.pairs.option]]
    order = np.lexsort((pairs.cost, pairs.cell))
    pairs = pairs[np.sort(order[np.diff(pairs.cell[order], prepend=-1) > 0])]
    return float(-pairs.cost @ flood.taken_in_order(pairs.option, left[pairs.cell]))
