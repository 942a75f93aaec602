"""The notes that only a lives plan has. They count people, and never deaths."""

from collections.abc import Iterator

import numpy as np

from highground.wording import amount, counted, listed

from ..inputs.arrays import Floats
from ..search.choice import Choice
from ..search.lives_choice import LivesChooser
from ..search.most_to_gain import NEARLY_ALL, little_is_left

_SHARE = f"{amount(100 * NEARLY_ALL)}%"


def on_money_left(chooser: LivesChooser, choice: Choice) -> Iterator[str]:
    """What the best plan would buy with the money that this one does not spend."""
    if (best := choice.with_shorter_walks) is None or (money := chooser.request.money) is None:
        return
    region, cost = chooser.region, chooser.region.options.cost
    dropped, spent = choice.dropped(len(cost)), cost[choice.solution.opened[: len(cost)]].sum()
    (now, early_now), (then, early_then) = (_walk_and_early(chooser, c) for c in (choice, best))
    gains = [f"shorten the mean walk from {now:.1f} to {then:.1f} minutes"] if then < now else []
    if (spared := round(early_now - early_then)) > 0:
        gains.append(f"let {spared:,} fewer people depend on a warning")
    when = f" in the flood {region.floods[0]}" if gains and len(region.floods) > 1 else ""
    yield (
        f"{amount(money - spent)} of the budget is unspent. For {amount(cost[dropped].sum())}, "
        f"{counted(dropped.sum(), 'more shelter')} would shelter nobody more, and only "
        f"{listed(gains) or 'shorten walks'}{when}. To build for that, set [lives] shorten_walks "
        "= true."
    )


def _walk_and_early(chooser: LivesChooser, choice: Choice) -> tuple[float, float]:
    """In the design flood: the mean walk in minutes, and the people who must leave early."""
    sending, walks = chooser.sendings(choice.problem, choice.solution)[0], chooser.region.walks[0]
    people = chooser.today.by_walk(0, sending)
    minutes = 60 * float(people @ walks.hours) / (people.sum() or 1)
    return round(minutes, 1), float(people @ walks.early)


def on_what_is_left(chooser: LivesChooser, choice: Choice) -> Iterator[str]:
    if not _little_is_left(chooser, choice):
        return
    region, left = chooser.region, _left_today(chooser)
    worst = int(left.argmax())
    when = f" in the flood {region.floods[worst]}" if len(region.floods) > 1 else ""
    people = "1 person has" if round(left[worst]) == 1 else f"{left[worst]:,.0f} people have"
    give = f"already give at least {_SHARE} of the most that building on these sites could"
    if (left > (1 - NEARLY_ALL) * region.cells.demand.sum(axis=1)).any():
        rest = f"{people} no place in them" if round(left[worst]) else "some have no place in them"
        yield (
            f"Little is left to gain here: the existing shelters {give}. But {rest}{when}, "
            "so other sites or routes are needed."
        )
    elif round(left[worst]):
        yield (
            f"The existing shelters are nearly enough: they {give}, "
            f"though {people} no place in them{when}."
        )
    else:
        yield f"The existing shelters are enough: they have a place for everyone, and {give}."


def are_enough(chooser: LivesChooser, choice: Choice) -> bool:
    """Whether everyone has a place today, and only little, or shorter walks, are left to gain."""
    region, left = chooser.region, _left_today(chooser)
    if choice.with_shorter_walks:
        return bool((left < 1).all())
    few = (left < 0.5) & (left <= (1 - NEARLY_ALL) * region.cells.demand.sum(axis=1))
    return bool(few.all()) and _little_is_left(chooser, choice)


def _little_is_left(chooser: LivesChooser, choice: Choice) -> bool:
    added = chooser.objective.unit * chooser.region.flood_weights @ choice.solution.by_flood
    return little_is_left(chooser.today, float(added))


def _left_today(chooser: LivesChooser) -> Floats:
    """The people with no place, by flood."""
    needs = enumerate(chooser.region.cells.demand)
    return np.array([need.sum() - chooser.today.sending(f).people.sum() for f, need in needs])
