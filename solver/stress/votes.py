"""How often the draws choose each site. Near neighbours split their votes, so they form groups."""

import numpy as np
import pandas as pd

from ..inputs.arrays import Flags
from ..inputs.region import RegionArrays


def votes(region: RegionArrays, chosen: Flags, also: Flags, near_m: float) -> pd.DataFrame:
    """`chosen` is by draw and option. There is a row for each site of any draw, or of `also`.

    The most chosen site leads group 1, which takes all within `near_m` of it, and so on for those
    that are left. `group_draws` is the draws that build anywhere in the group.
    """
    sites, site = region.sites, region.options.site
    at = np.unique(site[chosen.any(axis=0) | also])
    builds = np.zeros((len(chosen), len(at)), dtype=bool)
    draw, option = np.nonzero(chosen)
    builds[draw, np.searchsorted(at, site[option])] = True

    leader, x, y = np.full(len(at), -1), sites.x[at], sites.y[at]
    for first in np.argsort(-builds.sum(axis=0), kind="stable"):
        if leader[first] < 0:
            leader[(leader < 0) & (np.hypot(x - x[first], y - y[first]) <= near_m)] = first
            leader[first] = first  # even if it has no position
    table = pd.DataFrame(
        {
            "kind": sites.kind[at],
            "site_id": sites.id[at],
            "draws": builds.sum(axis=0),
            "group_draws": [builds[:, leader == first].any(axis=1).sum() for first in leader],
            "leader": leader,
        }
    ).sort_values(["group_draws", "leader", "draws"], ascending=[False, True, False], kind="stable")
    return table.assign(site_group=table.pop("leader").factorize()[0] + 1)
