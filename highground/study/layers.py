"""The study file's tables that name input files."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import AfterValidator, ValidationInfo

from highground.study.table import Name, NotNegative, Positive, Table


def _beside_study(path: Path, info: ValidationInfo) -> Path:
    folder: Path = info.context["folder"] if info.context else Path()
    return folder / path.expanduser()


InputPath = Annotated[Path, AfterValidator(_beside_study)]


class Layer(Table):
    """Keys that every layer takes."""

    path: InputPath
    layer: str | None = None
    where: str | None = None
    crs: str | None = None
    x: str | None = None
    y: str | None = None


class BoundaryLayer(Layer):
    """[boundary]: the region, and its districts."""

    district: str | None = None


class FloodLayer(Layer):
    """[flood], or one of several [[flood]]."""

    name: Name = "flood"
    return_period: Positive | None = None
    weight: Positive | None = None
    walking_path: InputPath | None = None
    unit: Literal["m", "cm", "mm", "ft"] | None = None
    dry_below_m: NotNegative = 0.0
    permanent_water_depth_m: Positive = 3.0


class PopulationLayer(Layer):
    """[population]"""

    people: str | None = None
    wealth: str | None = None
    scale: Positive = 1.0


class SiteLayer(Layer):
    """Keys that candidates and existing shelters share."""

    id: str | None = None
    name: str | None = None
    area: str | None = None
    capacity: str | None = None


class CandidateLayer(SiteLayer):
    """[candidates]"""

    cost: str | None = None


class ExistingLayer(SiteLayer):
    """[existing]"""

    age: str | None = None


class RoadLayer(Layer):
    """[roads]"""


class WealthLayer(Layer):
    """[wealth]: wealth as a layer of its own."""
