"""What the lives model reads of the cells: who needs a place, and how likely they are to die."""

from dataclasses import dataclass

import numpy as np

from highground.errors import InputError
from highground.study.plan_keys import CURVES

from .arrays import Floats, Ints
from .columns import Columns

_COLUMNS = ("need", "people_displaced", "expected_deaths")
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Exposure:
    """By flood and cell. What the region does not give is NaN."""

    need: Floats
    mortality: Floats  # h, the share of the displaced who would die if they stayed
    mortality_by_curve: dict[str, Floats]
    vulnerability: Floats


def read_exposure(rows: Columns, layout: Ints) -> Exposure:
    for column in _COLUMNS:
        if len(rows) and np.isnan(rows.numbers(column, optional=True)).all():
            raise InputError(
                f"the lives model needs {column} in region.cells, which gives none. "
                "Add it, or choose another model."
            )
    need, displaced = rows.amounts("need"), rows.amounts("people_displaced")
    rows.refuse(
        (need > 0) & (displaced == 0), "there is a need, but nobody is displaced. Correct one."
    )

    def mortality(column: str, *, optional: bool) -> Floats:
        deaths = rows.amounts(column, optional=optional)
        too_many = deaths > displaced * (1 + _ROUNDING)
        rows.refuse(too_many, f"{column} is more than people_displaced. Correct one.")
        return (deaths / np.where(displaced > 0, displaced, 1))[layout]

    return Exposure(
        need=need[layout],
        mortality=mortality("expected_deaths", optional=False),
        mortality_by_curve={c: mortality(f"expected_deaths_{c}", optional=True) for c in CURVES},
        vulnerability=rows.amounts("vulnerability", optional=True)[layout],
    )
