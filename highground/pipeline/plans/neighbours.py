from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import Connection

from highground.arrays import Floats
from highground.database.queries import execute
from highground.messages import Message

NEAR_M = 300.0


class Group(NamedTuple):
    names: list[str]
    within_m: int


def close_shelters(connection: Connection, run_id: int, settings: dict[str, Any]) -> list[Group]:
    """The largest group first. There is none if the study sets its own least distance."""
    if settings["fairness"]["min_distance_m"] is not None:
        return []
    values = {"run_id": run_id, "near_m": NEAR_M}
    sites = execute(connection, "pipeline/publish/close_shelters", **values).all()
    xy = np.array([(site.x, site.y) for site in sites]).reshape(-1, 2)
    apart_m = np.linalg.norm(xy[:, None] - xy, axis=2)
    groups, is_taken = [], np.zeros(len(sites), dtype=bool)
    around = [_around(at, apart_m) for at in range(len(sites))]
    for members in sorted(around, key=len, reverse=True):
        if len(free := sorted(at for at in members if not is_taken[at])) > 1:
            is_taken[free] = True
            widest_m = apart_m[np.ix_(free, free)].max()
            groups.append(Group([sites[at].name for at in free], 10 * int(widest_m // 10 + 1)))
    return sorted(groups, key=lambda group: -len(group.names))


def _around(first: int, apart_m: Floats) -> list[int]:
    """A shelter and its neighbours, nearest first, each of them near all those before it."""
    members: list[int] = []
    near = np.flatnonzero(apart_m[first] <= NEAR_M)
    for other in near[np.argsort(apart_m[first, near], kind="stable")].tolist():
        if (apart_m[other, members] <= NEAR_M).all():
            members.append(other)
    return members


def closeness_note(groups: Sequence[Group]) -> str:
    places = [
        Message("note.close_group", n=len(names), metres=str(metres), names=names)
        for names, metres in groups
    ]
    return Message("note.close", groups=places)
