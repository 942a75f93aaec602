"""What examining a study turns up: problems, doubts, warnings, and what was understood."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import ParamSpec, TypeVar

from highground.doubts import Answer, Doubt, open_questions
from highground.errors import InputError
from highground.inputs.limits import LimitError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

MUCH = 0.05  # of the people, rows or ground. To lose a larger share is a doubt.


@dataclass(frozen=True)
class Findings:
    """Everything found so far. `key` is the study's table that is being looked at."""

    key: str = "[study]"
    accepted: tuple[str, ...] = ()  # the codes of doubts
    problems: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    decisions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    facts: dict[str, list[str]] = field(default_factory=dict)
    from_osm: set[str] = field(default_factory=set)  # the tables that hold OpenStreetMap's data

    @property
    def stops(self) -> list[str]:
        """All that keeps the study from running: its problems, and the doubts that are open."""
        return [*self.problems, *open_questions(self.doubts, self.accepted)]

    def by_title(self) -> dict[str, list[str]]:
        """All but the facts, the most urgent first."""
        return {
            "Problems": self.problems,
            "Doubts": open_questions(self.doubts, self.accepted),
            "Accepted doubts": [each.cause for each in self.doubts if each.code in self.accepted],
            "Warnings": self.warnings,
            "Decided": self.decisions,
        }

    def about(self, key: str) -> "Findings":
        """The same findings, turned to another table."""
        return replace(self, key=key)

    def note(self, fact: str) -> None:
        """Record how something was read."""
        if fact not in self.facts.setdefault(self.key, []):
            self.facts[self.key].append(fact)

    def decide(self, decision: str) -> None:
        """Record, for the user to see, what was done on evidence that is clear."""
        if decision not in self.decisions:
            self.decisions.append(decision)

    def doubt(self, code: str, cause: str, *answers: Answer) -> None:
        """Record evidence of a misreading. It stops a run, unless the study accepts `code`.

        The line of an answer is a key of the table that is being looked at, unless it names one.
        """
        lines = ((case, to if to[0] == "[" else f"{self.key} {to}") for case, to in answers)
        if (doubt := Doubt(code, cause, tuple(lines))) not in self.doubts:
            self.doubts.append(doubt)

    def doubt_if(self, is_much: bool, code: str, cause: str, *answers: Answer) -> None:
        """A doubt if much is at stake, and else a decision."""
        if is_much:
            self.doubt(code, cause, *answers)
        else:
            self.decide(cause)

    def warn(self, warning: str) -> None:
        """Record a limit of the inputs. What could make a number wrong is a doubt instead."""
        if warning not in self.warnings:
            self.warnings.append(warning)

    def attempt(
        self, step: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Result | None:
        """Take one step. Bad input becomes a problem, so that the next step can find another."""
        try:
            return step(*args, **kwargs)
        except LimitError:
            raise
        except InputError as problem:
            if str(problem) not in self.problems:
                self.problems.append(str(problem))
            return None


def flood_key(name: object, floods: int) -> str:
    """What messages call a flood's table, in a study of so many floods."""
    return "[flood]" if floods == 1 else f'[[flood]] "{name}"'


def quoted(value: object) -> str:
    """A value from a file, short and on one line."""
    text = f"{value:.12g}" if isinstance(value, float) else " ".join(str(value).split())
    return f'"{text[:57]}..."' if len(text) > 60 else f'"{text}"'
