import math
import tomllib
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from highground.errors import InputError
from highground.study.layers import (
    BoundaryLayer,
    CandidateLayer,
    ExistingLayer,
    FloodLayer,
    HomesLayer,
    PopulationLayer,
    RoadLayer,
    WaterLayer,
    WealthLayer,
)
from highground.study.ranges import refuse_out_of_range
from highground.study.settings import (
    DbtSettings,
    Design,
    Fairness,
    Grid,
    LivesSettings,
    PlanSettings,
    PlanTable,
    Risk,
    Shelters,
    StressSettings,
    Upgrade,
    Walking,
)
from highground.study.table import ONE_OR_MANY, Name, Table, validate

# The defaults that `method = "paper"` changes. A key that the study gives still wins.
_PAPER: dict[str, dict[str, Any]] = {
    "flood": {"channels": False},
    "population": {"spread_m": 0.0},
    "walking": {"routes": "paper"},
    "plan": {"model": "risk"},
    "lives": {"shorten_walks": True, "early_loss": 0.0},
}


class Study(Table):
    """A whole study file, with defaults filled in and paths made absolute."""

    name: Name
    method: Literal["highground", "paper"] = "highground"
    accept: Annotated[tuple[Name, ...], ONE_OR_MANY] = ()  # the codes of doubts
    crs: str | None = None
    generated: bool = False
    currency: Annotated[Name, Field(max_length=20)] | None = None

    boundary: BoundaryLayer | None = None
    flood: Annotated[tuple[FloodLayer, ...], ONE_OR_MANY, Field(min_length=1)]
    population: PopulationLayer
    wealth: WealthLayer | None = None
    candidates: CandidateLayer
    existing: ExistingLayer | None = None
    roads: RoadLayer
    water: WaterLayer | None = None
    homes: HomesLayer | None = None

    grid: Grid = Field(default_factory=Grid)
    risk: Risk = Field(default_factory=Risk)
    shelters: Shelters = Field(default_factory=Shelters)
    walking: Walking = Field(default_factory=Walking)
    design: tuple[Design, ...] = ()
    upgrade: Upgrade | None = None
    lives: LivesSettings = Field(default_factory=LivesSettings)
    fairness: Fairness = Field(default_factory=Fairness)
    plan: PlanSettings = Field(default_factory=PlanSettings)
    dbt: DbtSettings = Field(default_factory=DbtSettings)
    stress: StressSettings = Field(default_factory=StressSettings)

    @property
    def follows_paper(self) -> bool:
        """Whether the study asks for the paper's method, to the letter."""
        return self.method == "paper"

    @property
    def flood_weights(self) -> dict[str, float]:
        """Each flood's share of the expected objective. The shares sum to 1.

        A flood with a return period T stands for every year whose worst flood is at least that
        large but smaller than the next on the list: 1/T - 1/T_next of all years.
        """
        periods = sorted(flood.return_period for flood in self.flood if flood.return_period)
        rarer = dict(zip(periods, [*periods[1:], float("inf")], strict=False))
        weights = {
            flood.name: 1 / period - 1 / rarer[period]
            if (period := flood.return_period)
            else flood.weight or 1.0
            for flood in self.flood
        }
        return {name: weight / sum(weights.values()) for name, weight in weights.items()}

    @property
    def design_flood(self) -> str:
        """The flood that headline figures describe: the rarest, or the first of equals."""
        return max(self.flood, key=lambda f: f.return_period or 1 / (f.weight or 1.0)).name

    @model_validator(mode="before")
    @classmethod
    def _defaults_of_the_method(cls, tables: Any) -> Any:
        def filled(given: Any, defaults: dict[str, Any]) -> Any:
            if isinstance(given, list | tuple):
                return [filled(each, defaults) for each in given]
            return defaults | given if isinstance(given, dict) else given

        if not (isinstance(tables, dict) and tables.get("method") == "paper"):
            return tables
        tables = {"walking": {}, "plan": {}, "lives": {}} | tables
        return tables | {
            name: filled(tables[name], _PAPER[name]) for name in _PAPER.keys() & tables
        }

    @model_validator(mode="after")
    def _floods_can_be_told_apart(self) -> Self:
        if len({flood.name for flood in self.flood}) < len(self.flood):
            raise ValueError("give each [[flood]] a name of its own")
        periods = [flood.return_period for flood in self.flood if flood.return_period]
        weights = [flood.weight for flood in self.flood if flood.weight]
        if len(self.flood) > 1 and sorted([len(periods), len(weights)]) != [0, len(self.flood)]:
            raise ValueError("give every [[flood]] a return_period, or every one a weight")
        if len(set(periods)) < len(periods):
            raise ValueError("two [[flood]] share a return_period; give them weights instead")
        period_of = {flood.name: flood.return_period or math.inf for flood in self.flood}
        for flood in (each for each in self.flood if each.includes):
            if not period_of.get(flood.includes or "", math.inf) < period_of[flood.name]:
                raise ValueError("includes must name a [[flood]] with a shorter return_period")
        return self

    @model_validator(mode="after")
    def _settings_have_what_they_need(self) -> Self:
        names = [design.name for design in self.design]
        if len(set(names)) < len(names) or "upgrade" in names:
            raise ValueError('give each [[design]] a name of its own, other than "upgrade"')
        if self.upgrade and not self.existing:
            raise ValueError("[upgrade] needs an [existing] layer")
        if self.walking.routes != "safe" and any(flood.walking_path for flood in self.flood):
            raise ValueError('[flood] walking_path needs [walking] routes = "safe"')
        by_district = self.fairness.model_dump(exclude={"min_distance_m"}, exclude_none=True)
        if by_district and not (self.boundary and self.boundary.district):
            raise ValueError(
                f"[fairness] {next(iter(by_district))} needs districts: "
                "name their column in [boundary] district"
            )
        return self


def read_study(path: str | Path) -> Study:
    """Read and check a study file. Raises InputError with every mistake it finds."""
    file = Path(path).absolute()
    try:
        tables = tomllib.loads(file.read_text(encoding="utf-8-sig"))
    except OSError as error:
        fix = "Give the path of a study file; `highground init` drafts one."
        raise InputError(f"{path}: {error.strerror}. {fix}") from None
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8 text. Save it again as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}. Fix that line.") from None
    tables.setdefault("name", file.parent.name if file.stem == "study" else file.stem)
    study = validate(Study, tables, source=str(path), folder=file.parent)
    refuse_out_of_range(study.model_dump(), str(path))
    return study


def with_defaults(stored: dict[str, Any]) -> dict[str, Any]:
    """Stored settings, with the default of each number that their release did not have."""
    names = ("risk", "shelters", "lives", "fairness", "dbt", "stress")
    tables = {
        name: Study.model_fields[name].get_default(call_default_factory=True) for name in names
    }
    tables["plan"] = PlanTable()  # which, unlike a study, has no budget of its own
    defaults = {name: table.model_dump(mode="json") for name, table in tables.items()}
    return stored | {name: table | stored.get(name, {}) for name, table in defaults.items()}
