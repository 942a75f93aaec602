"""What sets each model apart, outside the solver. Its mathematics is in solver/models/."""

from typing import NamedTuple


class Model(NamedTuple):
    """Its own sentences are the catalogue's [GROUP.NAME] tables."""

    name: str
    family: str  # whose figures judge it: "paper" or "lives"
    rival: str  # the model of the other family that is set beside it
    has_weights: bool = False
    counts_deaths: bool = False  # so its objective is shown only as a range, or as a share
    need: str = "demand"  # the column of the people that it plans for
    indicators: tuple[str, ...] = ("pr", "sr", "er")
    uses_flooded_shelters: bool = True  # under the paper's method


RISK = Model("risk", "paper", rival="lives", has_weights=True)
COVERAGE = Model("coverage", "paper", rival="lives")
LIVES = Model(
    "lives",
    "lives",
    rival="risk",
    counts_deaths=True,
    need="need",
    indicators=(),
    uses_flooded_shelters=False,
)
MODELS = {model.name: model for model in (RISK, COVERAGE, LIVES)}
