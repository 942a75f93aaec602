"""A doubt: evidence that an input means something else than it is read as. It stops a run."""

import json
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple, Self

from highground.errors import InputError

Answer = tuple[str, str]  # such as ("If it is in feet", '[flood] unit = "ft"')


class Doubt(NamedTuple):
    """In the line of an answer, ? stands for a value that only the user knows."""

    code: str
    cause: str
    answers: tuple[Answer, ...]

    def asked(self, accepted: Sequence[str] = ()) -> str:
        """The cause, and the line for each answer. The last keeps the `accepted` codes too."""
        codes = json.dumps([*accepted, self.code])
        keep = "To keep it as it is read, at the top of the study file", f"accept = {codes}"
        lines = (f"  {case}: {line}" for case, line in (*self.answers, keep))
        return "\n".join([f"{self.cause} (Doubt: {self.code})", *lines])


def open_questions(doubts: Iterable[Doubt], accepted: Sequence[str]) -> list[str]:
    """The text of each doubt that the study has not accepted."""
    return [doubt.asked(accepted) for doubt in doubts if doubt.code not in accepted]


def refuse_unless_accepted(doubts: Iterable[Doubt], accepted: Sequence[str]) -> None:
    if questions := open_questions(doubts, accepted):
        raise InputError("\n".join(questions))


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
