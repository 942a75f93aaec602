"""Turn pydantic's findings into messages that name the key and the fix."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from highground.errors import InputError
from highground.wording import did_you_mean

Model = TypeVar("Model", bound=BaseModel)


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
