"""The study file's tables that name input files."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, ValidationInfo, model_validator

from highground.study.table import ONE_OR_MANY, Name, NotNegative, Positive, Table


def _beside_study(path: Path, info: ValidationInfo) -> Path:
    folder: Path = info.context["folder"] if info.context else Path()
    return folder / path.expanduser()


InputPath = Annotated[Path, AfterValidator(_beside_study)]
InputPaths = InputPath | Annotated[tuple[InputPath, ...], Field(min_length=1)]
Codes = Annotated[tuple[Annotated[float, Field(strict=True)], ...], ONE_OR_MANY]
TagValues = Annotated[tuple[str, ...], ONE_OR_MANY]
WordsOrCodes = Annotated[tuple[Annotated[str, Field(coerce_numbers_to_str=True)], ...], ONE_OR_MANY]
Ordinal = Annotated[int, Field(ge=1, strict=True)]
WealthKind = Literal["positive", "centred", "vulnerability"]
FIND_KEYS = {"plot_m2", "neighbourhood_m", "per_neighbourhood", "set_back_m"}


class Source(Table):
    """Keys that say where rows are, and how to read them."""

    path: InputPaths | None = None
    table: Name | None = None
    layer: str | None = None
    where: str | None = None
    nodata: Codes = ()
    sheet: str | None = None
    header_row: Ordinal | None = None
    encoding: str | None = None
    delimiter: Annotated[str, Field(min_length=1, max_length=1)] | None = None
    decimal: Literal[".", ","] | None = None

    @property
    def paths(self) -> tuple[Path, ...]:
        """`path` as a list, which is empty for a table in PostGIS."""
        return (self.path,) if isinstance(self.path, Path) else self.path or ()

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        return self._with_origin()

    def _with_origin(self, or_else: str = "") -> Self:
        if self.path is None and self.table is None:
            fix = f"Add it, or name a PostGIS table with table{or_else}"
            raise ValueError(f"path is missing. {fix}")
        if self.path is not None and self.table is not None:
            raise ValueError("give path or table, not both")
        return self


class Layer(Source):
    crs: str | None = None
    x: str | None = None
    y: str | None = None
    geometry: str | None = None
    tags: Annotated[dict[str, TagValues], Field(min_length=1)] | None = None


class BoundaryLayer(Layer):
    district: str | None = None


class FloodLayer(Layer):
    name: Name = "flood"
    return_period: Positive | None = None
    weight: Positive | None = None
    includes: Name | None = None
    walking_path: InputPaths | None = None
    unknown_path: InputPaths | None = None
    band: Ordinal | None = None
    depth: str | None = None
    unit: Literal["m", "cm", "mm", "ft"] | None = None
    classes: Annotated[dict[str, NotNegative], Field(min_length=1)] | None = None
    dry_below_m: NotNegative = 0.0
    permanent_water: Codes = ()
    permanent_water_depth_m: Positive | None = None
    nodata_means: Literal["unknown", "dry", "water"] | None = None
    beyond_edge: Literal["unknown", "dry"] = "unknown"
    is_depth: bool = False
    channels: bool = True

    @property
    def walking_map(self) -> "FloodLayer | None":
        """The map of the water at the hour of walking, which is read with this map's keys."""
        keys = {"path": self.walking_path, "table": None, "walking_path": None}
        return None if self.walking_path is None else self.model_copy(update=keys)

    @model_validator(mode="after")
    def _values_mean_one_thing(self) -> Self:
        if self.classes and self.unit not in (None, "m"):
            raise ValueError("classes gives depths in metres, so remove unit")
        if both := set(self.nodata) & set(self.permanent_water):
            raise ValueError(f"{min(both):g} is in both nodata and permanent_water; keep one")
        return self


class JoinedTable(Source):
    """[population.join]: a table that holds the people of the layer's polygons."""

    key: str
    layer_key: str | None = None


class PopulationLayer(Layer):
    people: str | None = None
    wealth: str | None = None
    wealth_kind: WealthKind | None = None
    scale: Positive = 1.0
    total: Positive | None = None
    band: Ordinal | None = None
    join: JoinedTable | None = None
    unit: Literal["people", "per_km2", "per_ha"] | None = None
    keep_duplicates: bool = False
    spread_m: NotNegative | None = None

    @model_validator(mode="after")
    def _one_factor(self) -> Self:
        if self.total and self.scale != 1:
            raise ValueError("give scale or total, not both")
        return self


class HomesLayer(Layer):
    """[homes]: building footprints, points, or a raster of built-up land."""

    band: Ordinal | None = None
    values: Codes = ()


class SiteLayer(Layer):
    """Keys that candidates and existing shelters share."""

    id: str | None = None
    name: str | None = None
    area: str | None = None
    capacity: str | None = None
    capacity_scale: Positive | None = None
    floor: str | None = None
    keep_duplicates: bool = False


class CandidateLayer(SiteLayer):
    cost: str | None = None
    find: Annotated[bool, Field(strict=True)] = False
    plot_m2: Positive = 1000.0
    neighbourhood_m: Positive = 2000.0
    per_neighbourhood: Ordinal = 3
    set_back_m: NotNegative = 50.0

    @property
    def is_listed(self) -> bool:
        return self.path is not None or self.table is not None

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if self.is_listed or not self.find:
            self._with_origin(", or let Highground look for sites with find = true")
        elif unread := sorted(self.model_fields_set - {"find", *FIND_KEYS}):
            raise ValueError(f"{unread[0]} is about a list of sites. Add path, or remove it")
        if not self.find and (idle := sorted(self.model_fields_set & FIND_KEYS)):
            raise ValueError(f"{idle[0]} needs find = true")
        return self


class ExistingLayer(SiteLayer):
    age: str | None = None
    new_from_year: Ordinal = 2010


class RoadLayer(Layer):
    bridge: str | None = None
    tunnel: str | None = None
    snap_m: Annotated[NotNegative, Field(le=100)] = 1.0
    road_class: str | None = None
    bridge_values: WordsOrCodes | None = None
    tunnel_values: WordsOrCodes | None = None
    longest_bridge_m: Positive | None = None


class WaterLayer(Layer):
    """[water]: rivers, lakes and the sea."""

    width: str | None = None
    width_m: Annotated[Positive, Field(ge=1, le=20_000)] | None = None
    values: Codes = ()
    band: Ordinal | None = None


class WealthLayer(Layer):
    value: str | None = None
    kind: WealthKind | None = None
    band: Ordinal | None = None
