"""One table of the draft."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from highground.inputs.draft.survey import Download


@dataclass(eq=False)
class Choice:
    """The files of a table, its other keys, and what its reader should know."""

    downloads: list[Download]  # several are read as one raster
    keys: dict[str, str | float] = field(default_factory=dict)
    rivals: Sequence[Download] = ()
    notes: list[str] = field(default_factory=list)  # why it was chosen
    edits: list[str] = field(default_factory=list)  # doubts that `check` cannot have
    needs_total: bool = False
    masks: Sequence[Download] = ()  # of a flood's spurious depths
