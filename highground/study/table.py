"""What the tables of the study file have in common, and messages that name a wrong key."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
)
from pydantic_core import ErrorDetails

from highground.errors import InputError
from highground.wording import did_you_mean

Model = TypeVar("Model", bound=BaseModel)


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
SomeShare = Annotated[Share, Field(gt=0)]
Count = Annotated[int, Field(ge=0, strict=True)]
Name = Annotated[str, Field(min_length=1, max_length=200, pattern=r"^[^\x00-\x1f]+$")]
Id = Annotated[str, BeforeValidator(_as_id)]
Weights = Annotated[tuple[NotNegative, NotNegative, NotNegative], AfterValidator(_not_all_zero)]
ONE_OR_MANY = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])


class Table(BaseModel):
    """One TOML table. An unknown key is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


def validate(
    model: type[Model],
    values: Mapping[str, Any],
    source: str,
    folder: Path = Path(),
    *,
    lenient: bool = False,
) -> Model:
    """Build `model`, or raise one InputError that lists each mistake in `source`.

    `lenient` also takes what programs pass, such as NumPy's numbers, and numbers as ids.
    """
    context = {"folder": folder, "lenient": lenient}
    try:
        return model.model_validate(values, strict=False if lenient else None, context=context)
    except ValidationError as error:
        # One key can fail once for each type it may take, and a list fails after its items.
        # Where a table was given, the mistake inside it says more than "it is not a number".
        messages: dict[str, str] = {}
        for mistake in sorted(error.errors(), key=lambda each: isinstance(each["input"], dict)):
            key, table = _locate(model, mistake["loc"])
            if not (key and any(known.startswith(f"{key} ") for known in messages)):
                messages.setdefault(key, _explain(mistake, key, table))
        raise InputError("\n".join(f"{source}: {text}" for text in messages.values())) from None


def _locate(model: type[BaseModel], steps: tuple[int | str, ...]) -> tuple[str, type[BaseModel]]:
    """The key as the user wrote it, such as `[plan] budget`, and the table that holds it."""
    words: list[str] = []
    for step in steps:
        if isinstance(step, int):
            continue
        field = model.model_fields.get(step)
        inner = next(_tables_in(field.annotation), None) if field else None
        if inner is None:
            return " ".join([*words, step]), model
        words.append(f"[{step}]")
        model = inner
    return " ".join(words), model


def _tables_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _tables_in(argument)


def _explain(mistake: ErrorDetails, key: str, table: type[BaseModel]) -> str:
    if key.endswith("weights") and mistake["type"] in ("missing", "too_long", "tuple_type"):
        return f"{key} takes three numbers: for population, shelter and evacuation risk."
    match mistake["type"]:
        case "extra_forbidden" if mistake["loc"][-1] in ("method", "accept"):
            return f"{key} is in the wrong place. Move it to the top, above the first [table]."
        case "extra_forbidden":
            near = did_you_mean(str(mistake["loc"][-1]).lower(), table.model_fields, cutoff=0.5)
            fix = near or f"Use one of: {', '.join(table.model_fields)}."
            return f"unknown key {key}. {fix}"
        case "missing":
            return f"{key} is missing. Add it."
        case "value_error":
            return f"{key}{': ' if key else ''}{mistake['ctx']['error']}."
        case "int_from_float":
            return f"{key} is {mistake['input']!r}, but should be a whole number."
        case "model_type":
            return f"{key} must be a table, with its keys on the lines under {key}."
        case _:
            wanted = mistake["msg"].removeprefix("Input ").replace("valid tuple", "list")
            return f"{key} is {mistake['input']!r}, but {wanted[0].lower()}{wanted[1:]}."
