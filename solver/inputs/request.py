"""Checks a Request by itself, before it meets a region."""

from highground.solver.types import Lives, Request, Rules
from highground.study.models import MODELS, RISK
from highground.study.settings import Fairness, LivesChoice, PlanTable
from highground.study.table import validate


def checked(request: Request) -> Request:
    """The same request, with plain numbers and with ids as text. Raises InputError."""
    keys = {key: getattr(request, key) for key in PlanTable.model_fields}
    if not MODELS.get(request.model, RISK).has_weights:
        del keys["weights"]
    plan = validate(PlanTable, keys, "the request", lenient=True)
    rules = validate(Fairness, vars(request.rules), "the rules", lenient=True)
    lives = validate(LivesChoice, vars(request.lives), "the request's lives", lenient=True)
    return Request(**dict(plan), rules=Rules(**dict(rules)), lives=Lives(**dict(lives)))
