"""Checks a Request by itself, before it meets a region."""

import math
from collections.abc import Mapping
from numbers import Real

from highground.errors import InputError
from highground.solver.terms import Request, Rules


def check_request(request: Request) -> None:
    _check_word("model", request.model, "risk", "coverage")
    _check_word("floods", request.floods, "expected", "regret")
    if request.model == "risk":
        _check_weights(request)
    limits = [key for key in ("budget", "shelters", "sites") if getattr(request, key) is not None]
    if len(limits) > 1:
        raise InputError(f"The request gives {' and '.join(limits)}. Give only one of them.")
    for key in ("budget", "shelters", "time_limit_s"):
        if (amount := getattr(request, key)) is not None:
            _check_amount(key, amount, whole=key == "shelters")
    _check_amount("gap", request.gap, most=1)
    for key in ("sites", "require", "exclude"):
        if isinstance(getattr(request, key), str):
            raise InputError(f"{key} must be a list of ids, not one piece of text.")
    _check_rules(request.rules)


def _check_weights(request: Request) -> None:
    if len(request.weights) != 3:
        raise InputError("Give three weights: for population, shelter and evacuation risk.")
    for weight in request.weights:
        _check_amount("A weight", weight)
    if not any(request.weights):
        raise InputError("All three weights are 0. Make at least one greater.")


def _check_rules(rules: Rules) -> None:
    if rules.min_distance_m is not None:
        _check_amount("min_distance_m", rules.min_distance_m)
    for key in ("min_shelters", "max_shelters", "min_share"):
        if (rule := getattr(rules, key)) is None:
            continue
        for amount in rule.values() if isinstance(rule, Mapping) else [rule]:
            is_share = key == "min_share"
            _check_amount(key, amount, whole=not is_share, most=1 if is_share else math.inf)


def _check_word(key: str, word: str, *known: str) -> None:
    if word not in known:
        raise InputError(f"{key} is {word!r}. It must be {' or '.join(map(repr, known))}.")


def _check_amount(key: str, amount: object, *, whole: bool = False, most: float = math.inf) -> None:
    number = float(amount) if isinstance(amount, Real) else math.nan
    if not (math.isfinite(number) and 0 <= number <= most) or (whole and number % 1):
        kind = "a whole number" if whole else "a number"
        span = "of 0 or more" if math.isinf(most) else f"from 0 to {most}"
        raise InputError(f"{key} is {amount!r}. It must be {kind} {span}.")
