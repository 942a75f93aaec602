"""Lay out a chart of plans. templates/chart.html.j2 draws it."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import Row

from highground.service.results import Rows

WIDTH, HEIGHT = 460, 260
_LEFT, _RIGHT, _TOP, _BOTTOM = 52, WIDTH - 22, 14, HEIGHT - 48
_STEPS = 5


class Axis(NamedTuple):
    """Round values, spread evenly from `start` to `end` in the picture."""

    ticks: list[float]
    start: float
    end: float

    def at(self, value: float) -> float:
        share = (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return round(self.start + share * (self.end - self.start), 1)


class Chart(NamedTuple):
    x: Axis
    y: Axis
    points: list[tuple[float, float, Row[Any]]]
    own: tuple[float, float] | None


def chart(plans: Rows, own: Row[Any], x: str, y: str) -> Chart:
    """Plot two columns from 0 up. A plan that sends nobody has no PR, SR or ER, and no point."""

    def values(of: Rows) -> list[tuple[float, float, Row[Any]]]:
        pairs = [(getattr(plan, x), getattr(plan, y), plan) for plan in of]
        return [pair for pair in pairs if None not in pair[:2]]

    everything = values([*plans, own])
    across = Axis(round_ticks([each[0] for each in everything]), _LEFT, _RIGHT)
    up = Axis(round_ticks([each[1] for each in everything]), _BOTTOM, _TOP)
    points = [(across.at(a), up.at(b), plan) for a, b, plan in values(plans)]
    return Chart(
        across, up, points, next(((across.at(a), up.at(b)) for a, b, _ in values([own])), None)
    )


def round_ticks(values: Sequence[float]) -> list[float]:
    """From 0 to the greatest value or just beyond, in round steps."""
    greatest = max(values, default=0)
    if greatest < 1e-4:
        greatest = 1
    power = 10 ** math.floor(math.log10(greatest / _STEPS))
    steps = (factor * power for factor in (1, 2, 2.5, 5, 10))
    step = next(step for step in steps if step * _STEPS >= greatest * (1 - 1e-9))
    return [index * step for index in range(math.ceil(greatest / step - 1e-9) + 1)]
