"""The sane range of every number in a study, and the narrower range that is usual.

A number outside the first is refused: it is a mistake, or more than the database can hold. A number
outside the second is a doubt, since it is often one written in the wrong unit.
These limits apply to what a user gives now. Settings that are already stored always open.
"""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from highground.doubts import Doubt
from highground.errors import InputError


class Range(NamedTuple):
    """Zero is always within it: the key's own type says whether zero is allowed."""

    least: float
    most: float
    usual: tuple[float, float] = (0, math.inf)
    meaning: str = ""


def _metres(least_usual: float, most_usual: float) -> Range:
    return Range(0.001, 1e7, (least_usual, most_usual), "in metres")


def _depth(most_usual: float) -> Range:
    return Range(0, 10_000, (0, most_usual), "a depth in metres")


MOST_COST = 1e15
MOST_FLOOR_M = 100
MOST_DRAWS = 2000  # each keeps its problem in memory
MOST_SEED = 10**15
_SHARE = Range(1e-9, 1)
_SHELTERS = Range(0, 1e9)
_ORDINAL = Range(1, 1e6)
_FACTOR = Range(1e-9, 1e9)
_VULNERABILITY = Range(1e-9, 1e6, (0, 10), "a factor, which is 1 for an old building")
_PLACES = Range(1, 1e6)
_WEIGHTS = Range(0, 1e6)

# By "table.key", or by the key alone if it means the same in every table.
RANGES = {
    "header_row": _ORDINAL,
    "band": _ORDINAL,
    "return_period": Range(1e-6, 1e9, (1, math.inf), "in years, and not a chance"),
    "weight": _FACTOR,
    "classes": _depth(30),
    "dry_below_m": _depth(2),
    "permanent_water_depth_m": _depth(100),
    "scale": _FACTOR,
    "total": Range(1e-3, 1e10),
    "capacity_scale": Range(1e-6, 1e6, (0, 20), "the people in one unit, such as a family"),
    "spread_m": Range(0.01, 20_000, (5, 5000), "in metres"),
    "new_from_year": Range(1, 9999, (1900, 2100), "a year, with all four digits"),
    "snap_m": Range(0, 100),
    "longest_bridge_m": _metres(10, math.inf),
    "width_m": Range(1, 20_000),
    "cell_m": Range(1, 1e6, (20, 10_000), "in metres"),
    "pixel_m": Range(0.01, 1e6, (0.5, 500), "in metres"),
    "demand_share": Range(1e-9, 1, (0.005, 1), "a share, where 1 is everyone"),
    "hazard_share": _SHARE,
    "hazard_depth_m": _depth(10),
    "deep_water_m": _depth(5),
    "displaced_above_m": _depth(3),
    "fence_iqr": _FACTOR,
    "cover_weights": _WEIGHTS,
    "m2_per_person": Range(0.01, 1000, (1, 20), "in square metres"),
    "area_m2": Range(0.01, 1e7, (10, 100_000), "in square metres"),
    "cost": Range(1e-9, MOST_COST),
    "candidate_vulnerability": _VULNERABILITY,
    "old_vulnerability": _VULNERABILITY,
    "new_vulnerability": _VULNERABILITY,
    "vulnerability": _VULNERABILITY,
    "road_within_m": _metres(5, math.inf),
    "neighbours_within_m": _metres(5, math.inf),
    "shelters.max_depth_m": _depth(10),
    "floor_m": Range(0, MOST_FLOOR_M, (0, 10), "in metres above the ground"),
    "walking.max_depth_m": _depth(3),
    "max_hours": Range(1e-6, 1e6, (0, 24), "in hours"),
    "radius_m": _metres(100, 50_000),
    "dry_speed_kmh": Range(0.01, 1000, (1.5, 8), "in kilometres an hour"),
    "speed_loss_kmh_per_m": Range(1e-9, 1000, (0, 10), "in kilometres an hour, for each metre"),
    "cell_link_m": _metres(20, math.inf),
    "site_link_m": _metres(5, math.inf),
    "node_square_m": Range(0.001, 10_000, (0, 100), "in metres"),
    "off_road_speed_share": Range(0.001, 1),
    "off_road_m": _metres(5, math.inf),
    "capacity": _PLACES,
    "added_places": _PLACES,
    "walk_loss_per_hour": Range(0, 1000, (0, 2), "a share, where 0.25 is 25% in an hour"),
    "early_loss": _SHARE,
    "equity": Range(0, 10, (0, 3), "a power, where 1 weighs people by their vulnerability"),
    "years": Range(1, 1000, (5, 100), "the life of a shelter, in years"),
    "discount_rate": Range(1e-9, 1, (0, 0.2), "a share, where 0.06 is 6%"),
    "upkeep_share": Range(0, 1, (0, 0.2), "a share of the cost, where 0.01 is 1%"),
    "value_of_life": Range(1e-9, 1e24),
    "min_shelters": _SHELTERS,
    "max_shelters": _SHELTERS,
    "min_share": _SHARE,
    "min_distance_m": _metres(50, math.inf),
    "weights": _WEIGHTS,
    "budget": Range(1e-9, 1e24),
    "phases": Range(1e-9, 1e22),
    "shelters": _SHELTERS,
    "cover_share": _SHARE,
    "time_limit_s": Range(0, 1e12),
    "gap": Range(0, 1),
    "draws": Range(1, MOST_DRAWS),
    "seed": Range(0, MOST_SEED),
    "depth_shift_m": Range(-10, 10, (-2, 2), "in metres"),
    "cost_factor": Range(0.01, 100, (0.5, 5), "a factor, where 1.2 is 20% more"),
    "stress.neighbours_within_m": _metres(20, 10_000),
    "plot_m2": Range(1, 1e6, (100, 100_000), "in square metres"),
    "neighbourhood_m": Range(200, 1e6, (500, 20_000), "in metres"),
    "per_neighbourhood": Range(1, 1000),
    "set_back_m": Range(0, 1000),
    "drift_share": Range(0, 1e9, (0, 1), "a share, where 0.1 is 10%"),
}


