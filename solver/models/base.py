"""What `plan` asks of a model."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence

from highground.messages import Message

from ..inputs.arrays import Texts
from ..inputs.rules import Rule
from ..results.outcome import Outcome
from ..search.choice import Choice, Chooser
from ..search.stopping import Proof, StopRule
from ..types import NothingBuilt

Why = tuple[NothingBuilt, Message]  # a plan builds nothing: for programs, and in words


class Model(Chooser):
    """One request's model. Beyond choosing the sites, it sends people and gives its reasons."""

    rules: Sequence[Rule]
    proofs: Mapping[str, Proof] = {}  # of searches before the choice, by the code of their name

    @abstractmethod
    def best_and_built(self, stop: StopRule) -> tuple[Choice, Choice]:
        """The optimum, and the part of it that is worth building."""

    @abstractmethod
    def play_out(self, choice: Choice, flood: int, stop: StopRule) -> Outcome:
        """Who goes where in one flood."""

    @abstractmethod
    def why_unserved(self, outcome: Outcome) -> Texts:
        """A reason for every cell; it is true of those with people left."""

    @abstractmethod
    def why_unused(self, choice: Choice, outcome: Outcome) -> Texts:
        """A reason for every site; it is true of those that are not open."""

    def indicators(self, choice: Choice, flood: int) -> dict[str, float]:
        """Beyond the paper's."""
        return {}

    def why_none_is_needed(self, choice: Choice) -> Why | None:
        """A reason to build nothing that comes before those about the sites."""
        return None

    def why_none_gains(self) -> Why | None:
        """One that comes after them."""
        return None

    def key_notes(self, choice: Choice) -> Iterable[Message]:
        return ()

    def further_notes(self, choice: Choice) -> Iterable[Message]:
        return ()
