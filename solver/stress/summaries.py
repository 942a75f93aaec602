"""What the draws show together: which assumption matters most, and which sites they choose."""

import numpy as np
import pandas as pd

from ..inputs.arrays import Flags
from ..inputs.region import RegionArrays
from .draws import Draw

_MOST_CLASSES = 5
_DRAWS_A_CLASS = 10  # with fewer, chance alone would explain much


def sensitivity(draws: pd.DataFrame) -> pd.DataFrame:
    """A row for each assumption that differs between the draws, the most important first.

    The draws are put in classes by its value. `share_of_spread` is the share of the variance of
    the plan's gain that lies between the classes (the correlation ratio), and the two `gain`
    columns are its mean in the first and the last class.
    """
    gain = draws["deaths_avoided"]
    classes = int(np.clip(len(draws) // _DRAWS_A_CLASS, 2, _MOST_CLASSES))
    varies = gain.max() - gain.min() > 1e-9 * gain.max()
    rows = []
    for assumption in Draw._fields:
        values = draws[assumption]
        if values.nunique() < 2:
            continue
        if assumption == "mortality":  # from the curve that gains least
            values = gain.groupby(values).transform("mean").rank(method="dense")
        elif values.nunique() > classes:
            values = ((values.rank() - 1) * classes // len(values)).rename("class")
        by_class = gain.groupby(values)
        share = by_class.transform("mean").var() / gain.var() if varies else 0.0
        rows.append((assumption, share, by_class.mean().iloc[0], by_class.mean().iloc[-1]))
    columns = ["assumption", "share_of_spread", "gain_when_low", "gain_when_high"]
    table = pd.DataFrame(rows, columns=columns)
    return table.sort_values("share_of_spread", ascending=False, kind="stable")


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
    table = pd.DataFrame({"kind": sites.kind[at], "site_id": sites.id[at], "leader": leader})
    table["draws"] = builds.sum(axis=0)
    table["group_draws"] = [builds[:, leader == first].any(axis=1).sum() for first in leader]
    order = ["group_draws", "leader", "draws"]
    table = table.sort_values(order, ascending=[False, True, False], kind="stable")
    return table.assign(site_group=table.pop("leader").factorize()[0] + 1)
