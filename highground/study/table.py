"""What every table of the study file has in common."""

from typing import Annotated

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo


def _not_all_zero(weights: tuple[float, float, float]) -> tuple[float, float, float]:
    if not any(weights):
        raise ValueError("at least one of the three weights must be above 0")
    return weights


def _as_id(value: object, info: ValidationInfo) -> object:
    # A program may number its sites. In a study file, the id 007 would have lost its zeros.
    return str(value) if info.context and info.context["lenient"] else value


# Strict, so that `true` or "12" is refused where a number belongs.
Positive = Annotated[float, Field(gt=0, strict=True)]
NotNegative = Annotated[float, Field(ge=0, strict=True)]
Share = Annotated[float, Field(ge=0, le=1, strict=True)]
Count = Annotated[int, Field(ge=0, strict=True)]
Name = Annotated[str, Field(min_length=1, max_length=200, pattern=r"^[^\x00-\x1f]+$")]
Id = Annotated[str, BeforeValidator(_as_id)]
Weights = Annotated[tuple[NotNegative, NotNegative, NotNegative], AfterValidator(_not_all_zero)]
ONE_OR_MANY = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])


class Table(BaseModel):
    """One TOML table. An unknown key is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)
