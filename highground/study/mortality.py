"""[lives] mortality: the name of a curve, or the user's own table of depths and shares."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, StrictFloat, TypeAdapter, conlist

CURVES = ("slow", "rapid")
_DEEPEST_M = 100
_PAIRS = TypeAdapter(conlist(tuple[StrictFloat, StrictFloat], min_length=1))
_FORMS = (
    'give "slow", "rapid", or pairs of a depth in metres and the share of people who die there, '
    "as in [[0.5, 0.001], [3, 0.01]]"
)


def _curve_or_table(given: object) -> object:
    if given in CURVES:
        return given
    try:
        rows: Any = given
        if isinstance(given, Mapping):  # { "0.5" = 0.001 }, the form that [flood] classes has
            rows = [(float(depth_m), share) for depth_m, share in given.items()]
        _PAIRS.validate_python(rows)
    except ValueError:
        raise ValueError(_FORMS) from None
    for depth_m, share in rows:
        if not 0 <= depth_m <= _DEEPEST_M:
            raise ValueError(f"the depth {depth_m:g} should be from 0 to {_DEEPEST_M} metres")
        if not 0 <= share <= 1:
            raise ValueError(f"the share {share:g} should be from 0 to 1, where 0.01 is 1%")
    if len({depth_m for depth_m, _ in rows}) < len(rows):
        raise ValueError("a depth is given twice; keep one")
    return sorted(map(tuple, rows))


Mortality = Annotated[
    Literal["slow", "rapid"] | tuple[tuple[float, float], ...], BeforeValidator(_curve_or_table)
]
