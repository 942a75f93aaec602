"""What is stored with a snapshot or a plan, about how its inputs were read."""

import json
from collections.abc import Iterable
from typing import Literal, NamedTuple, Self

from highground.doubts import Doubt


class Notice(NamedTuple):
    """A decision is what Highground did on clear evidence. A note is only a fact."""

    kind: Literal["accepted doubt", "decision", "note"]
    message: str
    code: str | None = None

    @classmethod
    def of_accepted(cls, doubt: Doubt) -> Self:
        return cls("accepted doubt", doubt.cause, doubt.code)


def as_json(notices: Iterable[Notice]) -> str:
    return json.dumps([notice._asdict() for notice in notices])
