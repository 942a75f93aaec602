"""Which assumption matters most."""

import numpy as np
import pandas as pd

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
