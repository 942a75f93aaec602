"""What only the first screen shows: the plan set beside this one, and the names on its map."""

from itertools import islice
from typing import Any, NamedTuple

from sqlalchemy import Row

from highground.present.report.alternatives import Alternatives
from highground.present.report.map_data import RegionMap
from highground.present.report.queries import Queries
from highground.service.results import Rows

_MAP_PX = (620, 380)  # the most room that the small map has
_LETTER_PX = (6.0, 11.5)
_MOVES = (0, -0.7, 0.7, -1.4, 1.4, -2.1, 2.1)  # in heights of a letter
_MOST_NAMES = 20  # more would hide the flood


class Rival(NamedTuple):
    """A plan that the other kind of model made, in a stored comparison."""

    plan: Row[Any]
    sites: Rows  # all that it builds
    has_same_sites: bool
    gains: list[float]  # the share more deaths that it avoids, by each curve; empty if not by all


class Label(NamedTuple):
    name: str
    x: float
    y: float


class Labels(NamedTuple):
    """Names that do not overlap, and the height of their letters in metres."""

    placed: list[Label]
    size_m: float


def read_rival(queries: Queries, alternatives: Alternatives) -> Rival | None:
    """The lives plan beside a plan of the paper's models, or the paper's beside a lives plan."""
    own, wanted = alternatives.plans[0], queries.run.chosen_by.rival
    rivals = [
        plan
        for plan in alternatives.compared
        if (plan.model, plan.snapshot_id) == (wanted, own.snapshot_id)
        and plan.deaths_avoided is not None
        and not plan.is_given
    ]
    if not rivals or own.deaths_avoided is None:
        return None
    plan = rivals[0]
    ours, theirs = (queries.ask("built_places", run_id=each.run_id).all() for each in (own, plan))
    pairs = list(zip(plan.deaths_by_curve, own.deaths_by_curve, strict=True))
    is_better = all(more > less * 1.01 > 0 for more, less in pairs)
    gains = [more / less - 1 for more, less in pairs] if is_better else []
    return Rival(plan, theirs, ours == theirs, gains)


def district_labels(region: RegionMap, sites: Rows) -> Labels:
    """A name moves up or down to clear these sites and the other names, or is left out."""
    west, south, east, north = region.frame
    pixel_m = max((east - west) / _MAP_PX[0], (north - south) / _MAP_PX[1])
    width_m, height_m = (pixels * pixel_m for pixels in _LETTER_PX)
    dots = [Label("  ", site.x, site.y) for site in sites]
    placed: list[Label] = []

    def is_clear(label: Label) -> bool:
        half_m = width_m * len(label.name) / 2
        return min(label.x - west, east - label.x) > half_m and all(
            abs(label.x - other.x) > half_m + width_m * len(other.name) / 2
            or abs(label.y - other.y) > 1.2 * height_m
            for other in (*dots, *placed)
        )

    named = [district for district in region.outlines if district.name]
    for district in named if 1 < len(named) <= _MOST_NAMES else []:
        tried = (Label(district.name, district.x, district.y + up * height_m) for up in _MOVES)
        placed.extend(islice(filter(is_clear, tried), 1))
    return Labels(placed, height_m)
