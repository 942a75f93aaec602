"""The defaults that `method = "paper"` changes. A key that the study gives still wins."""

from typing import Any

_PAPER: dict[str, dict[str, Any]] = {
    "flood": {"channels": False},
    "population": {"spread_m": 0.0},
    "walking": {"routes": "paper"},
    "plan": {"model": "risk"},
    "lives": {"shorten_walks": True, "early_loss": 0.0},
}
_OPTIONAL: dict[str, Any] = {"walking": {}, "plan": {}, "lives": {}}


def with_paper_defaults(tables: dict[str, Any]) -> dict[str, Any]:
    """A study file's tables, before they are checked."""

    def filled(given: Any, defaults: dict[str, Any]) -> Any:
        if isinstance(given, list | tuple):
            return [filled(each, defaults) for each in given]
        return defaults | given if isinstance(given, dict) else given

    return {
        name: filled(got, _PAPER[name]) if name in _PAPER else got
        for name, got in (_OPTIONAL | tables).items()
    }