def refuse_out_of_range(tables: Mapping[str, Any], source: str) -> None:
    mistakes = [
        f"{source}: {key} is {_shown(value)}, but should be from {_shown(sane.least)} to "
        f"{_shown(sane.most)}."
        for key, value, sane in _numbers(tables)
        if not sane.least <= value <= sane.most
    ]
    if mistakes:
        raise InputError("\n".join(dict.fromkeys(mistakes)))


def unusual_numbers(tables: Mapping[str, Any]) -> list[Doubt]:
    doubts = [
        Doubt(
            f"unusual-{key.rpartition(' ')[2]}",
            f"{key} is {_shown(value)}, which is unusually "
            f"{'small' if value < sane.usual[0] else 'large'}. It is {sane.meaning}.",
            (("If that is a mistake", f"{key} = ?"),),
        )
        for key, value, sane in _numbers(tables)
        if not sane.usual[0] <= value <= sane.usual[1]
    ]
    return list(dict.fromkeys(doubts))


def _numbers(tables: Mapping[str, Any]) -> Iterator[tuple[str, float, Range]]:
    for name, content in tables.items():
        for table in content if isinstance(content, list | tuple) else [content]:
            for key, value in table.items() if isinstance(table, Mapping) else ():
                if sane := RANGES.get(f"{name}.{key}") or RANGES.get(key):
                    yield from ((f"[{name}] {key}", n, sane) for n in _numbers_in(value) if n)
                elif key == "join":
                    yield from _numbers({f"{name}.{key}": value})


def _numbers_in(value: Any) -> list[float]:
    if isinstance(value, Mapping):
        value = list(value.values())
    several = value if isinstance(value, list | tuple) else [value]
    return [each for each in several if isinstance(each, int | float)]


def _shown(number: float) -> str:
    return f"{number:,}" if isinstance(number, int) else f"{number:,.12g}"
